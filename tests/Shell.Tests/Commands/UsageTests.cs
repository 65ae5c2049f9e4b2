using System.Globalization;
using AutoBalance.Cli;
using AutoBalance.Cli.Output;

namespace AutoBalance.Tests;

public sealed class UsageTests
{
    public static TheoryData<string> Commands =>
        [.. CommandLine.Create(new Terminal(Stream.Null, TextWriter.Null)).Subcommands.Select(command => command.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public void Help_shows_an_example(string command) =>
        Assert.Contains($"Examples:\n  autobalance {command}", Run.Ok(command, "--help").Out);

    [Theory]
    [InlineData("'chek' is not a command", "chek")]
    [InlineData("has no option --tolerence. Did you mean '--tolerance'?", "check", "--tolerence", "1e-6", "model.yaml")]
    [InlineData("It belongs to 'develop', 'fit' and 'backtest'.", "reserve", "model.yaml", "--tail", "3")]
    [InlineData("Did you mean '--out'?", "fit", "paid.csv", "-o", "model.yaml")]
    [InlineData("Did you mean '-n'?", "simulate", "model.yaml", "--replicates", "9")]
    [InlineData("--format csv > FILE", "check", "model.yaml", "--out", "check.csv")]
    [InlineData("--out needs a value: --out MODEL.", "fit", "paid.csv", "--out", "--cumulative")]
    [InlineData("--title needs a value", "report", "model.yaml", "--title")]
    [InlineData("model.yaml: There is no such file", "report", "model.yaml", "--title=--seed")]
    [InlineData("--cumulative takes no value", "fit", "paid.csv", "--cumulative=yes")]
    [InlineData("--seed is given more than once", "reserve", "model.yaml", "--seed", "1", "--seed", "2")]
    [InlineData("no file 'paid'. --sum takes no value.", "fit", "paid.csv", "--sum", "paid")]
    [InlineData("with commas", "fit", "paid.csv", "--shocks", "umbrella:cell", "array:diagonal")]
    [InlineData("with commas", "reserve", "model.yaml", "--levels", "0.9", "0.995")]
    [InlineData("quotes round a value", "report", "model.yaml", "--title", "Motor", "2025")]
    [InlineData("Did you mean 10000?", "reserve", "model.yaml", "-n", "10,000")]
    [InlineData("Did you mean 0.06?", "reserve", "model.yaml", "--cost-of-capital", "6%")]
    [InlineData("report MODEL --out FILE.xlsx", "reserve", "model.yaml", "--format", "xlsx")]
    [InlineData("not '0,5'. Did you mean 0.5?", "check", "model.yaml", "--tolerance", "0,5")]
    [InlineData("one of table, json, csv", "check", "model.yaml", "--format", "xml")]
    [InlineData("needs a MODEL", "check")]
    [InlineData("missing.yaml: There is no such file", "check", "missing.yaml")]
    [InlineData("This is a folder", "check", ".")]
    [InlineData("autobalance example portfolio > portfolio.yaml", "check", "portfolio")]
    [InlineData("Did you mean 'data-set-3'?", "example", "dataset-3")]
    public void Wrong_usage_is_explained(string message, params string[] args) =>
        Assert.Contains(message, Run.Refusal(args));

    [Fact]
    public void Help_is_a_word_too() => Assert.Equal(Run.Ok("fit", "--help"), Run.Ok("help", "fit"));

    [Fact]
    public void A_report_says_when_its_name_misleads_and_is_no_model()
    {
        using var scratch = new Scratch();
        var (model, page) = (Repository.Example("additive"), scratch["report.xslx"]);

        Assert.Contains("put --out before it", Run.Refusal("report", model, page));
        Assert.Contains("will hold HTML", Run.Ok("report", model, "--out", page).Error);
        Assert.Contains("such as a report", Run.Refusal("reserve", page));
    }

    [Theory]
    [InlineData("fit", "--out", "motor.csv")]
    [InlineData("balance", "--out", "motor.XLSX")]
    [InlineData("moments", "--covariance", "model.yaml")]
    [InlineData("report", "--out", "model.json")]
    public void An_output_does_not_replace_a_file_of_another_kind(string command, string flag, string name)
    {
        using var scratch = new Scratch();
        var path = scratch.Write(name, "earlier");
        string[] input = command == "fit" ? [Source.Paid, "--cumulative"] : [Repository.Example("unbalanced")];

        Assert.Contains("name it .", Run.Refusal([command, flag, path, .. input]));
        Assert.Equal("earlier", File.ReadAllText(path));
    }

    [Fact]
    public void Examples_are_the_files_in_the_repository() => Assert.Equal(
        Directory.GetFiles(Repository.File("examples/models")).Order().Select(File.ReadAllText),
        Examples.Names.Select(name => Run.Ok("example", name).Out));

    [Theory]
    [InlineData("check", "--tolerance", "0.9")]
    [InlineData("moments", "--format", "csv")]
    [InlineData("balance", "--format", "table")]
    [InlineData("simulate", "--seed", "1")]
    [InlineData("reserve", "--levels", "0.5,0.9")]
    public void The_locale_changes_nothing(string command, params string[] options)
    {
        Run Under(string culture)
        {
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            return Run.Of([command, Repository.Example("unbalanced"), .. options]);
        }

        Assert.Equal(Under(""), Under("de-DE"));
    }

    [Theory]
    [InlineData(32, 0, "")]
    [InlineData(28, 3, "error: Cannot write.")]
    public void A_closed_pipe_ends_quietly_and_a_full_disk_does_not(int errno, int code, string message)
    {
        using var error = new StringWriter();

        Assert.Equal(code, CommandLine.Run(["example", "portfolio"], new Terminal(new Failing(errno), error)));
        Assert.Equal(message, error.ToString().Trim());
    }

    private sealed class Failing(int errno) : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw new IOException("Cannot write.", errno);
    }
}
