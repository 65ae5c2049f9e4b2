using AutoBalance.Core;
using AutoBalance.Core.Developments;
using AutoBalance.Files;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.Developments;

/// <summary>A user's selections, checked against the claims and settled for each line.</summary>
internal sealed class Selections
{
    private readonly Grid grid;
    private readonly NamedPeriods periods;
    private readonly IReadOnlyList<ClaimLine> lines;

    /// <exception cref="InputException">
    /// A selection names what the claims do not have, or lacks what it needs.
    /// </exception>
    public Selections(Claims claims, DevelopOptions options)
    {
        (grid, periods, lines) = (claims.Grid, new(claims.Calendar), claims.Lines);
        var all = options.Selections
            .Select(each => each.Line is null ? each : each with { Line = LineNamed(each.Line) }).ToList();
        all.ForEach(CheckPeriods);
        all.ForEach(CheckApplies);

        var given = new GivenFactors(claims, options.Factors);
        OfLines = lines.ToDictionary(
            line => line.Name, line => new LineChoices(periods, line, all.FindAll(each => Covers(each, line)), given));
        Warnings = [.. given.Warnings(), .. OfLossRatios(all), .. DevelopedAsPaid(), .. OfLargeClaims()];
    }

    /// <summary>By the lines' names.</summary>
    public IReadOnlyDictionary<string, LineChoices> OfLines { get; }

    public IReadOnlyList<Message> Warnings { get; }

    private static bool Covers(Selection selection, ClaimLine line) => (selection.Line ?? line.Name) == line.Name;

    private static bool HasIncurred(ClaimLine line) => line.CaseReserves.Count > 0 || line.AreIncurred;

    private static bool IsIncurred(Technique technique) =>
        technique is Technique.Developed { basis: DevelopmentBasis.Incurred };

    private IEnumerable<Message> DevelopedAsPaid()
    {
        var paid = lines.Where(line => !HasIncurred(line) && OfLines[line.Name].Techniques.Any(IsIncurred))
            .Select(line => line.Name).ToList();
        if (paid.Count > 0)
        {
            yield return Warning(
                "developed-as-paid",
                $"There are no incurred amounts for {Figures.Quoted(paid)}, so payments are developed there.")
                .About(paid);
        }
    }

    private IEnumerable<Message> OfLargeClaims() =>
        from line in lines
        where line.LargeClaims is not null && OfLines[line.Name].TakesLossRatio
        select Warning(
            "loss-ratio-without-large-claims",
            $"'{line.Name}' has its large claims added to what its {Option("loss_ratio")} gives. If that ratio "
            + $"includes them, lower it.").About(line.Name, null);

    /// <summary>With exposure, a loss ratio that no selected estimate takes still gives estimates to compare.</summary>
    private IEnumerable<Message> OfLossRatios(List<Selection> all)
    {
        if (!all.Exists(each => (each.LossRatio ?? (object?)each.LossRatios) is not null)
            || OfLines.Values.Any(line => line.TakesLossRatio))
        {
            return [];
        }

        Wording use = $"{Option("loss_ratio")} is for {Option("method", "bornhuetter-ferguson")} or benktander";
        return lines.Any(line => line.Exposure.Count > 0)
            ? [Warning("idle-option", $"{use}, or for an estimate in {Option("select")}. It moves no reserve here.")]
            : throw Refusal("idle-option", $"{use}. Add one.");
    }

    private string LineNamed(string text)
    {
        var names = lines.Select(line => line.Name).ToList();
        return names.Contains(text) ? text
            : names.FindAll(name => Phrase.Same(name, text)) is [var only] ? only
            : throw Refusal("unknown-line", $"There is no line '{text}'. Name one of {Figures.Quoted(names)}.");
    }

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

        if (each.Factors.DistinctBy(own => periods.Development(own.Development)).Count() < each.Factors.Count)
            throw Refusal("repeated-option", $"A development is given two factors. Give it one.");
    }

    /// <summary>A selection that could change no line must not pass for one that was heeded.</summary>
    private void CheckApplies(Selection each)
    {
        var covered = lines.Where(line => Covers(each, line)).ToList();
        var whose = each.Line is null ? Wording.None : Wording.Of($" in '{each.Line}'");
        InputException Idle(string option, Wording cause) =>
            InputException.Of(Error("idle-option", cause).About(each.Line, null).MendedBy([option]));

        var estimates = each.Select.Select(chosen => (chosen, LineChoices.Parse(chosen.Estimate).Techniques)).ToList();
        var incurred = each.Basis == DevelopmentBasis.Incurred ? "basis"
            : each.IncurredTailFactor is not null ? "incurred_tail_factor"
            : estimates.Exists(estimate => estimate.Techniques.Any(IsIncurred)) ? "select"
            : null;
        if (incurred is not null && !covered.Exists(HasIncurred))
        {
            throw Idle(
                incurred,
                $"There are no incurred amounts{whose}. Pass {Option("incurred")} or {Option("outstanding")}.");
        }

        foreach (var ((origins, estimate), techniques) in estimates)
        {
            var range = periods.Range(origins);
            var count = covered.Sum(line => CumulativeRowModule.origins(grid, line).Count(i => range.Holds(grid, i)));
            if (count == 0)
                throw Idle("select", $"There are no claims of the origins {origins}{whose}. Name others.");
            if (covered.Count > 1 && techniques.Any(technique => technique.IsOwn))
                throw Idle("select", $"An ultimate of your own is for one line. Write LINE:{origins}={estimate}.");
        }

        foreach (var (label, _) in each.Factors)
        {
            if (covered.TrueForAll(line => periods.Development(label) >= CumulativeRowModule.developments(grid, line)))
            {
                throw Idle(
                    "factor", $"No development follows {label}{whose}. For a tail, give {Option("tail_factor")}.");
            }
        }

        foreach (var (what, rules) in periods.Dropped(each))
        {
            bool Ends(Observation cell, int place) =>
                (cell.IsIncrement || cell.IsMissing) && grid.DevelopmentAt(place) > 1
                && rules.Exists(rule => rule.Holds(grid, grid.OriginAt(place), grid.DevelopmentAt(place) - 1));
            if (!covered.Exists(line => line.Cells.Where(Ends).Any()))
            {
                var mend = each.Drop.Count > 0
                    ? Wording.Of($"{Option("drop")} names the earlier of a ratio's two cells.")
                    : $"Name another.";
                throw Idle("drop", $"There is no link ratio {what}{whose}. {mend}");
            }
        }
    }
}
