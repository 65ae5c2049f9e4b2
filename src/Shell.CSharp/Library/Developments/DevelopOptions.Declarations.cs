using AutoBalance.Core;
using AutoBalance.Developments;

namespace AutoBalance;

public sealed partial record DevelopOptions
{
    private static readonly Takes<double> TailFactor = Takes.Number(
        "F", "a factor above 0.5 and below 50, such as 1.05 for a tail of 5%", OwnFactors.IsPlausible);

    private static readonly Takes<(string, string)> Ratio = new(
        OptionKind.Cell, "ORIGIN:DEV", "ORIGIN:DEV, such as 2020:12",
        text => text.Split(':', StringSplitOptions.TrimEntries) is [[_, ..] origin, [_, ..] development]
            ? (origin, development)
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
        .Select("average", Takes.Choice<LinkAverage>(), $"How ratios are averaged.",
            average => new() { Average = average }, each => [each.Average])
        .Select("last", Takes.Integer("N", 1, int.MaxValue) with { Expected = "1 or more ratios, such as 5" },
            $"Use only the latest N ratios of each development.",
            last => new() { Last = last }, each => [each.Last])
        .Select("drop_extremes", Takes.Switch,
            $"Of the ratios that {Option("last")} keeps, drop the highest and the lowest.",
            _ => new() { DropExtremes = true }, _ => [])
        .Select("drop", Ratio, $"Drop the ratio from that cell to the next.", cell => new() { Drop = [cell] }, _ => [])
        .Select("factor", OwnFactor, $"Your own factor from that development to the next.",
            own => new() { Factors = [own] }, each => [.. each.Factors])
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
