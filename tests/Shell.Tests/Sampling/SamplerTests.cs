using AutoBalance.Core;
using AutoBalance.Sampling;

namespace AutoBalance.Tests;

public class SamplerTests
{
    private static readonly double[] Indices = [1e-4, 0.05, 0.9, 3, 12, 100, 4e4, 1e9];

    public static TheoryData<double> Powers =>
        [-20, -2, -0.5, -0.001, 0, 1, 1.001, 1.1, 1.5, 1.8, 1.999, 2, 2.001, 2.1, 2.5, 3, 5, 20];

    [Theory]
    [MemberData(nameof(Powers))]
    public void Every_power_follows_its_distribution_at_every_index(double power)
    {
        var count = power is >= 0 and <= 2 or 3 ? 200_000 : 50_000;
        Assert.All(Indices, index => AssertAgrees(Sampler.For(power, [index]), power, index, count));
    }

    [Theory]
    [InlineData(1, 1e-4, 512)]
    [InlineData(1, 0.5, 512)]
    [InlineData(1, 9.9, 8)]
    [InlineData(1, 300, 1)]
    [InlineData(1, 49_999.7, 64)]
    [InlineData(1.5, 40.3, 512)]
    public void Counts_without_their_own_table_follow_their_distribution(double power, double index, int length) =>
        AssertAgrees(Sampler.For(power, []), power, index, 500_000, length);

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(1.8, 1)]
    [InlineData(1.8, 2)]
    [InlineData(2, 2)]
    [InlineData(3, 1)]
    public void Blocks_shorter_than_a_vector_follow_the_distribution(double power, int length) =>
        Assert.All([0.5, 30], index => AssertAgrees(Shared(power, index), power, index, 100_000, length));

    [Theory]
    [InlineData(1.5, 512, 2_000_000)]
    [InlineData(1.5, 4, 200_000)]
    [InlineData(1.5, 3, 200_000)]
    [InlineData(1.8, 512, 200_000)]
    [InlineData(2, 8, 50_000)]
    public void Draws_with_an_index_each_follow_their_distributions(double power, int length, int count) =>
        Assert.All(
            Indices, index => AssertAgrees(new AmongOthers(Sampler.For(power, [])), power, index, count, length));

    /// <summary>Enough draws to reach the ziggurat's slivers and tail, and the gamma's full test.</summary>
    [Theory]
    [InlineData(0, 1)]
    [InlineData(2, 1)]
    public void Rare_branches_have_the_right_mass(double power, double index) =>
        AssertAgrees(Sampler.For(power, [index]), power, index, 10_000_000);

    [Theory]
    [InlineData(1.1, 7.3)]
    [InlineData(1.1, 1e6)]
    [InlineData(1.5, 4)]
    [InlineData(1.8, 2)]
    [InlineData(1.8, 100)]
    [InlineData(1.999, 2.9)]
    [InlineData(1.99999, 200)]
    public void Shared_indices_follow_their_distribution(double power, double index)
    {
        Assert.True(LayerTable.Suits(power, index));
        AssertAgrees(Shared(power, index), power, index, 2_000_000);
    }

    [Theory]
    [InlineData(1.1, 7.3)]
    [InlineData(1.1, 1e6)]
    [InlineData(1.3, 60)]
    [InlineData(1.8, 2)]
    [InlineData(1.999, 2.9)]
    [InlineData(1.999, 1e6)]
    public void The_table_s_bounds_hold_in_every_step(double power, double index)
    {
        const int Steps = 4095;
        var density = new CompoundPoissonDensity(power, index, Steps);
        var exact = TweedieModule.ofScaleIndex(power, 1 / (power - 1), index);
        double Amount(double position) => density.Start + density.Step * position;

        Assert.InRange(exact.Survival(Amount(Steps)), 0, 1e-18);
        Assert.InRange(exact.Cdf(density.Start), 0, density.HeadArea + 1e-18);
        for (var step = 0; step < Steps; step++)
        {
            var heights = Enumerable.Range(step - 1, 4).Select(node => density.At(Amount(node))).ToArray();
            var slack = density.Slack(Amount(step), [.. heights.Select(height => Math.Log(height))]);
            var middle = exact.Density(Amount(step + 0.5));
            Assert.InRange(middle / ((heights[1] + heights[2]) / 2), 1 - slack, 1 + slack);
            Assert.Equal(1, density.At(Amount(step + 0.5)) / middle, 1e-9);
        }
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(1.5)]
    [InlineData(4)]
    public void The_comparison_notices_an_index_that_is_one_percent_out(double power) =>
        Assert.InRange(
            Agreement.PValue(Sampler.For(power, []), power, 30, 50_000, drawnIndex: 30.3), 0, Agreement.Significance);

    [Theory]
    [InlineData(-1e6)]
    [InlineData(-1e-12)]
    [InlineData(1 + 1e-12)]
    [InlineData(2 - 1e-12)]
    [InlineData(2 + 1e-12)]
    [InlineData(3)]
    [InlineData(1e6)]
    public void The_ends_of_the_range_give_finite_draws(double power)
    {
        Assert.All(
            TweedieModule.ofScaleIndex(power, 1, 1e-100).Sample(500, 1), draw => Assert.InRange(draw, -1e-3, 1e-3));
        Assert.All(
            TweedieModule.ofScaleIndex(power, 1, 1e100).Sample(500, 1), draw => Assert.Equal(1, draw / 1e100, 1e-12));
    }

    [Fact]
    public void A_sample_has_its_distribution_s_scale_and_starts_with_a_shorter_one()
    {
        var distribution = TweedieModule.ofMeanCv(1.5, 250, 0.5);
        var sample = distribution.Sample(10_000, seed: 0);
        Assert.Equal(250, sample.Average(), 4 * 125 / 100.0);
        Assert.Equal(sample[..700], distribution.Sample(700, seed: 0));
        Assert.NotEqual(sample[..700], distribution.Sample(700, seed: 1));
    }

    [Fact]
    public void What_cannot_be_drawn_is_refused()
    {
        Assert.Throws<InputException>(() => TweedieModule.ofMeanCv(1.5, 1, 1e-60).Sample(1, 1));
        Assert.Throws<InputException>(() => TweedieModule.ofMeanCv(1e7, 1, 1).Sample(1, 1));
        Assert.Throws<OverflowException>(() => TweedieModule.ofMeanCv(2, 1e308, 1).Sample(100, 1));
    }

    private static Sampler Shared(double power, double index) =>
        Sampler.For(power, [.. Enumerable.Repeat(index, CompoundPoissonSampler.MinSharers)]);

    private static void AssertAgrees(
        Sampler sampler, double power, double index, int count, int length = Sampler.MaxDraws) =>
        Assert.InRange(Agreement.PValue(sampler, power, index, count, length), Agreement.Significance, double.MaxValue);

    /// <summary>Draws in turn at the even places and at the odd, while the rest have another index.</summary>
    private sealed class AmongOthers(Sampler sampler) : Sampler
    {
        public override void Fill(double index, RandomStream random, Span<double> draws)
        {
            var mixed = new double[draws.Length];
            for (var first = 0; first < 2; first++)
            {
                for (var i = 0; i < mixed.Length; i++)
                    mixed[i] = i % 2 == first ? index : 7;
                sampler.Replace(mixed, random);
                for (var i = first; i < mixed.Length; i += 2)
                    draws[i] = mixed[i];
            }
        }
    }
}
