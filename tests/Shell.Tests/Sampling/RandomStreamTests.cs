using System.Runtime.Intrinsics;
using AutoBalance.Sampling;

namespace AutoBalance.Tests;

public class RandomStreamTests
{
    /// <summary>
    /// The reference implementation's outputs from the state 1, 2, 3, 4, as the rand_xoshiro crate lists them.
    /// </summary>
    private static readonly ulong[] Published =
    [
        41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205, 9973669472204895162,
        14011001112246962877, 12406186145184390807, 15849039046786891736, 10450023813501588000,
    ];

    [Fact]
    public void Xoshiro_gives_its_published_outputs()
    {
        ulong a = 1, b = 2, c = 3, d = 4;
        Assert.Equal(Published, Published.Select(_ => RandomStream.Xoshiro(ref a, ref b, ref c, ref d)).ToArray());
    }

    [Fact]
    public void Each_lane_is_its_own_xoshiro()
    {
        for (var lane = 0; lane < VectorLoop.Lanes; lane++)
        {
            Vector256<ulong> State(ulong word) => Vector256.Create(99UL).WithElement(lane, word);
            var (a, b, c, d) = (State(1), State(2), State(3), State(4));
            var words = new Vector256<ulong>[Published.Length];
            RandomStream.Xoshiro(words.AsSpan(..3), ref a, ref b, ref c, ref d);
            RandomStream.Xoshiro(words.AsSpan(3..), ref a, ref b, ref c, ref d);
            Assert.Equal(Published, words.Select(word => word[lane]));
        }
    }

    [Fact]
    public void SplitMix_gives_its_published_outputs()
    {
        ulong state = 0;
        Assert.Equal(0xE220A8397B1DCDAF, RandomStream.SplitMix(ref state));
        Assert.Equal(0x6E789E6AA1B965F4UL, RandomStream.SplitMix(ref state));
    }

    [Fact]
    public void Neighbouring_seeds_variates_and_blocks_share_no_word()
    {
        var (random, words, seen) = (new RandomStream(), new ulong[19], new HashSet<ulong>());
        for (var stream = 0; stream < 4096; stream++)
        {
            random.Start(seed: stream % 16, variate: stream / 16 % 16, block: stream / 256);
            random.Fill(words);
            seen.UnionWith(words);
        }

        Assert.Equal(4096 * words.Length, seen.Count);
    }
}
