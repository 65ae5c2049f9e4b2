using AutoBalance.Sampling;

namespace AutoBalance.Benchmarks;

/// <summary>
/// Nanoseconds a draw on one thread, for each power: the least and the most over indices from 1e-4 to 1e9.
/// </summary>
internal sealed class SamplerBenchmark : IBenchmark
{
    private const int Blocks = 64;

    public string Name => "samplers";

    public void Run()
    {
        Console.WriteLine("| Power | At index 100 | Least | Most | At index |\n|--:|--:|--:|--:|--:|");
        foreach (var power in new[] { -10, -0.01, 0, 1, 1.01, 1.5, 1.99, 2, 2.01, 2.5, 3, 5 })
        {
            var costs = Enumerable.Range(-16, 53).Select(k => Math.Pow(10, k / 4.0))
                .ToDictionary(index => index, index => Cost(power, index));
            var worst = costs.MaxBy(cost => cost.Value);
            Console.WriteLine(
                $"| {power} | {costs[100]:F1} | {costs.Values.Min():F1} | {worst.Value:F1} | {worst.Key:0.0e0} |");
        }
    }

    private static double Cost(double power, double index)
    {
        var (sampler, random, draws) = (Sampler.For(power, [index]), new RandomStream(), new double[Sampler.MaxDraws]);
        var time = ProcessorTime.Of(() =>
        {
            for (var block = 0; block < Blocks; block++)
            {
                random.Start(seed: 1, variate: 0, block);
                sampler.Fill(index, random, draws);
            }
        });
        return time.TotalNanoseconds / (Blocks * draws.Length);
    }
}
