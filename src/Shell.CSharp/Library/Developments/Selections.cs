using AutoBalance.Core;
using AutoBalance.Core.Developments;
using AutoBalance.Files;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.Developments;

/// <summary>A user's selections, checked against the claims and settled for each line.</summary>
internal sealed class Selections
{
    /// <summary>A hundred years of months.</summary>
    private const int MaxTail = 1200;

    private readonly Grid grid;
    private readonly Calendar calendar;
    private readonly IReadOnlyList<ClaimLine> lines;
    private readonly List<Selection> all;

    /// <exception cref="InputException">A selection is out of range, or names what the claims do not have.</exception>
    public Selections(Claims claims, IEnumerable<Selection> selections)
    {
        (grid, calendar, lines) = (claims.Grid, Calendar.Of(claims.Grid), claims.Lines);
        all = [.. selections.Select(each => each.Line is null ? each : each with { Line = LineNamed(each.Line) })];
        all.ForEach(CheckRanges);
        all.ForEach(CheckApplies);
    }

    /// <summary>The lines that are developed as paid, because they have no case reserves.</summary>
    public IEnumerable<ClaimLine> OnlyPaid =>
        lines.Where(line => line.CaseReserves.Count == 0 && Basis(line) == DevelopmentBasis.Incurred);

    /// <exception cref="InputException">The line's selections conflict, or its method lacks what it needs.</exception>
    public Choices For(ClaimLine line, double earned)
    {
        var (method, last) = (Method(line), CumulativeRowModule.developments(grid, line));
        var tail = Choose(line, "A tail", each => each.Tail ?? (object?)each.TailFactor);
        var ratio = Choose(line, "--loss-ratio", each => each.LossRatio ?? (object?)each.LossRatios);
        if (method != DevelopmentMethod.ChainLadder && line.Exposure.Count == 0)
            throw new InputException($"--method {Figures.Name(method)} needs --exposure, and '{line.Name}' has none.");
        if (ratio is null && TakesLossRatio(line))
        {
            throw new InputException($"--method {Figures.Name(method)} needs --loss-ratio for '{line.Name}'. "
                + "--method cape-cod estimates one from the claims.");
        }

        var factors = all.Where(each => Covers(each, line)).SelectMany(each => each.Factors)
            .Select(own => Development(own.Development)).Where(j => j < last).Distinct();
        return new(
            line.CaseReserves.Count == 0 ? DevelopmentBasis.Paid : Basis(line),
            Choose(line, "--average", each => each.Average)?.Average ?? LinkAverage.Volume,
            Choose(line, "--last", each => each.Last)?.Last ?? int.MaxValue,
            Choose(line, "--drop-extremes", each => each.DropExtremes)?.DropExtremes ?? false,
            all.Where(each => Covers(each, line)).SelectMany(each => each.Drop).SelectMany(Places).ToHashSet(),
            factors.ToDictionary(j => j, j => Factor(line, j)),
            tail?.Tail ?? 0,
            tail?.TailFactor ?? 1,
            Choose(line, "--sigma", each => each.Sigma)?.Sigma ?? SigmaRule.Mack,
            method,
            ratio?.LossRatios?.GetValueOrDefault(line.Name)
                ?? [.. Enumerable.Repeat(ratio?.LossRatio ?? double.NaN, grid.Origins.Count)],
            earned);
    }

    private static bool Covers(Selection selection, ClaimLine line) => (selection.Line ?? line.Name) == line.Name;

    private static bool IsPast(Observation cell) => cell.IsIncrement || cell.IsMissing;

    private static IReadOnlyList<int> Found(
        IReadOnlyList<int> found, string kind, string label, IReadOnlyList<string> labels) =>
        found.Count > 0
            ? found
            : throw new InputException($"There is no {kind} '{label}'. Name one from {labels[0]} to {labels[^1]}.");

    private DevelopmentBasis Basis(ClaimLine line) =>
        Choose(line, "--basis", each => each.Basis)?.Basis ?? DevelopmentBasis.Paid;

    private DevelopmentMethod Method(ClaimLine line) =>
        Choose(line, "--method", each => each.Method)?.Method ?? DevelopmentMethod.ChainLadder;

    private bool TakesLossRatio(ClaimLine line) =>
        Method(line) is DevelopmentMethod.BornhuetterFerguson or DevelopmentMethod.Benktander;

    private double Factor(ClaimLine line, int development)
    {
        double[] Own(Selection each) =>
            [.. each.Factors.Where(own => Development(own.Development) == development).Select(own => own.Factor)];
        var what = $"The factor from development {grid.Developments[development - 1]}";
        return Own(Choose(line, what, each => Own(each) is [var factor, ..] ? factor : null)!)[0];
    }

