using AutoBalance.Core;

namespace AutoBalance;

/// <summary>What to simulate, and what to keep of it.</summary>
public sealed record SimulateOptions
{
    /// <summary>Below 2^53, so that a count is exact in JSON, Python and R.</summary>
    private const long MaxTyped = 1_000_000_000_000_000;

    /// <summary>A program may ask for more than can be typed, since it may stop reading them when it likes.</summary>
    internal static readonly Takes<long> Count = Takes.Integer("N", 1, long.MaxValue) with
    {
        Expected = $"a whole number from 1 to {MaxTyped}",
        Parse = text => Takes.ToInteger<long>(text) is <= MaxTyped and var n ? n : throw new FormatException(),
    };

    /// <summary>A program may set a negative seed, as it always could. A typed one is more likely a slip.</summary>
    internal static readonly Takes<long> Seeds = new(
        OptionKind.Integer, "S", $"a whole number from 0 to {long.MaxValue}",
        text => Takes.ToInteger<long>(text) is >= 0 and var seed ? seed : throw new FormatException());

    private static readonly Takes<(int K, int N)> Shards =
        new(OptionKind.Text, "K/N", "K/N with K from 1 to N, such as 2/8", text => text.Split('/') is [var k, var n]
            ? (Takes.ToInteger<int>(k), Takes.ToInteger<int>(n))
            : throw new FormatException())
        {
            Accepts = shard => 1 <= shard.K && shard.K <= shard.N,
        };

    /// <summary>The options as front ends offer them.</summary>
    public static OptionSet<SimulateOptions> Declarations { get; } = new OptionSet<SimulateOptions>(new())
        .Add("n", Count, $"The number of replicates.",
            (options, n) => options with { Replicates = n }, options => options.Replicates)
        .Add("seed", Seeds, $"The seed. Without it one is drawn and reported.",
            (options, seed) => options with { Seed = seed })
        .Add("components", Takes.Switch,
            $"Add the idiosyncratic part and each shock's part, which add up to the value.",
            (options, _) => options with { Components = true })
        .Add("cells", Takes.Choice<CellSelection>(), $"The cells to show or save.",
            (options, cells) => options with { Cells = cells }, options => options.Cells)
        .Add("threads", Takes.Integer("T", 1, int.MaxValue) with { Expected = "a whole number, such as 4" },
            $"The most threads to use; one for each core by default.",
            (options, threads) => options with { Threads = threads }, options => options.Threads)
        .Add("shard", Shards, $"Run only the K-th of N contiguous blocks of the replicates.",
            (options, shard) => options with { Shard = shard }, options => options.Shard)
        .Rule(options => options is { Shard.N: > 1, Seed: null }
            ? Error(
                "missing-option",
                $"{Option("shard")} needs {Option("seed")}. Give every shard the same one, to make one run.")
            : null);

    /// <summary>The number of replicates, over all shards.</summary>
    public long Replicates { get; init; } = 1;

    /// <summary>Without one a seed is drawn, which the run records.</summary>
    public long? Seed { get; init; }

    /// <summary>Whether the run's tables and files have each cell's parts as well as its value.</summary>
    public bool Components { get; init; }

    /// <summary>The cells that the run's tables and files have.</summary>
    public CellSelection Cells { get; init; } = CellSelection.All;

    /// <summary>The most threads to use; by default one for each core.</summary>
    public int? Threads { get; init; }

    /// <summary>Runs only the K-th of N contiguous blocks of the replicates.</summary>
    public (int K, int N)? Shard { get; init; }

    /// <summary>Observed cells of a model that was written by hand. The draws are conditional on them.</summary>
    public Claims? Given { get; init; }
}
