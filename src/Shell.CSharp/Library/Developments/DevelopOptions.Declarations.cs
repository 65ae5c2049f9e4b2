using AutoBalance.Core;
using AutoBalance.Developments;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance;

public sealed partial record DevelopOptions
{
    private static readonly Takes<double> TailFactor = Takes.Number(
        "F", "a factor above 0.5 and below 50, such as 1.05 for a tail of 5%", FactorChecks.IsPlausible);

    private static readonly Takes<Selection> Ratios = new(
        OptionKind.Cell, "ORIGIN:DEV|calendar=PERIOD|origin=PERIOD",
        "ORIGIN:DEV, such as 2020:12, or calendar=PERIOD or origin=PERIOD",
        text => (
            text.Split('=', StringSplitOptions.TrimEntries), text.Split(':', StringSplitOptions.TrimEntries)) switch
        {
            ([var kind, [_, ..] period], _) when Phrase.Same(kind, "calendar") => new() { DropCalendars = [period] },
            ([var kind, [_, ..] origin], _) when Phrase.Same(kind, "origin") => new() { DropOrigins = [origin] },
            ([_], [[_, ..] origin, [_, ..] development]) => new() { Drop = [(origin, development)] },
            _ => throw new FormatException(),
        });

    private static readonly Takes<(string, string)> Estimate = new(
        OptionKind.Pair, "ORIGINS=ESTIMATE", "ORIGINS=ESTIMATE, such as 'last 2=incurred-bornhuetter-ferguson'",
        text => text.Split('=', StringSplitOptions.TrimEntries) is [[_, ..] origins, [_, ..] estimate]
            ? (origins, LineChoices.Parse(estimate).Name)
            : throw new FormatException());

    private static readonly Takes<(string, double Factor)> OwnFactor = new(
        OptionKind.Pair, "DEV=F", "DEV=F with a factor above 0, such as 12=1.85",
        text => text.Split('=') is [[_, ..] development, var factor]
            ? (development.Trim(), Takes.ToNumber(factor))
            : throw new FormatException())
    {
        Accepts = own => own.Factor is > 0 and < double.PositiveInfinity,
    };

    /// <summary>A number, a percentage, or the name of a column.</summary>
    private static readonly Takes<object> LossRatio = new(
        OptionKind.Text, "R|COL", "a column, or a number of 0 or more, such as 0.7 or 70%",
        text => Takes.IsNumber(text, out var ratio) ? ratio
            : text.TrimEnd() is [.. var number, '%'] && Takes.IsNumber(number, out var percent) ? percent / 100
            : text.Any(char.IsLetter) ? text
            : throw new FormatException())
    {
        Accepts = value => value is string or double and >= 0.0 and < double.PositiveInfinity,
    };

    /// <summary>The options as front ends offer them.</summary>
    public static OptionSet<DevelopOptions> Declarations { get; } = new OptionSet<DevelopOptions>(new())
        .Select("select", Estimate,
            $"The estimate for some origins (2020, A..B, A.., ..B or last N): paid- or incurred- and a method, "
            + $"expected-loss-ratio, an ultimate, or a sum such as '0.5 paid-chain-ladder + 0.5 12000'.",
            chosen => new() { Select = [chosen] }, _ => [])
        .Select("average", Takes.Choice<LinkAverage>(), $"How ratios are averaged.",
            average => new() { Average = average }, each => [each.Average])
        .Select("last", Takes.Integer("N", 1, int.MaxValue) with { Expected = "1 or more ratios, such as 5" },
            $"Use only the latest N ratios of each development.",
            last => new() { Last = last }, each => [each.Last])
        .Select("drop_extremes", Takes.Switch,
            $"Of the ratios that {Option("last")} keeps, drop the highest and the lowest.",
            _ => new() { DropExtremes = true }, _ => [])
        .Select(
            "drop", Ratios, $"Drop the ratio from a cell to the next, those that end on a diagonal, or an origin's.",
            dropped => dropped, _ => [])
        .Select("factor", OwnFactor, $"Your own factor from that development to the next.",
            own => new() { Factors = [own] }, each => [.. each.Factors])
        .Add("factors", Takes.Text("FILE", OptionKind.Table),
            $"Take factors from a file (development, factor, and perhaps line and basis), such as develop writes.",
            (options, path) => options with { Factors = FactorFile.Read(path) })
        .Select("tail",
            Takes.Integer("N", 0, FitOptions.MaxTail) with
            {
                Expected = $"a whole number of periods up to {FitOptions.MaxTail}",
                Hint = $" {Option("tail_factor")} takes a factor.",
            },
            $"Run the factors on for N more development periods, as fit does.",
            periods => new() { Tail = periods }, each => [each.Tail])
        .Select("tail_factor", TailFactor, $"Your own factor from the last development to ultimate.",
            factor => new() { TailFactor = factor }, each => [each.TailFactor])
        .Select("incurred_tail_factor", TailFactor, $"The same for incurred claims, whatever the {Option("basis")}.",
            factor => new() { IncurredTailFactor = factor }, each => [each.IncurredTailFactor])
        .Select("sigma", Takes.Choice<SigmaRule>(), $"The rule for a development with one ratio.",
            rule => new() { Sigma = rule }, each => [each.Sigma])
        .Select("basis", Takes.Choice<DevelopmentBasis>(), $"What is developed. The reserve is the ultimate less paid.",
            basis => new() { Basis = basis }, each => [each.Basis])
        .Select("method", Takes.Choice<DevelopmentMethod>() with { Placeholder = "NAME" },
            $"chain-ladder, or with {Option("exposure")}, bornhuetter-ferguson, cape-cod or benktander.",
            method => new() { Method = method }, each => [each.Method])
        .Select("loss_ratio", LossRatio,
            $"The expected ultimate over the exposure, or a column that has each origin's.",
            value => new() { LossRatio = value as double?, LossRatioColumn = value as string },
            each => [each.LossRatio, .. each.KnownLossRatios])
        .Add("by_origin", Takes.Text("FILE", OptionKind.Table),
            $"A table by origin, and perhaps by line, in which {Option("exposure")} and {Option("loss_ratio")} may "
            + $"name "
            + $"columns.",
            (options, path) => options with { ByOrigin = path })
        .Add("earned", FitOptions.EarnedShare, FitOptions.EarnedHelp,
            (options, earned) => options with { Earned = earned })
        .Rule(options => options.Selections.Select(Conflict).FirstOrDefault(conflict => conflict is not null));

    private static Message? Conflict(Selection selection) => selection switch
    {
        { Tail: not null, TailFactor: not null } =>
            Error("conflicting-options", $"Give {Option("tail")} or {Option("tail_factor")}, not both."),
        { LossRatio: not null, LossRatios: not null } =>
            Error("conflicting-options", $"Give one loss ratio or one for each origin, not both."),
        _ => null,
    };
}

file static class SelectionDeclarations
{
    /// <summary>
    /// Declares an option each of whose values is a <see cref="Selection"/>, for one line or for all.
    /// </summary>
    public static OptionSet<DevelopOptions> Select<T>(
        this OptionSet<DevelopOptions> set, string name, Takes<T> takes, Wording help, Func<T, Selection> make,
        Func<Selection, object?[]> get) => set.AddByLine(
            name, takes, help,
            (options, line, value) =>
                options with { Selections = [.. options.Selections, make(value) with { Line = line }] },
            options => options.Selections.SelectMany(get),
            byDefault: get(Selection.Defaults).FirstOrDefault());
}
