using AutoBalance.Core;
using static AutoBalance.Tests.Sample;

namespace AutoBalance.Tests;

/// <summary>Premiums that vary between an origin's rows, and columns of loss ratios.</summary>
public sealed class ExposureTests
{
    private static readonly TriangleOptions Exposed = Incremental with { Exposure = "premium" };

    [Theory]
    [InlineData("100 100 100 100 100", null, 100, 100, "WholePeriod")]
    [InlineData("100 100 110 90 90", null, 90, 100, "WholePeriod")]
    [InlineData("50 100 100 100 100", null, 100, 50, "Unstated")]
    [InlineData("50 100 100 100 100", ExposureBasis.ToDate, 100, 50, "ToDate")]
    [InlineData("50 100 100 100 100", ExposureBasis.Whole, 100, 50, "WholePeriod")]
    [InlineData("50 50 4 0 -1", ExposureBasis.Movements, 103, 50, "ToDate")]
    public void The_basis_gives_each_origin_one_exposure(
        string premiums, ExposureBasis? basis, double oldest, double newest, string cover)
    {
        var line = Read(Halves(premiums), Exposed with { ExposureBasis = basis }).Claims.Lines[0];
        Assert.Equal((oldest, newest, cover), (line.Exposure[0], line.Exposure[2], $"{line.ExposureCover}"));
    }

    [Theory]
    [InlineData("90 6 2 1 1")]
    [InlineData("50 50 0 0 0")]
    [InlineData("49 51 NA NA NA")]
    [InlineData("50 50 -1 0 0")]
    public void Exposure_that_looks_like_movements_needs_its_basis(string premiums) =>
        Assert.Contains("--exposure-basis movements", Refusal(Halves(premiums), Exposed));

    [Theory]
    [InlineData("50 90 95 99 100", ExposureBasis.ToDate)]
    [InlineData("50 40 5 4 1", ExposureBasis.Movements)]
    public void Exposure_stops_where_the_amounts_are_cut(string premiums, ExposureBasis basis)
    {
        var options = Exposed with { ExposureBasis = basis, AsOf = "2021" };
        Assert.Equal([99, 90], Exposure(Halves(premiums), options));
        Assert.Equal([99, 90], Exposure(Halves(premiums), options with { AsOf = "2022-06-30", Grain = Grain.Year }));
    }

    [Theory]
    [InlineData(ExposureBasis.Movements, "2020,1,5,60|2020,1,5,30|2020,2,3,10|2021,1,4,70|2021,1,4,10")]
    [InlineData(ExposureBasis.ToDate, "2020,1,5,60|2020,1,5,60|2020,2,3,100|2021,1,4,80|2021,1,4,80")]
    [InlineData(ExposureBasis.ToDate, "2020,1,5,9|2020,1,5,8|2020,2,3,70|2020,2,3,30|2021,1,4,70|2021,1,4,10")]
    public void Rows_that_are_added_up_give_movements_the_whole_or_segments(ExposureBasis basis, string rows)
    {
        var (text, options) = ($"AY,lag,paid,premium|{rows}", Exposed with { Sum = true });
        Assert.Equal([100, 80], Exposure(text, options with { ExposureBasis = basis }));
        Assert.Contains("--exposure-basis", Refusal(text, options));
    }

    [Fact]
    public void A_movement_that_is_unknown_is_warned_of() =>
        Read(Halves("NA 50 4 0 1"), Exposed with { ExposureBasis = ExposureBasis.Movements })
            .Warns("no exposure for origin 2020, development 1");

    [Fact]
    public void A_wide_table_has_its_exposure_once_whatever_the_basis() => Assert.All(Enum.GetValues<ExposureBasis>(),
        basis => Assert.Equal([9, 8],
            Exposure("AY,premium,1,2|2020,9,5,3|2021,8,6", Exposed with { ExposureBasis = basis })));

    [Theory]
    [InlineData("2020-06-30", 20, "ToDate")]
    [InlineData("2020-12-31", 40, "WholePeriod")]
    public void The_quarters_so_far_add_up_to_the_years_exposure_to_date(string asOf, double sum, string cover)
    {
        var options = Exposed with { Grain = Grain.Year, DevelopmentGrain = Grain.Quarter, AsOf = asOf };
        var line = Read("origin,premium,1,2,3,4|2020Q1,10,5,3,2,1|2020Q2,10,5,3,2|2020Q3,10,5,3|2020Q4,10,5", options)
            .Claims.Lines[0];
        Assert.Equal((sum, Enum.Parse<ExposureCover>(cover)), (line.Exposure[0], line.ExposureCover));
    }

    [Theory]
    [InlineData("ELR %", "70", 0)]
    [InlineData("ELR %", "70%", 0)]
    [InlineData("Plan loss percent", "70", 0)]
    [InlineData("ELR", "70%", 0)]
    [InlineData("ELR", "0.7", 0)]
    [InlineData("ELR %", "0.7", 1)]
    public void A_column_of_loss_ratios_has_one_fraction_for_each_origin(string heading, string cell, int warnings)
    {
        using var scratch = new Scratch();
        var text = Long($"AY,lag,x,volume,{heading}", (i, j, x) => $"{2020 + i},{j},{x},{100 / (j + 1)},{cell}");
        var (reading, options) = new DevelopOptions { Selections = [new() { LossRatioColumn = heading }] }.Read(
            [scratch.Write("a.csv", text.Replace('|', '\n'))],
            Cumulative with { Exposure = "volume", ExposureBasis = ExposureBasis.Movements });

        Assert.Equal([0.7, 0.7, 0.7], options.Selections[0].LossRatios!["a"]);
        Assert.Equal([183, 150, 100], reading.Claims.Lines[0].Exposure);
        Assert.Equal(warnings, reading.Warnings.Count);
    }

    private static IReadOnlyList<double> Exposure(string text, TriangleOptions options) =>
        Read(text, options).Claims.Lines[0].Exposure;

    /// <summary>Three years, valued each half-year to June 2022. Each has these premiums as it develops.</summary>
    private static string Halves(string premiums) => string.Join('|', Enumerable.Range(0, 3)
        .SelectMany(i => premiums.Split(' ').Take(5 - 2 * i)
            .Select((premium, j) => $"{2020 + i},{2020 + i + j / 2}H{j % 2 + 1},{40 - 7 * j},{premium}"))
        .Prepend("AY,valuation,paid,premium"));
}
