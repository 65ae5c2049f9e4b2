using System.CommandLine;
using AutoBalance.Core;

namespace AutoBalance.Cli.Parsing;

/// <summary>The flags that say what to fit.</summary>
internal sealed class FitFlags
{
    private const string Estimate = "estimate";

    private readonly Option<FitMeans?> means = Options.Choice<FitMeans>(
        "--means", "glm, the default for payments alone, is the chain ladder. trends lets speed and inflation move.");

    private readonly Option<double?> correlation = Options.Number(
        "--trend-correlation", "R", "For trends, the correlation between the lines' mean surfaces; 0.3 by default.",
        "a number from 0 to 1", r => r is >= 0 and <= 1);

    private readonly Option<string?> priors = Options.Text(
        "--priors", "FILE", "For trends, the priors' scales in YAML or JSON, such as 'inflation: 0.05'.");

    private readonly Option<string?> power = Options.Text(
        "--power", $"P|{Estimate}", "The GLM's Tweedie power, or 'estimate'. The default, 1, gives the chain ladder.");

    private readonly Option<string?> shocks = Options.Text(
        "--shocks", "none|LIST",
        "Any of umbrella:cell, umbrella:diagonal and array:diagonal; umbrella:cell,array:diagonal by default.");

    private readonly Option<string?> bands = Options.Text(
        "--bands", "none|LIST", "Split diagonals after these developments, counted from 1; 1,3,6,10,... by default.");

    private readonly Option<string[]> tail = new("--tail")
    {
        HelpName = "N|auto",
        Description = "Run on for N more periods, or until few case reserves are open. LINE:N is for one line.",
    };

    private readonly Option<string[]> exclude = new("--exclude")
    {
        HelpName = "WHAT",
        Description = "Leave origin=X, calendar=X or cell=ORIGIN:DEV out of the fit, or of one LINE:. Repeat it.",
    };

    private readonly Option<Earned?> earned = EarnedFlag.Create();

    public FitFlags(Command command)
    {
        foreach (var option in new Option[] { means, correlation, priors, tail, exclude, power, shocks, bands, earned })
            command.Add(option);
    }

    public FitOptions Read(ParseResult parse, TriangleOptions reading) => WithMeans(parse, reading, new()
    {
        Power = ToPower(parse.GetValue(power) ?? "1"),
        Shocks = parse.GetValue(shocks) is { } kinds ? ToShocks(kinds) : null,
        Bands = parse.GetValue(bands) is { } ends ? [.. Items(ends).Select(ToBand)] : null,
        Tails = [.. (parse.GetValue(tail) ?? []).Select(TailLength.Parse)],
        Exclude = [.. (parse.GetValue(exclude) ?? []).Select(Exclusion.Parse)],
        Earned = parse.GetValue(earned),
    });

    /// <summary>The files that the flags name, which no output may replace.</summary>
    public string[] Inputs(ParseResult parse) => parse.GetValue(priors) is { } path ? [path] : [];

    private FitOptions WithMeans(ParseResult parse, TriangleOptions reading, FitOptions options)
    {
        var hasCaseReserves = reading.Incurred.Count + reading.Outstanding.Count > 0;
        if (hasCaseReserves && parse.GetValue(means) == FitMeans.Glm)
            throw new InputException("The GLM makes no use of case reserves. Leave out --means, or leave them out.");

        if (!hasCaseReserves && parse.GetValue(means) != FitMeans.Trends)
        {
            var stray = Array.Find<Option>([correlation, priors], flag => parse.GetResult(flag) is not null);
            return stray is null
                ? options
                : throw new InputException($"{stray.Name} is for the trends model. Add --means trends, or drop it.");
        }

        if (parse.GetValue(power) is not null && options.Power != 1.5)
            throw new InputException("The trends model has the power 1.5. Leave out --power, or fit the GLM.");

        return options with
        {
            Means = FitMeans.Trends,
            TrendCorrelation = parse.GetValue(correlation) ?? options.TrendCorrelation,
            Priors = parse.GetValue(priors) is { } path ? TrendPriors.Load(path) : options.Priors,
        };
    }

    private static string[] Items(string list) =>
        list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries) switch
        {
            ["none"] => [],
            var items => items,
        };

    private static double? ToPower(string text) => text.Equals(Estimate, StringComparison.OrdinalIgnoreCase)
        ? null
        : Options.ToNumber(text)
            ?? throw new InputException($"--power takes a number, such as 1.5, or '{Estimate}', not '{text}'.");

    private static int ToBand(string text) =>
        (int?)Options.ToWhole(text, 0, int.MaxValue)
            ?? throw new InputException($"--bands takes none, or positions such as 1,3,6, not '{text}'.");

    private static FitShocks ToShocks(string list) =>
        Items(list).Select(ToShock).Aggregate(FitShocks.None, (all, shock) => all | shock);

    private static FitShocks ToShock(string text) => text.Split(':') switch
    {
        ["umbrella", "cell"] => FitShocks.UmbrellaCell,
        ["umbrella", "diagonal"] => FitShocks.UmbrellaDiagonal,
        ["array", "diagonal"] => FitShocks.ArrayDiagonal,
        [.., "row"] => throw Confounded(text, "origin effects, which take up whatever an origin's cells share"),
        [.., "column"] => throw Confounded(text, "development effects, which take up whatever a column's cells share"),
        [.., "whole"] => throw Confounded(text, "level of the means, which takes up whatever all cells share"),
        ["array", "cell"] => throw Confounded(text, "idiosyncratic part, which also hits one cell of one line"),
        _ => throw new InputException(
            $"--shocks takes none, or any of umbrella:cell, umbrella:diagonal and array:diagonal, not '{text}'."),
    };

    private static InputException Confounded(string shock, string effects) => new(
        $"--shocks {shock} cannot be fitted: such a shock cannot be told from the {effects}. "
        + "Use umbrella:cell, umbrella:diagonal or array:diagonal.");
}
