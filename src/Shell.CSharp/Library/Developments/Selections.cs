using AutoBalance.Core;
using AutoBalance.Core.Developments;
using AutoBalance.Files;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.Developments;

/// <summary>A user's selections, checked against the claims and settled for each line.</summary>
internal sealed class Selections
{
    private readonly Grid grid;
    private readonly Calendar calendar;
    private readonly IReadOnlyList<ClaimLine> lines;
    private readonly List<Selection> all;

    /// <exception cref="InputException">A selection names what the claims do not have.</exception>
    public Selections(Claims claims, IEnumerable<Selection> selections)
    {
        (grid, calendar, lines) = (claims.Grid, claims.Calendar, claims.Lines);
        all = [.. selections.Select(each => each.Line is null ? each : each with { Line = LineNamed(each.Line) })];
        all.ForEach(CheckPeriods);
        all.ForEach(CheckApplies);
    }

    /// <summary>The lines that are developed as paid, because they have no case reserves.</summary>
    public IEnumerable<ClaimLine> OnlyPaid =>
        lines.Where(line => !HasIncurred(line) && Basis(line) == DevelopmentBasis.Incurred);

    public bool UsesExposure(ClaimLine line) => Method(line) != DevelopmentMethod.ChainLadder;

    /// <exception cref="InputException">The line's selections conflict, or its method lacks what it needs.</exception>
    public Choices For(ClaimLine line, double earned)
    {
        var (method, last) = (Method(line), CumulativeRowModule.developments(grid, line));
        var tail = Choose(line, $"A tail", each => each.Tail ?? (object?)each.TailFactor);
        var ratio = Choose(line, $"{Option("loss_ratio")}", each => each.LossRatio ?? (object?)each.LossRatios);
        var chosen = Option("method", Figures.Name(method));
        if (UsesExposure(line) && line.Exposure.Count == 0)
        {
            throw RefusalOf(
                line, Error("no-exposure", $"{chosen} needs {Option("exposure")}, and '{line.Name}' has none."));
        }

        if (ratio is null && TakesLossRatio(line))
        {
            throw RefusalOf(line, Error(
                "no-loss-ratio",
                $"{chosen} needs {Option("loss_ratio")} for '{line.Name}'. {Option("method", "cape-cod")} estimates "
                + $"one from the claims."));
        }

        var factors = all.Where(each => Covers(each, line)).SelectMany(each => each.Factors)
            .Select(own => Development(own.Development)).Where(j => j < last).Distinct();

        // The paid basis takes the cells as they are, and the incurred basis adds case reserves to them.
        return new(
            line.CaseReserves.Count == 0 || line.AreIncurred ? DevelopmentBasis.Paid : Basis(line),
            Chosen(line, "average", each => each.Average)!.Value,
            Chosen(line, "last", each => each.Last) ?? int.MaxValue,
            Chosen(line, "drop_extremes", each => each.DropExtremes) ?? false,
            all.Where(each => Covers(each, line)).SelectMany(each => each.Drop).SelectMany(Places).ToHashSet(),
            factors.ToDictionary(j => j, j => Factor(line, j)),
            tail?.Tail ?? 0,
            tail?.TailFactor ?? 1,
            Chosen(line, "sigma", each => each.Sigma)!.Value,
            method,
            ratio?.LossRatios?.GetValueOrDefault(line.Name)
                ?? [.. Enumerable.Repeat(ratio?.LossRatio ?? double.NaN, grid.Origins.Count)],
            earned);
    }

    private static bool Covers(Selection selection, ClaimLine line) => (selection.Line ?? line.Name) == line.Name;

    private static bool HasIncurred(ClaimLine line) => line.CaseReserves.Count > 0 || line.AreIncurred;

    private static bool IsPast(Observation cell) => cell.IsIncrement || cell.IsMissing;

    private static IReadOnlyList<int> Found(
        IReadOnlyList<int> found, string kind, string label, IReadOnlyList<string> labels) =>
        found.Count > 0
            ? found
            : throw Refusal(
                "unknown-period", $"There is no {kind} '{label}'. Name one from {labels[0]} to {labels[^1]}.");

    private static InputException RefusalOf(ClaimLine line, Message error) =>
        InputException.Of(error.About(line.Name, null));

    private DevelopmentBasis Basis(ClaimLine line) => Chosen(line, "basis", each => each.Basis)!.Value;

    private DevelopmentMethod Method(ClaimLine line) => Chosen(line, "method", each => each.Method)!.Value;

