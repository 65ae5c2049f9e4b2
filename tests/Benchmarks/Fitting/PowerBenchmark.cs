using AutoBalance.Core;
using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>What `--power estimate` adds to `fit`, as a whole process. The target is at most 5 times.</summary>
internal sealed class PowerBenchmark : IBenchmark
{
    public string Name => "power";

    public void Run()
    {
        foreach (var (size, power) in new[] { (10, 1.5), (40, 2.1), (76, 1.5), (76, 2.3) })
        {
            using var scratch = new Scratch();
            string[] fit = ["fit", scratch.Write("paid.csv", Simulated(size, power)), "--incremental"];
            var plain = Command.AutoBalance(fit).ProcessorSeconds;
            var estimating = Command.AutoBalance([.. fit, "--power", "estimate"]).ProcessorSeconds;
            Console.WriteLine(
                $"| {size} × {size} | {power} | {plain:F2} | {estimating:F2} | {estimating / plain:F1} |");
        }
    }

    /// <summary>The means fall a hundredfold along an origin, and the first development's CV is 0.2.</summary>
    private static string Simulated(int size, double power)
    {
        double[] decay = [.. Enumerable.Range(0, size).Select(j => Math.Pow(0.01, (double)j / size))];
        var model = new ModelBuilder(power, size, size).AddArray(
            "paid",
            Surface.ByDevelopment(decay.Select(part => (double?)(1e4 * part))),
            Surface.ByDevelopment(decay.Select(part => (double?)(0.2 * Math.Pow(part, power / 2 - 1))))).Build();
        var amounts = model.Simulate(1, seed: 1).Single().ToTriangles().Lines[0].Cells;
        return "origin,development,paid\n" + string.Concat(model.Cells.Zip(amounts)
            .Where(cell => cell.Second.IsIncrement)
            .Select(cell => $"{1940 + cell.First.Origin},{cell.First.Development},{cell.Second.amount}\n"));
    }
}
