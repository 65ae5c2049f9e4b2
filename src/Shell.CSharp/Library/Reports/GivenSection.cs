using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reports;

/// <summary>Heat maps of what observed cells say of each shock.</summary>
internal static class GivenSection
{
    private const int MaxMaps = 12;

    /// <summary>The colour deepens at these many prior SDs from the prior mean.</summary>
    private static readonly double[] Steps = [0.25, 0.5, 1, 2];

    public static Html Render(ConditionalModel? given)
    {
        if (given is not { Shocks.Count: > 0 })
            return Html.Empty;

        var (model, map) = (given.Model, new CellMap(given.Model.Grid));
        var pairs = new Shortlist<(string Array, string Shock)>(
            from array in model.ArrayNames.Index()
            from shock in model.Hits[array.Index]
            select (array.Item, model.ShockNames[shock]),
            MaxMaps);
        Paint Of(Cell cell, string shock) => model.IndexOf(cell) < 0 ? Paint.Absent
            : given.Find(cell, shock) is { Mean.Value: var mean, PriorSd: var sd }
                ? new(Figures.Fixed(mean, Math.Abs(mean) < 9.995 ? 2 : 0), Shade((mean - 1) / sd))
            : new("", "fixed");

        var maps = pairs.Shown.Select(pair =>
            map.Draw(pair.Array, $"<strong>{pair.Shock} in {pair.Array}</strong>", cell => Of(cell, pair.Shock)));
        return $"""
            <section id="given"><h2>What the data say of the shocks</h2>
            <p>Each cell shows the mean of its shock variate given the data, as a multiple of its mean before them. It
            is blank where the data say nothing. {map.Key}</p>
            {Legend()}{map.Row(maps)}
            {pairs.Note("pairs of an array and a shock", "reserve")}
            </section>
            """;
    }

    private static string Shade(double shift) =>
        Steps.Count(step => Math.Abs(shift) > step) is > 0 and var depth ? $"{(shift > 0 ? 'r' : 'b')}{depth}" : "even";

    private static Html Legend() => Paint.Legend(
        "Change in the mean, in prior SDs",
        [
            .. Steps.Select((step, k) => new Paint($"< −{Figures.Plain(step)}", $"b{k + 1}")).Reverse(),
            new("0", "even"),
            .. Steps.Select((step, k) => new Paint($"> {Figures.Plain(step)}", $"r{k + 1}")),
        ]);
}
