using AutoBalance.Core;
using AutoBalance.Core.Trends;

namespace AutoBalance;

public sealed partial record FitOptions
{
    /// <summary>A hundred years of months.</summary>
    internal const int MaxTail = 1200;

    internal static readonly Takes<Earned> EarnedShare =
        new(OptionKind.Number, "time|SHARE", "time, or a share above 0 and at most 1, such as 0.25", text =>
            text.Equals("time", StringComparison.OrdinalIgnoreCase) ? Core.Earned.Time
            : Takes.ToNumber(text) is var share && Core.Earned.IsShare(share) ? Core.Earned.OfShare(share)
            : throw new FormatException())
        {
            Choices = ["time"],
        };

    private const string ShockKinds = "any of umbrella:cell, umbrella:diagonal and array:diagonal";

    private static readonly Takes<double?> Powers =
        new(OptionKind.Number, "P|estimate", "a number, such as 1.5, or 'estimate'", text =>
            text.Equals("estimate", StringComparison.OrdinalIgnoreCase) ? null : Takes.ToNumber(text))
        {
            Choices = ["estimate"],
        };

    private static readonly Takes<int?> Periods = new(
        OptionKind.Integer, "N|auto", $"a whole number of periods from 0 to {MaxTail}, such as 10, or auto, or LINE:N",
        text => text.Equals("auto", StringComparison.OrdinalIgnoreCase) ? null : Takes.ToInteger<int>(text))
    {
        Accepts = periods => periods is null or >= 0 and <= MaxTail,
        Choices = ["auto"],
    };

    /// <summary>
    /// The options as front ends offer them. They are read beside those of <see cref="TriangleOptions"/>.
    /// </summary>
    public static OptionSet<FitOptions> Declarations { get; } = new OptionSet<FitOptions>(new())
        .Add("means", Takes.Choice<FitMeans>(),
            $"glm, the default for payments alone, is the chain ladder. trends lets speed and inflation move.",
            (options, means) => options with { Means = means }, options => options.ChosenMeans)
        .Add("trend_correlation", Takes.Number("R", "a number from 0 to 1", r => r is >= 0 and <= 1),
            $"For trends, the correlation between the lines' mean surfaces.",
            (options, r) => options with { TrendCorrelation = r }, options => options.TrendCorrelation)
        .Add("priors", Takes.Text("FILE", OptionKind.Priors),
            $"For trends, a YAML or JSON map of the priors' volatilities, such as 'speed_walk: 0.02'.",
            (options, path) => options with { Priors = TrendPriors.Load(path) })
        .Add("benchmark", Takes.Text("MODEL", OptionKind.Model).PathByLine(),
            $"A trends fit of a similar book, whose patterns are the prior.",
            (options, given) => options with
            {
                Benchmarks = [.. options.Benchmarks, Benchmark.Load(given.Value, given.Line)],
            })
        .Add("inflation", Takes.Text("FILE", OptionKind.Prices),
            $"Fit trends in real terms, by past and future prices (period, index or yearly rate, and perhaps line).",
            (options, path) => options with { Inflation = PriceIndexFile.Read(path) })
        .AddByLine("tail", Periods,
            $"Run on for N more periods, or until few case reserves are open.",
            (options, line, periods) => options with { Tails = [.. options.Tails, new(periods, line)] },
            options => [options.Tail, .. options.Tails.Select(tail => tail.Periods)])
        .Add("exclude",
            new Takes<Exclusion>(OptionKind.Pair, "WHAT", "", Exclusion.Parse)
            {
                Repeats = true,
                ByLine = true,
                LineOf = exclusion => exclusion.Line,
            },
            $"Leave origin=X, calendar=X or cell=ORIGIN:DEV out of the fit.",
            (options, exclusion) => options with { Exclude = [.. options.Exclude, exclusion] })
        .Add("large_claims_cv", Takes.Number("CV", "a number from 0 to 5, such as 0.5", cv => cv is >= 0 and <= 5),
            $"The CV of what each origin's {Option("large_claims")} will still pay.",
            (options, cv) => options with { LargeClaimsCv = cv }, options => options.LargeClaimsCv)
        .Add("power", Powers, $"The GLM's Tweedie power, or 'estimate'. At 1 it is the chain ladder.",
            (options, power) => options with { Power = power }, options => options.Power)
        .Add("shocks",
            new Takes<FitShocks>(OptionKind.List, "none|LIST", $"none, or {ShockKinds}", text =>
                Takes.Items(text).Select(ToShock).Aggregate(FitShocks.None, (all, shock) => all | shock)),
            $"The shocks to fit: {ShockKinds}; umbrella:cell,array:diagonal by default.",
            (options, shocks) => options with { Shocks = shocks })
        .Add("bands",
            new Takes<int[]>(OptionKind.List, "none|LIST", "none, or positions such as 1,3,6", text =>
                Array.ConvertAll(Takes.Items(text), Takes.ToInteger<int>)),
            $"Split diagonals after these developments, counted from 1; 1,3,6,10,... by default.",
            (options, bands) => options with { Bands = bands })
        .Add("earned", EarnedShare, EarnedHelp, (options, earned) => options with { Earned = earned })
        .Add("seed", SimulateOptions.Seeds, $"The seed of the trends model's chains, and of a back-test's replicates.",
            (options, seed) => options with { Seed = seed }, options => options.Seed)
        .Then((options, given) =>
            options.Strictly(Array.Exists(["incurred", "outstanding", "outstanding_movements"], given.Contains)));

