using System.Globalization;
using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Tests;

public sealed class FitCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("fitted.yaml")]
    [InlineData("fitted.json", "--shocks", "none", "--power", "1.5")]
    [InlineData("fitted.yaml", "--shocks", "umbrella:diagonal, Array:Diagonal", "--bands", "none")]
    [InlineData("fitted.yaml", "--power", "estimate")]
    public void The_model_file_is_balanced_and_holds_the_figures_that_were_printed(string name, params string[] flags)
    {
        var printed = Fit([.. flags, "--out", scratch[name], "--format", "json"]).Json;
        var model = ModelFile.Load(scratch[name]);
        var record = model.CurrentFit()!;

        Run.Ok("check", scratch[name]);
        Assert.Equal(Basis.Total, model.Specification.Basis);
        Assert.Equal(("2016", 12.0), (model.Grid.Origins[0], model.Grid.PeriodMonths));
        Assert.Equal([Source.Paid], record.Sources);
        Assert.Equal((double)printed["total"]!["prediction_error"]!, record.Total.PredictionError);
        Assert.Equal((double)printed["arrays"]![1]!["dispersion"]!, record.Arrays[1].Dispersion);
        Assert.Equal((double?)printed["power_interval"]?["upper"], record.PowerInterval?.Upper);
        Assert.Equal(
            printed["shares"]!.AsArray().Select(share => (double?)share!["standard_error"]),
            record.Shares.Select(share => share.StandardError));
    }

    [Fact]
    public void The_three_formats_give_the_librarys_figures()
    {
        var fit = Source.Triangles.Fit();
        var (table, json) = (Fit("--by", "origin").Out, Fit("--format", "json").Json);
        var csv = Fit("--by", "origin", "--format", "csv").Out.TrimEnd().Split('\n')
            .Select(row => row.Split(',')).ToList();
        double Field(string scope, string column) =>
            double.Parse(csv.Last(row => row[0] == scope)[Array.IndexOf(csv[0], column)], CultureInfo.InvariantCulture);

        Assert.Matches($"total +{Figures.Amount(fit.Record.Total.Reserve)} ", table);
        Assert.Matches($"liability +2025 +{Figures.Amount(fit.Origins[^1].Prediction.Reserve)} ", table);
        Assert.Equal(fit.Record.Total.ProcessSd, (double)json["total"]!["process_sd"]!);
        Assert.Equal(fit.Origins[^1].Prediction.Reserve, (double)json["arrays"]![1]!["origins"]![9]!["reserve"]!);
        Assert.Equal(1 + 2 + 1 + 20 + 4 + 1, csv.Count);
        Assert.Equal(fit.Record.Total.PredictionError, Field("total", "prediction_error"));
        Assert.Equal(fit.Record.Shares[^1].Share, Field("share", "share"));
        Assert.Equal(fit.Correlations[0].Ceiling, Field("correlation", "ceiling"));
    }

    [Fact]
    public void One_line_has_no_umbrella_and_is_told_so_only_if_it_asked_for_one()
    {
        var unasked = Fit("--where", "line=motor");
        Assert.DoesNotContain("umbrella", unasked.Out + unasked.Error);
        Assert.Contains("needs two lines", Fit("--where", "line=motor", "--shocks", "umbrella:cell").Error);
    }

    [Theory]
    [InlineData("--shocks", "array:row", "cannot be told from the origin effects")]
    [InlineData("--shocks", "umbrella:cell,umbrella:column", "cannot be told from the development effects")]
    [InlineData("--shocks", "umbrella:whole", "cannot be told from the level")]
    [InlineData("--shocks", "array:cell", "cannot be told from the idiosyncratic part")]
    [InlineData("--shocks", "diagonal", "--shocks takes none, or any of")]
    [InlineData("--shocks", "", "--shocks takes none, or any of")]
    [InlineData("--power", "0.5", "No Tweedie distribution has the power 0.5")]
    [InlineData("--power", "1,5", "--power takes a number")]
    [InlineData("--bands", "1;3", "--bands takes none, or positions")]
    [InlineData("--bands", "0,3", "counted from 1")]
    public void A_bad_option_is_refused_and_nothing_is_written(string flag, string value, string cause)
    {
        var message = Run.Refusal("fit", Source.Paid, "--cumulative", flag, value, "--out", scratch["m.yaml"]);
        Assert.Contains(cause, message);
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void The_model_can_be_piped()
    {
        Assert.Equal(Source.Triangles.Fit().Record.Total, ModelFile.Parse(Fit("--out", "-").Out).CurrentFit()!.Total);
        Assert.Contains("--format", Run.Refusal("fit", Source.Paid, "--cumulative", "--out", "-", "--format", "csv"));
    }

    [Fact]
    public void The_model_never_replaces_its_triangles()
    {
        var path = scratch.Write("paid.csv", File.ReadAllText(Source.Paid));
        Assert.Contains("already uses that file", Run.Refusal("fit", path, "--cumulative", "--out", path));
    }

    [Theory]
    [InlineData("power_interval: [1.2]", "'power_interval' must be a list of two numbers")]
    [InlineData("missing: [{ array: motor, origin: 1 }]", "'development' is missing")]
    public void A_damaged_record_is_refused_at_its_place(string entry, string cause)
    {
        var text = ModelFile.ToYaml(Source.Triangles.Fit().Model).Replace("\nfit:\n", $"\nfit:\n  {entry}\n");
        Assert.Matches($@"m\.yaml:\d+:\d+: {cause}", Run.Refusal("check", scratch.Write("m.yaml", text)));
    }

    private static Run Fit(params string[] flags) => Run.Ok(["fit", Source.Paid, "--cumulative", .. flags]);
}
