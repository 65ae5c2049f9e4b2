using System.Globalization;
using AutoBalance.Cli;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Tests;

/// <summary>The files in Files/, and the reading flags, through the command line.</summary>
public class AwkwardFileTests
{
    public static TheoryData<string, string, string> Expected()
    {
        var cases = new TheoryData<string, string, string>();
        foreach (var folder in new[] { "", "AsFound/", "Exported/" })
        {
            var lines = File.ReadLines(Case($"{folder}expected.csv")).Skip(1);
            foreach (var fields in lines.Select(line => line.Split(',')))
                cases.Add(folder + fields[0], fields[1], fields[2]);
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(Expected))]
    public void Each_file_gives_its_expected_reserve(string file, string flags, string reserve)
    {
        string[] args = ["fit", Case(file), .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        if (reserve == "refused")
            Assert.Contains(Mend(file), Run.Refusal(args));
        else if (reserve.Split(' ') is ["as", var twin])
            Assert.Equal(Reserve(["fit", Case($"Exported/{twin}"), .. args[2..]]), Reserve(args), 1e-5);
        else
            Assert.Equal(double.Parse(reserve, CultureInfo.InvariantCulture), Reserve(args), 1e-5);
    }

    /// <summary>
    /// A fit takes its calendar from the reader, and its saved file from the labels. They must agree.
    /// </summary>
    [Fact]
    public void The_readers_calendar_is_the_one_that_its_labels_give()
    {
        var fit = (Subcommand)CommandLine.Create(new(Stream.Null, TextWriter.Null)).Subcommands
            .Single(command => command.Name == "fit");
        static string Facts(Core.Calendar calendar) =>
            $"{calendar.ValuationDate} {calendar.Elapsed(calendar.Grid.Origins.Count)} "
            + $"{string.Join(',', calendar.Origins.Select(origin => origin.First))} {calendar.Names?[^1]}";

        Assert.All(Expected().Where(row => !$"{row[2]}".StartsWith("refused", StringComparison.Ordinal)), row =>
        {
            var options = TriangleOptions.Declarations.Read(fit.Given(fit.Parse($"file {row[1]}")));
            var calendar = TriangleFile.Read(Case($"{row[0]}"), options).Claims.Calendar;
            Assert.Equal(Facts(Core.Calendar.Of(calendar.Grid)), Facts(calendar));
        });
    }

    [Fact]
    public void The_refusal_of_a_sparse_list_names_the_absent_cells() => Assert.Contains(
        "origin 2020, development 4; origin 2021, development 4; origin 2022, development 4; "
        + "origin 2023, development 2",
        Run.Refusal("fit", Case("sparse.csv"), "--incremental"));

    [Fact]
    public void The_statement_gives_the_columns_periods_and_totals()
    {
        var path = Case("late-line.csv");
        Assert.Equal(
            [
                $"{path}: long table, origins from 'origin', developments from 'valuation', amounts from 'paid', "
                + "lines from 'line'. Developments are valuation dates.",
                "Cumulative amounts for origins 2020 to 2025 and developments 1 to 6 of 12 months each, valued at the "
                + "end of 2025-12.",
                "motor: 6 origins by 6 developments, latest total 58,018.",
                "cyber: 4 origins by 4 developments, latest total 6,016.",
            ],
            TriangleFile.Read(path, Sample.Cumulative).Statement);
    }

    [Fact]
    public void The_flags_reach_the_reader()
    {
        using var scratch = new Scratch();
        var rows = File.ReadLines(Case("late-line.csv")).Skip(1).Select(line => line.Split(','))
            .Select(row => $"{row[0]};01/07/{row[1]};30/06/{int.Parse(row[2]) + 1};{Grouped(row[3])};gross");
        var path = scratch.Write(
            "odd.csv", string.Join('\n', ["w;x;y;z;kind", .. rows, "motor;01/07/2020;30/06/2021;1;net"]));
        var reserve = Reserve(
            "fit", "--cumulative", "--array", "w", "--origin", "x", "--development", "y", "--value", "z",
            "--decimal-mark", "comma", "--date-order", "dmy", "--as-of", "2026-06-30", "--where", "kind=gross", path);
        Assert.Equal(12628.627125, reserve, 1e-5);

        static string Grouped(string digits) => digits.Insert(digits.Length - 3, ".").TrimStart('.');
    }

    [Theory]
    [InlineData("--incremental", "not both")]
    [InlineData("--where motor", "COLUMN=VALUE")]
    [InlineData("--absent none", "zero, missing")]
    [InlineData("--date-order ymd", "dmy or mdy")]
    [InlineData("--period-months 5", "divide a year")]
    [InlineData("--as-of soon", "a date such as")]
    [InlineData("--encoding klingon", "windows-1251")]
    public void A_bad_flag_is_refused(string flag, string mend) =>
        Assert.Contains(mend, Run.Refusal(["fit", Case("hole.csv"), "--cumulative", .. flag.Split(' ')]));

    private static string Mend(string file) => Path.GetFileNameWithoutExtension(file) switch
    {
        "no-basis" => "--cumulative",
        "stub-beside-lag" => "--as-of 2023",
        "formula-diagonal" => "Open the file in a spreadsheet program, and save it",
        "loss-ratios" => "--exposure",
        "link-ratios" => "they are link ratios",
        "title-over-ages" => "does not name one of the triangles",
        "age-typo" => "'89' of origin '2018' is out of step",
        _ => "--absent",
    };

    private static string Case(string name) => Repository.File($"tests/Shell.Tests/Triangles/Files/{name}");

    private static double Reserve(params string[] args) =>
        (double)Run.Ok([.. args, "--format", "json"]).Json["total"]!["reserve"]!;
}
