using System.Collections.Immutable;
using System.CommandLine;

namespace AutoBalance.Cli.Parsing;

/// <summary>The flags that say how to find a reserve.</summary>
internal sealed class ReserveFlags
{
    private readonly Option<ImmutableArray<double>?> levels = Options.Parsed(
        "--levels", "LIST", "The levels of VaR and TVaR; 0.75,0.95,0.995 by default.",
        "numbers strictly between 0 and 1, such as 0.9,0.995", ParseLevels);

    private readonly Option<ReserveGrouping?> by = Options.Choice<ReserveGrouping>(
        "--by", "The groups to show and to allocate the TVaR to; array by default.");

    private readonly Option<double?> discount = Options.Number(
        "--discount", "RATE", "Give present values at this annual rate, with payments in mid-period.",
        "an annual rate between -1 and 1, such as 0.03 for 3%", rate => rate is > -1 and < 1);

    private readonly Option<ReserveMethod?> method = Options.Choice<ReserveMethod>(
        "--method", "By default bootstrap, which adds estimation error, for a fitted model; otherwise exact.");

    private readonly Option<long?> replicates = Options.Count(
        "-n", "N", "The replicates of a simulation or bootstrap; 100000 by default, or 10000 above 2000 cells.",
        max: 1_000_000_000_000_000);

    private readonly Option<long?> seed = Options.Seed();

    public ReserveFlags(Command command)
    {
        foreach (var option in new Option[] { levels, by, discount, method, replicates, seed })
            command.Add(option);
    }

    public ReserveOptions Read(ParseResult parse) => new()
    {
        Levels = parse.GetValue(levels) ?? new ReserveOptions().Levels,
        By = parse.GetValue(by) ?? ReserveGrouping.Array,
        Discount = parse.GetValue(discount),
        Method = parse.GetValue(method),
        Replicates = parse.GetValue(replicates),
        Seed = parse.GetValue(seed),
    };

    private static ImmutableArray<double>? ParseLevels(string text)
    {
        var levels = text.Split(',').Select(level => Options.ToNumber(level) ?? 0).ToImmutableArray();
        return levels.All(level => level is > 0 and < 1) ? levels : default(ImmutableArray<double>?);
    }
}
