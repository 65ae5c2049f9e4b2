using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>Trends fits and their reserves' draws, as whole processes.</summary>
internal class TrendsBenchmark : IBenchmark
{
    /// <summary>About this many further future cells are drawn, to find the cost of one.</summary>
    private const int CellsDrawn = 50_000_000;

    private static readonly string[][] Kinds = [["--value", "paid", "--means", "trends"], ["--incurred", "incurred"]];

    public virtual string Name => "trends";

    public virtual void Run()
    {
        using var scratch = new Scratch();
        var model = scratch["model.yaml"];
        foreach (var (lines, size) in new[] { (1, 10), (4, 10), (1, 40) })
        {
            foreach (var kind in Kinds)
            {
                var fit = Command.AutoBalance([.. Fit(scratch, lines, size), .. kind, "--out", model]);
                var (cells, few) = (lines * size * (size - 1) / 2, Reserve(model, 10_000));
                var many = Reserve(model, 10_000 + CellsDrawn / cells);
                Console.WriteLine($"{lines} of {size} x {size}, {kind[0]}: fit {fit.Seconds:F2} s in "
                    + $"{fit.PeakMegabytes} MB, 10,000 replicates {few.Seconds:F2} s, and a further future cell "
                    + $"{1e9 * (many.ProcessorSeconds - few.ProcessorSeconds) / CellsDrawn:F0} ns of processor time");
            }
        }
    }

    /// <summary>Writes ten years of made claims in so many periods, and gives the command that reads them.</summary>
    protected static string[] Fit(Scratch scratch, int lines, int size, int firstOrigin = 1)
    {
        var rows = new List<string> { "line,origin,development,paid,incurred" };
        foreach (var line in Enumerable.Range(1, lines))
        {
            var random = new Random(line);
            var paid = MadeClaims.Smooth(random, size);
            var open = MadeClaims.CaseReserves(random, paid);
            rows.AddRange(
                from i in Enumerable.Range(0, size)
                from j in Enumerable.Range(0, size - i)
                let sum = Enumerable.Range(0, j + 1).Sum(k => paid[i, k])
                select $"line-{line},{i + firstOrigin},{j + 1},{sum:F4},{sum + open[i, j]:F4}");
        }

        var path = scratch.Write("claims.csv", string.Join('\n', rows));
        return ["fit", path, "--cumulative", "--period-months", $"{120 / size}"];
    }

    private static Command Reserve(string model, int replicates) =>
        Command.AutoBalance("reserve", model, "-n", $"{replicates}", "--seed", "1");
}

/// <summary>The time and memory of ten years of months with case reserves, run once.</summary>
internal sealed class MonthlyTrendsBenchmark : TrendsBenchmark
{
    public override string Name => "trends-monthly";

    public override void Run()
    {
        using var scratch = new Scratch();
        var fit = Command.Run([.. Command.Program, .. Fit(scratch, 1, 120), "--incurred", "incurred"]);
        Console.WriteLine($"120 x 120: fit {fit.Seconds:F0} s, {fit.ProcessorSeconds:F0} s of processor time, "
            + $"{fit.PeakMegabytes} MB\n{fit.Output}");
    }
}
