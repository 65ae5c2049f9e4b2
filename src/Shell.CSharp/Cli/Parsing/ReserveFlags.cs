using System.Collections.Immutable;
using System.CommandLine;
using AutoBalance.Core;

namespace AutoBalance.Cli.Parsing;

/// <summary>The flags that say how to find a reserve.</summary>
internal sealed class ReserveFlags
{
    private readonly Option<ImmutableArray<double>?> levels = Options.Parsed(
        "--levels", "LIST", "The levels of VaR and TVaR; 0.75,0.95,0.995 by default.",
        "numbers strictly between 0 and 1, such as 0.9,0.995", ParseLevels);

    private readonly Option<(ReserveGrouping Groups, bool WithinArrays)?> by = Options.Parsed(
        "--by", "array|origin|calendar|array,origin|array,calendar",
        "The groups to show and to allocate the TVaR to; array by default.",
        "one of array, origin, calendar, or array,origin or array,calendar", ParseGrouping);

    private readonly Option<ReserveHorizon?> horizon =
        Options.Horizon("one-year gives next year's payments plus the reserve then, and the capital.");

    private readonly Option<string?> discount = Options.Text(
        "--discount", "RATE|FILE",
        "Give present values, at an annual rate or at a file's spot rates (years, rate, and perhaps line).");

    private readonly Option<double?> costOfCapital = Options.Number(
        "--cost-of-capital", "RATE", "Give a risk margin at this annual rate.",
        "an annual rate from 0 to 1, such as 0.06 for 6%", rate => rate is >= 0 and < 1);

    private readonly Option<(double, double)?> taper = Options.Parsed<(double, double)>(
        "--taper", "FACTOR,FLOOR", "Weigh the risk margin's year t by the larger of FACTOR^t and FLOOR.",
        "two numbers between 0 and 1, such as 0.96,0.5",
        text => Numbers(text) is [> 0 and <= 1 and var factor, >= 0 and <= 1 and var floor] ? (factor, floor) : null);

    private readonly Option<double?> levelOf = Options.Number(
        "--level-of", "AMOUNT", "Give the probability that this amount is enough.",
        "an amount with no thousands separator, such as 250000", _ => true);

    private readonly Option<string?> booked = Options.Text(
        "--booked", "FILE", "Scale the model to a file's best estimates (line, reserve, and perhaps origin).");

    private readonly Option<Earned?> earned = EarnedFlag.Create();

    private readonly Option<ReserveMethod?> method = Options.Choice<ReserveMethod>(
        "--method",
        "By default bootstrap for a GLM and posterior for trends, which add estimation error; otherwise exact.");

    private readonly Option<long?> replicates = Options.Count(
        "-n", "N", "The replicates of a sampled method; 100000 by default, or 10000 above 2000 cells.",
        max: 1_000_000_000_000_000);

    private readonly Option<long?> seed = Options.Seed();

    public ReserveFlags(Command command)
    {
        Option[] all =
            [levels, by, horizon, discount, costOfCapital, taper, levelOf, booked, earned, method, replicates, seed];
        foreach (var option in all)
            command.Add(option);
    }

    public ReserveOptions Read(ParseResult parse) => new()
    {
        Levels = parse.GetValue(levels) ?? new ReserveOptions().Levels,
        By = parse.GetValue(by)?.Groups ?? ReserveGrouping.Array,
        WithinArrays = parse.GetValue(by)?.WithinArrays ?? false,
        Horizon = parse.GetValue(horizon) ?? ReserveHorizon.Ultimate,
        Discount = Rate(parse),
        Curves = CurvePath(parse) is { } curves ? CurveFile.ReadAll(curves) : [],
        CostOfCapital = parse.GetValue(costOfCapital),
        Taper = parse.GetValue(taper),
        LevelOf = parse.GetValue(levelOf),
        Booked = parse.GetValue(booked) is { } path ? BookedFile.Read(path) : [],
        Earned = parse.GetValue(earned),
        Method = parse.GetValue(method),
        Replicates = parse.GetValue(replicates),
        Seed = parse.GetValue(seed),
    };

    /// <summary>The files that the flags name, which no output may replace.</summary>
    public IEnumerable<string> Inputs(ParseResult parse) =>
        new[] { CurvePath(parse), parse.GetValue(booked) }.OfType<string>();

    private static double[] Numbers(string list) =>
        [.. list.Split(',').Select(text => Options.ToNumber(text) ?? double.NaN)];

    private static (ReserveGrouping, bool)? ParseGrouping(string text) =>
        text.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries).Order().ToArray() switch
        {
            ["array"] => (ReserveGrouping.Array, false),
            ["origin"] => (ReserveGrouping.Origin, false),
            ["calendar"] => (ReserveGrouping.Calendar, false),
            ["array", "origin"] => (ReserveGrouping.Origin, true),
            ["array", "calendar"] => (ReserveGrouping.Calendar, true),
            _ => null,
        };

    private static ImmutableArray<double>? ParseLevels(string text) =>
        Numbers(text).All(level => level is > 0 and < 1) ? [.. Numbers(text)] : default(ImmutableArray<double>?);

    /// <summary>What is not a number is a file, unless it is only a badly spelt rate.</summary>
    private string? CurvePath(ParseResult parse) =>
        parse.GetValue(discount) is { } text && Options.ToNumber(text) is null
        && (Path.Exists(text) || text == "-" || Path.GetExtension(text).Any(char.IsLetter))
            ? text
            : null;

    private double? Rate(ParseResult parse) => parse.GetValue(discount) is not { } text || CurvePath(parse) is not null
        ? null
        : Options.ToNumber(text) is > -1 and < 1 and var rate ? rate : throw new InputException(
            "--discount takes an annual rate between -1 and 1, such as 0.03 for 3%, or a file of spot rates, "
            + $"not '{text}'.");
}