    private bool TakesLossRatio(ClaimLine line) =>
        Method(line) is DevelopmentMethod.BornhuetterFerguson or DevelopmentMethod.Benktander;

    private double Factor(ClaimLine line, int development)
    {
        double[] Own(Selection each) =>
            [.. each.Factors.Where(own => Development(own.Development) == development).Select(own => own.Factor)];
        Wording what = $"The factor from development {grid.Developments[development - 1]}";
        return Own(Choose(line, what, each => Own(each) is [var factor, ..] ? factor : null)!)[0];
    }

    /// <summary>An option's value for a line, or else its default.</summary>
    private T? Chosen<T>(ClaimLine line, string option, Func<Selection, T?> value) where T : struct =>
        value(Choose(line, $"{Option(option)}", each => value(each)) ?? Selection.Defaults);

    /// <summary>The selection that settles something for a line: its own, or else one for all lines.</summary>
    private Selection? Choose(ClaimLine line, Wording what, Func<Selection, object?> value)
    {
        var given = all.FindAll(each => Covers(each, line) && value(each) is not null);
        var nearest = given.FindAll(each => each.Line is not null) is [_, ..] own ? own : given;
        return nearest.DistinctBy(value).Count() > 1
            ? throw Refusal(
                "repeated-option",
                $"{what} is given more than once for {(nearest[0].Line is null ? "all lines" : $"'{line.Name}'")}. "
                + $"Give it once for all lines, or as LINE:VALUE for one.")
            : nearest.FirstOrDefault();
    }

    private string LineNamed(string text)
    {
        var names = lines.Select(line => line.Name).ToList();
        return names.Contains(text) ? text
            : names.FindAll(name => Phrase.Same(name, text)) is [var only] ? only
            : throw Refusal(
                "unknown-line",
                $"There is no line '{text}'. Name one of {Figures.List(names.Select(name => $"'{name}'"))}.");
    }

    private int Development(string label) =>
        Found(calendar.FindDevelopments(label), "development", label, grid.Developments)[0];

    private IEnumerable<int> Places((string Origin, string Development) cell) =>
        Found(calendar.FindOrigins(cell.Origin), "origin", cell.Origin, grid.Origins)
            .Select(i => grid.Place(i, Development(cell.Development)));

    private void CheckPeriods(Selection each)
    {
        if (each.LossRatioColumn is not null)
        {
            throw Refusal(
                "unread-column", $"The column '{each.LossRatioColumn}' has not been read. Call DevelopOptions.Read.");
        }

        if (each.LossRatios?.Values.Any(ratios => ratios.Count != grid.Origins.Count) == true)
        {
            throw Refusal(
                "wrong-length",
                $"A line needs a loss ratio for each of the {grid.Origins.Count} origins, or NaN where it is unknown.");
        }

        if (each.Factors.DistinctBy(own => Development(own.Development)).Count() < each.Factors.Count)
            throw Refusal("repeated-option", $"A development is given two factors. Give it one.");
    }

    /// <summary>A selection that could change no line must not pass for one that was heeded.</summary>
    private void CheckApplies(Selection each)
    {
        var covered = lines.Where(line => Covers(each, line));
        var whose = each.Line is null ? Wording.None : Wording.Of($" in '{each.Line}'");
        InputException Idle(Wording cause) => InputException.Of(Error("idle-option", cause).About(each.Line, null));

        if (each.Basis == DevelopmentBasis.Incurred && !covered.Any(HasIncurred))
            throw Idle($"There are no incurred amounts{whose}. Pass {Option("incurred")} or {Option("outstanding")}.");
        if ((each.LossRatio ?? (object?)each.LossRatios) is not null && !lines.Any(TakesLossRatio))
        {
            throw Idle(
                $"{Option("loss_ratio")} is for {Option("method", "bornhuetter-ferguson")} or benktander. Add one.");
        }

        foreach (var (label, _) in each.Factors)
        {
            if (covered.All(line => Development(label) >= CumulativeRowModule.developments(grid, line)))
                throw Idle($"No development follows {label}{whose}. For a tail, give {Option("tail_factor")}.");
        }

        foreach (var cell in each.Drop)
        {
            var next = Places(cell).Where(place => grid.DevelopmentAt(place) < grid.Developments.Count).ToList();
            if (!covered.Any(line => next.Exists(place => IsPast(line.Cells[place + 1]))))
            {
                throw Idle($"There is no link ratio from origin {cell.Origin}, development {cell.Development}{whose}. "
                    + $"{Option("drop")} names the earlier of a ratio's two cells.");
            }
        }
    }
}
