using AutoBalance.Core;
using AutoBalance.Core.Developments;
using AutoBalance.Files;
using AutoBalance.Models;

namespace AutoBalance.Developments;

/// <summary>Matches factors from elsewhere to the claims' lines and developments.</summary>
internal sealed class GivenFactors(Claims claims, IReadOnlyList<GivenFactor> factors)
{
    private readonly Calendar longer = claims.Calendar.WithTail(factors.Count == 0 ? 0 : FitOptions.MaxTail);
    private readonly List<string> names = [.. claims.Lines.Select(line => line.Name)];
    private readonly HashSet<GivenFactor> used = [];
    private readonly List<Message> warnings = [];

    /// <summary>What a user should know, once every line has taken its factors.</summary>
    /// <exception cref="InputException">No line has taken any.</exception>
    public IEnumerable<Message> Warnings()
    {
        var unknown = factors.Select(each => each.Line).OfType<string>().Distinct()
            .Where(line => LineNames.Find(names, line) is null).ToList();
        if (factors.Count > 0 && used.Count == 0)
        {
            var cause = unknown.Count > 0
                ? Wording.Of($"They are for {Figures.Quoted(unknown)}, and the lines are {Figures.Quoted(names)}.")
                : $"They are for a basis that the claims lack, or a tail that is given otherwise.";
            throw InputException.Of(
                Error("idle-option", $"None of the factors applies. {cause}").At(factors[0].File, null, null)
                    .MendedBy(["factors"]));
        }

        return unknown.Count == 0 ? warnings : warnings.Append(Warning(
            "unused-factors",
            $"There is no line {Figures.Quoted(unknown)}, so those factors are not used. If they belong to one of the "
            + $"lines, mend the name.").MendedBy(["factors"]));
    }

    /// <summary>A line's factors by the developments that they start from.</summary>
    /// <param name="line">The line.</param>
    /// <param name="isFor">Whether factors that state this basis, or none, are wanted.</param>
    /// <param name="withTail">Whether those past the line's last development are wanted.</param>
    /// <exception cref="InputException">
    /// A development is unknown or repeated, or one in the tail is skipped.
    /// </exception>
    public Dictionary<int, double> Of(ClaimLine line, Func<DevelopmentBasis?, bool> isFor, bool withTail)
    {
        var own =
            factors.Where(each => each.Line is not null && LineNames.Find(names, each.Line) == line.Name).ToList();
        var given = (own.Count > 0 ? own : factors.Where(each => each.Line is null)).Where(each => isFor(each.Basis));
        var (last, found) = (CumulativeRowModule.developments(claims.Grid, line), new SortedList<int, GivenFactor>());
        foreach (var each in given.OrderBy(IsUnlabelledTail))
        {
            var position = IsUnlabelledTail(each) ? (found.Count > 0 ? found.Keys[^1] + 1 : last) : Position(each);
            if (!found.TryAdd(position, each))
            {
                throw Refusal(
                    each, "repeated-option",
                    $"Development {each.Development} has two factors. Keep one, or add a column of lines.");
            }
        }

        if (found.FirstOrDefault(each => each.Key > last && !found.ContainsKey(each.Key - 1)).Value is { } beyond)
        {
            throw Refusal(
                beyond, "unknown-period",
                $"Development {beyond.Development} lies past the triangle, and the one before it has no factor. Label "
                + $"the factors as the claims' developments are: {Figures.List(claims.Grid.Developments)}.");
        }

        var taken = found.Where(each => withTail || each.Key < last).ToList();
        used.UnionWith(taken.Select(each => each.Value));
        var result = taken.ToDictionary(each => each.Key, each => each.Value.Factor);
        if (taken is [.., var (end, tail)] && (tail.IsTail || IsUnlabelledTail(tail)) && end < last)
        {
            // The tail already covers these developments, so their averages would count it twice.
            for (var j = end + 1; j < last; j++)
                result[j] = 1;
            warnings.Add(Warning(
                "tail-within-triangle",
                $"The given factors of '{line.Name}' run to ultimate from development "
                + $"{claims.Grid.Developments[end - 1]}, so older origins get no more development. Add factors for "
                + $"them, or give {Option("tail_factor")}.")
                .About(line.Name, null));
        }

        return result;
    }

    private static bool IsUnlabelledTail(GivenFactor factor) =>
        factor.Development.ToLowerInvariant() is "tail" or "ult" or "ultimate";

    private static InputException Refusal(GivenFactor factor, string code, Wording wording) =>
        InputException.Of(Error(code, wording).At(factor.File, factor.Row, null).MendedBy(["factors"]));

    /// <summary>
    /// A label such as 12-24 names both ends of its factor, unless the claims' own labels are like that.
    /// </summary>
    private string Start(string label) =>
        longer.Grid.Developments.Contains(label) ? label : label.Split('-', '–', ':')[0];

    private int Position(GivenFactor factor) =>
        longer.FindDevelopments(Start(factor.Development)) is [var found, ..]
            ? found
            : throw Refusal(
                factor, "unknown-period",
                $"There is no development '{factor.Development}'. Label the factors as the claims' developments are: "
                + $"{Figures.List(claims.Grid.Developments)}.");
}
