using AutoBalance.Core;
using AutoBalance.Core.Developments;
using AutoBalance.Files;

namespace AutoBalance.Developments;

/// <summary>Settles how one line is developed. Its own selections prevail over those for all lines.</summary>
internal sealed class LineChoices
{
    private readonly NamedPeriods periods;
    private readonly ClaimLine line;
    private readonly List<Selection> selections;

    /// <param name="periods">The claims' periods.</param>
    /// <param name="line">The line.</param>
    /// <param name="selections">Those that are for it, or for all lines, in the user's order.</param>
    /// <param name="given">Factors from elsewhere.</param>
    /// <exception cref="InputException">The selections conflict, or an estimate lacks what it needs.</exception>
    public LineChoices(NamedPeriods periods, ClaimLine line, List<Selection> selections, GivenFactors given)
    {
        (this.periods, this.line, this.selections) = (periods, line, selections);
        var (grid, method) = (periods.Grid, Chosen("method", each => each.Method)!.Value);
        var basis = Chosen("basis", each => each.Basis)!.Value;
        var selected = selections.SelectMany(each => each.Select)
            .Select(each => new SelectedEstimate(periods.Range(each.Origins), Parse(each.Estimate))).ToArray();
        var usual = Technique.NewDeveloped(basis, method);
        Techniques = CumulativeRowModule.origins(grid, line)
            .SelectMany(i => SelectedEstimate.For(selected, usual, grid, i).Techniques).Distinct().ToList();

        // The user's own factors are for the basis, so that follows the estimates if they leave no doubt.
        if (!selections.Exists(each => each.Basis is not null)
            && Techniques.OfType<Technique.Developed>().Select(each => each.basis).Distinct().ToList() is [var only])
        {
            basis = only;
        }

        var tail = Choose($"A tail", each => each.Tail ?? (object?)each.TailFactor);
        var ratio = Choose($"{Option("loss_ratio")}", each => each.LossRatio ?? (object?)each.LossRatios);
        CheckInputs(usual, ratio is not null);

        // A line with one basis keeps its factors as the paid ones, which apply to the cells as they are.
        var hasBoth = line.CaseReserves.Count > 0 && !line.AreIncurred;
        var sole = line.AreIncurred ? DevelopmentBasis.Incurred : DevelopmentBasis.Paid;
        basis = hasBoth ? basis : sole;
        OwnFactors Own(DevelopmentBasis of)
        {
            var incurred = Chosen("incurred_tail_factor", each => each.IncurredTailFactor);
            var tailFactor = of == DevelopmentBasis.Incurred && incurred is not null ? incurred
                : of == basis ? tail?.TailFactor
                : null;
            var factors =
                given.Of(line, stated => (stated ?? basis) == of, withTail: tailFactor is null && tail?.Tail is null);
            foreach (var j in of == basis ? OwnDevelopments() : [])
                factors[j] = Factor(j);
            return new(factors, tailFactor ?? 1);
        }

        Choices = new(
            hasBoth ? basis : DevelopmentBasis.Paid,
            method,
            selected,
            Chosen("average", each => each.Average)!.Value,
            Chosen("last", each => each.Last) ?? int.MaxValue,
            Chosen("drop_extremes", each => each.DropExtremes) ?? false,
            [.. selections.SelectMany(periods.Dropped).SelectMany(dropped => dropped.Rules)],
            Own(hasBoth ? DevelopmentBasis.Paid : sole),
            hasBoth ? Own(DevelopmentBasis.Incurred) : new(new Dictionary<int, double>(), 1),
            tail?.Tail ?? 0,
            Chosen("sigma", each => each.Sigma)!.Value,
            ratio?.LossRatios?.GetValueOrDefault(line.Name)
                ?? [.. Enumerable.Repeat(ratio?.LossRatio ?? double.NaN, grid.Origins.Count)],
            earned: 1);
    }

    /// <summary>The choices, for all of the last origin's claims.</summary>
    public Choices Choices { get; }

    /// <summary>All that some origin's estimate rests on.</summary>
    public IReadOnlyList<Technique> Techniques { get; }

    public bool UsesExposure => Techniques.Any(technique => technique.NeedsExposure);

    public bool TakesLossRatio => Techniques.Any(technique => technique.NeedsLossRatio);

    /// <exception cref="InputException">The text is not an estimate.</exception>
    public static Blend Parse(string estimate) =>
        BlendModule.parse(estimate) is var blend && blend.IsOk
            ? blend.ResultValue
            : throw InputException.Of(blend.ErrorValue);

    private void CheckInputs(Technique usual, bool hasLossRatio)
    {
        foreach (var technique in Techniques)
        {
            var chosen = technique.Equals(usual)
                ? Option("method", Figures.Name(((Technique.Developed)usual).method))
                : Option("select", technique.Name);
            var lack = technique.NeedsExposure && line.Exposure.Count == 0
                ? Error("no-exposure", $"{chosen} needs {Option("exposure")}, and '{line.Name}' has none.")
                : technique.NeedsLossRatio && !hasLossRatio
                ? Error(
                    "no-loss-ratio",
                    $"{chosen} needs {Option("loss_ratio")} for '{line.Name}'. {Option("method", "cape-cod")} "
                    + $"estimates one from the claims.")
                : null;
            if (lack is not null)
                throw InputException.Of(lack.About(line.Name, null));
        }
    }

    private IEnumerable<int> OwnDevelopments() => selections.SelectMany(each => each.Factors)
        .Select(own => periods.Development(own.Development))
        .Where(j => j < CumulativeRowModule.developments(periods.Grid, line));

    private double Factor(int development)
    {
        double? Own(Selection each) => each.Factors.Where(own => periods.Development(own.Development) == development)
            .Select(own => (double?)own.Factor).FirstOrDefault();
        Wording what = $"The factor from development {periods.Grid.Developments[development - 1]}";
        return Own(Choose(what, each => Own(each))!)!.Value;
    }

    /// <summary>An option's value, or else its default.</summary>
    private T? Chosen<T>(string option, Func<Selection, T?> value) where T : struct =>
        value(Choose($"{Option(option)}", each => value(each)) ?? Selection.Defaults);

    /// <summary>The selection that settles something: the line's own, or else one for all lines.</summary>
    private Selection? Choose(Wording what, Func<Selection, object?> value)
    {
        var given = selections.FindAll(each => value(each) is not null);
        var nearest = given.FindAll(each => each.Line is not null) is [_, ..] own ? own : given;
        return nearest.DistinctBy(value).Count() > 1
            ? throw Refusal(
                "repeated-option",
                $"{what} is given more than once for {(nearest[0].Line is null ? "all lines" : $"'{line.Name}'")}. "
                + $"Give it once for all lines, or as LINE:VALUE for one.")
            : nearest.FirstOrDefault();
    }
}
