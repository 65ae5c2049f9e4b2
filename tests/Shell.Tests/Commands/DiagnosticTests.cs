using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>Results and refusals carry codes, places and options, and their strings are views of those.</summary>
public sealed class DiagnosticTests : IDisposable
{
    private const string WithFixedCells = """
        power: 1.5
        origins: 3
        developments: 3
        arrays:
          - name: motor
            mean: { by_development: [100, 50, -5] }
            cv: 0.2
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_model_files_error_keeps_its_code_path_line_and_array()
    {
        var path = scratch.Write("model.yaml", WithFixedCells.Replace("0.2", "-0.2"));

        var error = Assert.Single(Assert.Throws<InputException>(() => ModelFile.Load(path)).Diagnostics);

        Assert.Equal(("not-positive", path, 7, "motor"), (error.Code, error.File, error.Line, error.Array));
        Assert.Equal(["arrays", "0", "cv", "level"], error.Path);
        Assert.Contains("-0.2", error.Arguments);
    }

    [Fact]
    public void A_built_models_error_keeps_its_code_and_path()
    {
        var builder = new ModelBuilder(0.5, 2, 2).AddArray("motor", Surface.Constant(1), Surface.Constant(0.1));

        var error = Assert.Single(Assert.Throws<InputException>(builder.Build).Diagnostics);

        Assert.Equal(("impossible-power", "power"), (error.Code, Assert.Single(error.Path)));
    }

    [Fact]
    public void A_model_files_warning_has_its_place()
    {
        var file = ModelFile.Open(scratch.Write("model.yaml", WithFixedCells));

        var warning = Assert.Single(file.Diagnostics);

        Assert.Equal(("fixed-cells", Severity.Warning, 6), (warning.Code, warning.Severity, warning.Line));
        Assert.Equal(warning.ToString(), Assert.Single(file.Warnings).ToString());
    }

    [Fact]
    public void A_reserve_lists_its_warnings_and_then_its_caveats()
    {
        var reserve = ModelFile.Parse(WithFixedCells).Reserve(new() { Horizon = ReserveHorizon.OneYear });

        Assert.Equal(
            [
                "assumed-period-length", "no-estimation-error", "year-updates-nothing", "one-year-horizon",
                "fixed-future-cells",
            ],
            reserve.Diagnostics.Select(each => each.Code));
        Assert.Equal(["period_months"], reserve.Diagnostics[0].Options);
        Assert.EndsWith("or fit with --period-months.", Assert.Single(reserve.Warnings));
        Assert.Equal(reserve.Diagnostics.Skip(1).Select(each => each.Text), reserve.Caveats);
        Assert.Equal(reserve.Diagnostics, reserve.ToTables().Diagnostics);
    }

    [Fact]
    public void A_line_without_a_reserve_has_the_code_and_the_mend_of_its_reason()
    {
        var path = scratch.Write("motor.csv", "origin,1,2,3\n2021,100,150,140\n2022,110,160,\n2023,120,,\n");

        var development = TriangleFile.Read([path], new(Amounts.Cumulative)).Claims
            .Develop(new() { Selections = [new() { Tail = 3 }] });

        var warning = development.Diagnostics[0];
        Assert.Equal(("no-tail", "motor"), (warning.Code, warning.Array));
        Assert.Equal(["tail_factor"], warning.Options);
        Assert.Equal($"'motor' has no reserve: {development.Lines[0].Total.Reason}.", development.Warnings[0]);
    }

    [Fact]
    public void A_line_that_cannot_be_scored_is_an_error_among_the_diagnostics_and_no_warning()
    {
        string[] paths =
        [
            scratch.Write("paid.csv", Examples.Triangles),
            scratch.Write("young.csv", "origin,1,2\n2022,100,150\n2023,110,\n"),
        ];

        var json = Run.Ok(
            ["backtest", .. paths, "--cumulative", "--each", "--as-of", "2023", "-n", "100", "--format", "json"]).Json;

        var error = Assert.Single(json["diagnostics"]!.AsArray(), each => (string?)each!["severity"] == "error")!;
        Assert.Equal("young", (string?)error["array"]);
        Assert.Equal((string?)json["refused"]![0]!["cause"], (string?)error["message"]);
        Assert.DoesNotContain((string?)error["message"], json["warnings"]!.AsArray().Select(each => (string?)each));
    }
}