    /// <summary>The selection that settles something for a line: its own, or else one for all lines.</summary>
    private Selection? Choose(ClaimLine line, string what, Func<Selection, object?> value)
    {
        var given = all.FindAll(each => Covers(each, line) && value(each) is not null);
        var nearest = given.FindAll(each => each.Line is not null) is [_, ..] own ? own : given;
        return nearest.DistinctBy(value).Count() > 1
            ? throw new InputException(
                $"{what} is given more than once for {(nearest[0].Line is null ? "all lines" : $"'{line.Name}'")}. "
                + "Give it once for all lines, or as LINE:VALUE for one.")
            : nearest.FirstOrDefault();
    }

    private string LineNamed(string text)
    {
        var names = lines.Select(line => line.Name).ToList();
        return names.Contains(text) ? text
            : names.FindAll(name => Phrase.Same(name, text)) is [var only] ? only
            : throw new InputException(
                $"There is no line '{text}'. Name one of {Figures.List(names.Select(name => $"'{name}'"))}.");
    }

    private int Development(string label) =>
        Found(calendar.FindDevelopments(label), "development", label, grid.Developments)[0];

    private IEnumerable<int> Places((string Origin, string Development) cell) =>
        Found(calendar.FindOrigins(cell.Origin), "origin", cell.Origin, grid.Origins)
            .Select(i => grid.Place(i, Development(cell.Development)));

    private void CheckRanges(Selection each)
    {
        static bool IsBad<T>(T? choice) where T : struct, Enum => choice is { } given && !Enum.IsDefined(given);
        static bool IsPositive(double factor) => factor is > 0 and < double.PositiveInfinity;
        static bool IsRatio(double ratio) => ratio is >= 0 and < double.PositiveInfinity;

        var byOrigin = each.LossRatios?.Values ?? [];
        var problem = each switch
        {
            { Last: < 1 } => "--last takes 1 or more ratios.",
            { Tail: < 0 or > MaxTail } => $"A tail has from 0 to {MaxTail} development periods.",
            { Tail: not null, TailFactor: not null } => "Give --tail or --tail-factor, not both.",
            { LossRatio: not null, LossRatios: not null } => "Give one loss ratio or one for each origin, not both.",
            _ when byOrigin.Any(ratios => ratios.Count != grid.Origins.Count) =>
                $"A line needs a loss ratio for each of the {grid.Origins.Count} origins, or NaN where it is unknown.",
            _ when !byOrigin.SelectMany(ratios => ratios).Where(ratio => !double.IsNaN(ratio))
                .Append(each.LossRatio ?? 0).All(IsRatio) => "A loss ratio is 0 or more, such as 0.7 for 70%.",
            _ when !each.Factors.Select(own => own.Factor).Append(each.TailFactor ?? 1).All(IsPositive) =>
                "A factor is above 0, such as 1.05.",
            _ when each.Factors.DistinctBy(own => Development(own.Development)).Count() < each.Factors.Count =>
                "A development is given two factors. Give it one.",
            _ when IsBad(each.Basis) || IsBad(each.Average) || IsBad(each.Sigma) || IsBad(each.Method) =>
                "A selection has a choice that its enumeration does not name.",
            _ => null,
        };
        if (problem is not null)
            throw new InputException(problem);
    }

    /// <summary>A selection that could change no line must not pass for one that was heeded.</summary>
    private void CheckApplies(Selection each)
    {
        var (covered, whose) = (lines.Where(line => Covers(each, line)), each.Line is null ? "" : $" in '{each.Line}'");
        if (each.Basis == DevelopmentBasis.Incurred && covered.All(line => line.CaseReserves.Count == 0))
            throw new InputException($"There are no incurred amounts{whose}. Pass --incurred or --outstanding.");
        if ((each.LossRatio ?? (object?)each.LossRatios) is not null && !lines.Any(TakesLossRatio))
            throw new InputException("--loss-ratio is for --method bornhuetter-ferguson or benktander. Add one.");

        foreach (var (label, _) in each.Factors)
        {
            if (covered.All(line => Development(label) >= CumulativeRowModule.developments(grid, line)))
                throw new InputException($"No development follows {label}{whose}. For a tail, give --tail-factor.");
        }

        foreach (var cell in each.Drop)
        {
            var next = Places(cell).Where(place => grid.DevelopmentAt(place) < grid.Developments.Count).ToList();
            if (!covered.Any(line => next.Exists(place => IsPast(line.Cells[place + 1]))))
            {
                throw new InputException($"There is no link ratio from origin {cell.Origin}, development "
                    + $"{cell.Development}{whose}. --drop names the earlier of a ratio's two cells.");
            }
        }
    }
}
