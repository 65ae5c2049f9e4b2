using AutoBalance.Core;

namespace AutoBalance;

public sealed partial record ReserveOptions
{
    /// <summary>Each level costs an inversion or a pass over the sample.</summary>
    private const int MaxLevels = 1000;

    private static readonly Takes<IReadOnlyList<double>> LevelList = new(
        OptionKind.List, "LIST", $"1 to {MaxLevels} numbers strictly between 0 and 1, such as 0.9,0.995", Numbers)
    {
        Accepts = levels => levels.Count is > 0 and <= MaxLevels && levels.All(level => level is > 0 and < 1),
    };

    private static readonly Takes<ReserveGrouping[]> Groupings = new(
        OptionKind.List, "array|origin|calendar|array,origin|array,calendar",
        "one of array, origin, calendar, or array,origin or array,calendar",
        text => Takes.Items(text).Select(Takes.Choice<ReserveGrouping>().Parse).Order().ToArray()
            is ([_] or [ReserveGrouping.Array, not ReserveGrouping.Array]) and var groupings
            ? groupings
            : throw new FormatException())
    {
        Accepts = groupings => Array.TrueForAll(groupings, Enum.IsDefined),
    };

    /// <summary>A rate or a path. What is not a number is a path, unless it is only a badly spelt rate.</summary>
    private static readonly Takes<object> RateOrFile = new(
        OptionKind.Curve, "RATE|FILE", "an annual rate between -1 and 1, such as 0.03 for 3%, or a file of spot rates",
        text => Takes.IsNumber(text, out var rate) ? rate
            : Path.Exists(text) || text == "-" || Path.GetExtension(text).Any(char.IsLetter) ? text
            : throw new FormatException())
    {
        Accepts = value => value is string or double and > -1.0 and < 1.0,
    };

    /// <summary>The same, perhaps after LINE:. A path may have colons of its own, as C:\curve.csv has.</summary>
    private static readonly Takes<(double, double)> Tapers = new(
        OptionKind.List, "FACTOR,FLOOR", "two numbers between 0 and 1, such as 0.96,0.5",
        text => Numbers(text) is [var factor, var floor] ? (factor, floor) : throw new FormatException())
    {
        Accepts = taper => taper is ( > 0 and <= 1, >= 0 and <= 1),
    };

    /// <summary>The options as front ends offer them.</summary>
    public static OptionSet<ReserveOptions> Declarations { get; } = new OptionSet<ReserveOptions>(new())
        .Add("levels", LevelList, $"The levels of VaR and TVaR.",
            (options, levels) => options with { Levels = levels }, options => options.Levels)
        .Add("by", Groupings, $"The groups to show and to allocate the TVaR to.",
            (options, by) => options with { By = by[^1], WithinArrays = by.Length > 1 },
            options => new[] { options.By })
        .Add("horizon", Takes.Choice<ReserveHorizon>(),
            $"one-year gives next year's payments plus the reserve then, and the capital.",
            (options, horizon) => options with { Horizon = horizon }, options => options.Horizon)
        .Add("discount", RateOrFile,
            $"Give present values, at an annual rate or at a file's spot rates (years, rate, and perhaps line).",
            (options, value) => value is string path
                ? options with { Curves = CurveFile.ReadAll(path) }
                : options with { Discount = (double)value },
            options => options.Discount)
        .Add("excess_inflation", RateOrFile.PathByLine(),
            $"Add inflation beyond the model's, at a yearly rate or a file's spot rates (years, rate, perhaps line).",
            (options, given) => options with
            {
                ExcessInflation =
                [
                    .. options.ExcessInflation,
                    .. given.Value is string path
                        ? AutoBalance.ExcessInflation.Read(path, given.Line)
                        : [new((double)given.Value, given.Line)],
                ],
            })
        .Add("cost_of_capital",
            Takes.Number("RATE", "an annual rate from 0 to 1, such as 0.06 for 6%", rate => rate is >= 0 and < 1),
            $"Give a risk margin at this annual rate.",
            (options, rate) => options with { CostOfCapital = rate }, options => options.CostOfCapital)
        .Add("taper", Tapers, $"Weigh the risk margin's year t by the larger of FACTOR^t and FLOOR.",
            (options, taper) => options with { Taper = taper }, options => options.Taper)
        .Add("level_of", Takes.Number("AMOUNT", "an amount with no thousands separator, such as 250000", _ => true),
            $"Give the probability that this amount is enough.",
            (options, amount) => options with { LevelOf = amount }, options => options.LevelOf)
        .Add("booked", Takes.Text("FILE", OptionKind.Reserves),
            $"Scale the model to a file's best estimates (line, reserve, and perhaps origin).",
            (options, path) => options with { Booked = BookedFile.Read(path) })
        .Add("earned", FitOptions.EarnedShare, FitOptions.EarnedHelp,
            (options, earned) => options with { Earned = earned })
        .Add("method", Takes.Choice<ReserveMethod>(),
            $"By default bootstrap for a GLM and posterior for trends, which add estimation error; otherwise exact.",
            (options, method) => options with { Method = method }, options => options.Method)
        .Add("n", SimulateOptions.Count,
            $"The replicates of a sampled method; {SmallModelReplicates} by default, or {LargeModelReplicates} above "
            + $"{SmallModelCells} cells.",
            (options, n) => options with { Replicates = n })
        .Add("seed", SimulateOptions.Seeds, $"The seed. Without it one is drawn and reported.",
            (options, seed) => options with { Seed = seed })
        .Rule(Conflict);

    private static double[] Numbers(string list) => Array.ConvertAll(list.Split(','), Takes.ToNumber);

    private static Message? Conflict(ReserveOptions options) => options switch
    {
        { Discount: not null, AllCurves.Count: > 0 } =>
            Error("conflicting-options", $"Give a discount rate or a curve, but not both."),
        _ when options.ExcessInflation.Any(each => each.Rate is { } rate && !RateOrFile.Accepts(rate)) =>
            Error("bad-value", $"{Option("excess_inflation")} takes {RateOrFile.Expected}."),
        { Taper: not null, CostOfCapital: null } =>
            Error("missing-option", $"A taper belongs to a risk margin. Give a cost of capital too.")
                .MendedBy(["taper", "cost_of_capital"]),
        { KeepReplicates: true, Method: ReserveMethod.Exact } => Error(
            "conflicting-options",
            $"The exact method has no replicates to save. Use {Option("method", "simulation")}, or leave the method to "
            + $"its default."),
        _ => null,
    };
}
