using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Models;

namespace AutoBalance.Fits;

/// <summary>Matches a user's price indices to the lines of a fit.</summary>
internal static class Indexation
{
    /// <summary>The claims with each line's prices, or with none if there is no index.</summary>
    /// <param name="claims">The claims.</param>
    /// <param name="indices">The indices.</param>
    /// <param name="withFuture">Whether the prices run to each line's last cell, or stop at the valuation.</param>
    /// <exception cref="InputException">A line has no index, or one that does not cover its periods.</exception>
    public static Claims Apply(Claims claims, IReadOnlyList<PriceIndex> indices, bool withFuture) => claims.With(
    [
        .. claims.Lines.Select(line => indices.Count == 0
            ? line.WithPriceIndex([])
            : new IndexedLine(Match(indices, line), claims.Calendar, line).Priced(withFuture)),
    ]);

    public static IEnumerable<Message> Warnings(Claims claims, IReadOnlyList<PriceIndex> indices)
    {
        if (indices.Count == 0)
            yield break;

        var matched = claims.Lines.Select(line => (Index: Match(indices, line), Line: line)).ToList();
        foreach (var warning in matched.SelectMany(x => new IndexedLine(x.Index, claims.Calendar, x.Line).Warnings())
            .DistinctBy(warning => warning.ToString()))
        {
            yield return warning;
        }

        if (Lines(indices.Except(matched.Select(x => x.Index))) is [_, ..] unused)
        {
            yield return Warning(
                "unused-index",
                $"The claims have no line {Figures.Quoted(unused)}, so those prices are not used. If they belong to "
                + $"one of their lines, mend the name.");
        }

        if (claims.Lines.Where(line => line.Exposure.Count > 0).Select(line => line.Name).ToList() is [_, ..] exposed)
        {
            yield return Warning(
                "exposure-not-deflated",
                $"The claims of {Figures.Quoted(exposed)} are deflated, but the exposure is not. If it is premium, "
                + $"give it at constant prices.").About(exposed);
        }
    }

    private static List<string> Lines(IEnumerable<PriceIndex> indices) =>
        [.. indices.Select(index => index.Line).OfType<string>()];

    private static PriceIndex Match(IReadOnlyList<PriceIndex> indices, ClaimLine line)
    {
        var name = LineNames.Find(Lines(indices), line.Name);
        return indices.Where(index => index.Line == name).ToList() switch
        {
            [var only] => only,
            [] => throw InputException.Of(Error(
                "line-without-index",
                $"No index is for the line '{line.Name}', only for {Figures.Quoted(Lines(indices))}. Add its prices, "
                + $"or remove the column of lines to use one index for all.")
                .At(indices[0].File, null, null).About(line.Name, null)),
            _ => throw Refusal("repeated-index", $"Two price indices are for the line '{line.Name}'. Keep one."),
        };
    }
}