    internal static Wording EarnedHelp =>
        $"Reserve only for this share of the last origin's claims; time is the share of its period that has passed.";

    /// <summary>
    /// A message for each option that this model of the means would ignore. Most are only warnings, so that existing
    /// callers of the library still work. <see cref="Strictly"/> makes them errors for front ends.
    /// </summary>
    internal IEnumerable<Message> Ignored(FitMeans means)
    {
        static Message OfTrends(string name) => Warning(
            "idle-option", $"{Option(name)} is for the trends model. Add {Option("means", "trends")}, or drop it.");

        var defaults = new FitOptions();
        if (means == FitMeans.Glm && TrendCorrelation != defaults.TrendCorrelation)
            yield return OfTrends("trend_correlation");
        if (means == FitMeans.Glm && Priors != defaults.Priors)
            yield return OfTrends("priors");
        if (means == FitMeans.Glm && Benchmarks.Count > 0)
            yield return OfTrends("benchmark").WithSeverity(Severity.Error);
        if (means == FitMeans.Glm && Inflation.Count > 0)
            yield return OfTrends("inflation").WithSeverity(Severity.Error);
        if (means == FitMeans.Trends && HasPower && Power != TrendModel.Power)
        {
            var power = Warning(
                "idle-option",
                $"The trends model has the power {TrendModel.Power}. Leave out {Option("power")}, or fit the GLM.");
            yield return Power == defaults.Power ? power : power.WithSeverity(Severity.Error);
        }
    }

    private static FitShocks ToShock(string text)
    {
        InputException Confounded(string effects) => Refusal(
            "confounded-shock",
            $"{Option("shocks", text)} cannot be fitted: such a shock cannot be told from the {effects}. "
            + $"Use umbrella:cell, umbrella:diagonal or array:diagonal.");

        return text.Split(':') switch
        {
            ["umbrella", "cell"] => FitShocks.UmbrellaCell,
            ["umbrella", "diagonal"] => FitShocks.UmbrellaDiagonal,
            ["array", "diagonal"] => FitShocks.ArrayDiagonal,
            [.., "row"] => throw Confounded("origin effects, which take up whatever an origin's cells share"),
            [.., "column"] => throw Confounded("development effects, which take up whatever a column's cells share"),
            [.., "whole"] => throw Confounded("level of the means, which takes up whatever all cells share"),
            ["array", "cell"] => throw Confounded("idiosyncratic part, which also hits one cell of one line"),
            _ => throw new FormatException(),
        };
    }

    /// <summary>
    /// For options that a user typed: chooses the model of the means now, and refuses any option that it would ignore.
    /// </summary>
    private FitOptions Strictly(bool hasCaseReserves) =>
        Ignored(MeansFor(hasCaseReserves)).Select(idle => idle.WithSeverity(Severity.Error)).ToList() is [_, ..] idle
            ? throw InputException.Of(idle)
            : this with { Means = MeansFor(hasCaseReserves) };
}
