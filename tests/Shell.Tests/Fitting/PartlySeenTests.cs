using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>Fits that do not see every increment: exclusions, and origins that open with a cumulative amount.</summary>
public sealed class PartlySeenTests
{
    private static readonly Grid Grid = Source.Triangles.Grid;
    private static readonly Triangle Motor = Source.Triangles.Lines[0];

    [Theory]
    [InlineData("calendar=2020", FitMeans.Glm, new[] { 4, 13, 22, 31, 40 })]
    [InlineData("cell=2018:3", FitMeans.Glm, new[] { 22 })]
    [InlineData("calendar=2020", FitMeans.Trends, new[] { 4, 13, 22, 31, 40 })]
    public void An_excluded_increment_is_a_hole_to_the_fit_and_still_counts_as_paid(
        string what, FitMeans means, int[] places)
    {
        var options = new FitOptions { Means = means };
        var distorted = With(places, cell => Observation.NewIncrement(cell.amount + 9000));
        var excluded = distorted.Fit(options with { Exclude = [Exclusion.Parse(what)] });
        var saved = ModelFile.Parse(ModelFile.ToYaml(excluded.Model));

        Assert.Equal(With(places, _ => Observation.Missing).Fit(options).Record.Total, excluded.Record.Total);
        Near.Equal(
            Motor.Cells.Where(cell => cell.IsIncrement).Sum(cell => cell.amount) + 9000 * places.Length,
            saved.Reserve(new() { Horizon = ReserveHorizon.OneYear, Seed = 1, Replicates = 100 }).Total.Paid!.Value,
            1e-12);
    }

    [Fact]
    public void An_excluded_origin_leaves_the_pattern_alone_and_is_projected_from_what_it_has_paid()
    {
        var options = new FitOptions { Exclude = [Exclusion.Origin("2023")] };
        var usual = With([], cell => cell).Fit(options).Origins;
        var shifted = With([70, 72], cell => Observation.NewIncrement(2 * cell.amount)).Fit(options).Origins;
        var growth = 1 + (Motor.Cells[70].amount + Motor.Cells[72].amount) / Cumulative(72);

        Near.Equal(usual[9].Prediction.Reserve, shifted[9].Prediction.Reserve, 1e-9);
        Near.Equal(growth * usual[7].Prediction.Reserve, shifted[7].Prediction.Reserve, 1e-9);
    }

    [Theory]
    [InlineData("year=2020", "is not an exclusion")]
    [InlineData("origin=1999", "no origin '1999' to exclude. Name one from 2016 to 2025")]
    [InlineData("cell=2020:11", "no development '11'")]
    [InlineData("calendar=2027", "names no observed cell")]
    public void An_exclusion_that_names_nothing_is_refused(string what, string cause) =>
        Assert.Contains(cause, Run.Refusal("fit", "--exclude", what, Source.Paid, "--cumulative"));

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void Recent_valuations_alone_give_the_link_ratio_chain_ladder_and_its_error(int valuations)
    {
        bool IsKept(int place) => place / 10 + place % 10 is <= 9 and var calendar && calendar > 9 - valuations;
        bool IsLinked(int place) => IsKept(place) && (place % 10 == 0 || IsKept(place - 1));
        var cells = Motor.Cells.Select((x, place) => x.IsIncrement && !IsLinked(place) ? Observation.Missing : x);
        var line = new Triangle("motor", [.. cells])
            .WithCumulative([.. Enumerable.Range(0, 100).Select(k => IsKept(k) ? Cumulative(k) : double.NaN)]);

        double Factor(int j)
        {
            var links = Enumerable.Range(0, 10).Select(i => 10 * i + j).Where(IsLinked).ToList();
            return links.Sum(Cumulative) / links.Sum(place => Cumulative(place - 1));
        }

        var expected = Enumerable.Range(1, 9).Sum(i =>
            Cumulative(9 * i + 9) * (Enumerable.Range(10 - i, i).Aggregate(1.0, (f, j) => f * Factor(j)) - 1));
        var fit = new Triangles(Grid, [line]).Fit();
        var sampled = ModelFile.Parse(ModelFile.ToYaml(fit.Model)).Reserve(new() { Seed = 1, Replicates = 20_000 });

        Near.Equal(expected, fit.Record.Total.Reserve, 1e-9);
        Near.Equal(fit.Record.Total.PredictionError, sampled.Total.Sd.Value, 0.03);
        Near.Equal(Enumerable.Range(0, 10).Sum(i => Cumulative(9 * i + 9)), sampled.Total.Paid!.Value, 1e-12);
    }

    [Fact]
    public void Two_valuations_give_a_reserve_whose_range_is_disowned()
    {
        var (none, nan) = (Observation.Missing, double.NaN);
        Observation[] cells =
        [
            none, none, Observation.NewIncrement(15),
            Observation.NewIncrement(200), Observation.NewIncrement(100), Observation.Future,
            Observation.NewIncrement(300), Observation.Future, Observation.Future,
        ];
        var line = new Triangle("a", cells).WithCumulative([nan, 150, 165, 200, 300, nan, 300, nan, nan]);
        var model = new Triangles(new(["1", "2", "3"], ["1", "2", "3"], 1, 3, 12), [line]).Fit().Model;
        var reserve = model.Reserve(new() { Seed = 1, Replicates = 4000 });

        Near.Equal(300 * 0.1 + 300 * (1.5 * 1.1 - 1), reserve.ProcessMean, 1e-9);
        Assert.Contains("no error to measure in 'a'", Assert.Single(reserve.Warnings));
    }

    private static double Cumulative(int place) =>
        Enumerable.Range(place - place % 10, place % 10 + 1).Sum(each => Motor.Cells[each].amount);

    private static Triangles With(int[] places, Func<Observation, Observation> change) =>
        new(Grid, [new("motor", [.. Motor.Cells.Select((cell, k) => places.Contains(k) ? change(cell) : cell)])]);
}
