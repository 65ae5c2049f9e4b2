using System.Text.RegularExpressions;
using AutoBalance.Core;
using AutoBalance.Reserving.Futures;
using Microsoft.FSharp.Core;

namespace AutoBalance.Tests;

/// <summary>A fitted model is a value, and the released records are views of it.</summary>
public sealed class FittedModelTests
{
    private static readonly Claims Motor = new Triangles(Source.Triangles.Grid, [Source.Triangles.Lines[0]]).ToClaims();
    private static readonly FittedModel Trends = Motor.Fit(TrendTrials.Options);
    private static readonly ReserveOptions Few = new() { Replicates = 200, Seed = 1 };

    [Fact]
    public void A_fresh_fits_model_leads_back_to_it() => Assert.Same(Trends, Trends.Model.Fitted());

    [Fact]
    public void A_record_with_other_sources_keeps_its_claims_and_posterior()
    {
        var renamed = WithRecord(["elsewhere.csv"], Trends.Record.Arrays);

        Assert.Equal(Trends.Reserve(Few).Total.Sd, renamed.Reserve(Few).Total.Sd);
        Assert.Contains("observed:", ModelFile.ToYaml(renamed));
    }

    [Fact]
    public void A_record_that_has_lost_them_says_so()
    {
        var copied = WithRecord([], [.. Trends.Record.Arrays]);

        Assert.Contains("claims are gone", Assert.Throws<InputException>(() => copied.Reserve(Few)).Message);
    }

    [Fact]
    public void A_line_with_other_cells_keeps_its_exposure_and_so_does_its_view()
    {
        double[] exposure = [.. Enumerable.Range(1, 10)];
        var line = Motor.Lines[0].WithExposure(exposure).WithCells(Source.Triangles.Lines[1].Cells);
        var view = new[] { line }.ToClaims(Motor.Grid).ToTriangles();

        Assert.Equal(exposure, view.ToClaims().Lines[0].Exposure);
        Assert.Equal(Source.Triangles.Lines[1].Cells, view.Lines[0].Cells);
    }

    [Fact]
    public void A_tail_or_an_exclusion_for_one_line_leaves_the_other_as_it_was()
    {
        var claims = Source.Triangles.ToClaims();
        IEnumerable<double> Reserves(FitOptions options) => claims.Fit(options with { Shocks = FitShocks.None })
            .Record.Arrays.Select(array => Math.Round(array.Prediction.Reserve, 3));
        var (tailed, excluded) =
            (Reserves(new() { Tail = 3 }), Reserves(new() { Exclude = [Exclusion.Calendar("2020")] }));
        var own = new FitOptions
        {
            Tail = 3,
            Tails = [TailLength.Parse("Liability:0")],
            Exclude = [Exclusion.Parse("liability:calendar=2020")],
        };

        Assert.Equal([tailed.First(), excluded.Last()], Reserves(own));
        Assert.True(ModelFile.Parse(ModelFile.ToYaml(claims.Fit(own).Model)).Fitted()!.IsCurrent);
        Assert.Contains(
            "no line 'motr'",
            Assert.Throws<InputException>(() => Reserves(new() { Tails = [new(1, "motr")] })).Message);
    }

    [Fact]
    public void Coverage_is_quoted_only_for_the_settings_that_were_back_tested()
    {
        static bool Quotes(FitOptions options) =>
            Source.Triangles.ToClaims().Fit(options).Reserve(Few).Caveats
                .Any(caveat => caveat.Contains("% of outcomes"));
        FitOptions[] untested =
        [
            new() { Power = 1.5 }, new() { Shocks = FitShocks.None }, new() { Bands = [1, 3] }, new() { Tail = 2 },
            TrendTrials.Options with { Priors = new() { Inflation = 0 } },
        ];

        Assert.All([new(), TrendTrials.Options], options => Assert.True(Quotes(options)));
        Assert.All(untested, options => Assert.False(Quotes(options)));
    }

    [Fact]
    public void The_quoted_coverage_is_that_of_the_manuals_back_test()
    {
        var page = File.ReadAllLines(Repository.File("docs/accuracy.md"));
        IEnumerable<double> Coverage(string row) => Regex
            .Matches(page.First(line => line.StartsWith($"| {row}", StringComparison.Ordinal)), @"([\d.]+)%")
            .Select(match => PublicClaims.Number(match.Groups[1].Value));
        TrackRecord[] quoted = [TrackRecord.CaseReserves, TrackRecord.Payments, TrackRecord.ChainLadder];

        Assert.Equal(3, Coverage("To ultimate").Count());
        Assert.All(quoted.Zip(Coverage("To ultimate"), Coverage("Over one year")), row =>
        {
            Assert.Equal(row.Second, row.First.Ultimate, 0.5);
            Assert.Equal(row.Third, row.First.OneYear, 0.5);
        });
    }

    private static Model WithRecord(string[] sources, IReadOnlyList<ArrayFit> arrays)
    {
        var (old, fit) = (Trends.Model.Specification, Trends.Record);
        var record =
            new FitRecord(sources, fit.PowerInterval, fit.Missing, fit.Total, arrays, fit.Shares, fit.Warnings);
        return ModelModule.create(new(
            old.Power, old.Origins, old.Developments, old.DevelopmentsPerOrigin, old.Valuation, old.PeriodMonths,
            old.Basis, old.Arrays, old.Shocks, FSharpOption<FitRecord>.Some(record))).ResultValue;
    }
}
