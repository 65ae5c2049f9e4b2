using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>Whole valuations of made claims with case reserves, with two scenarios and a previous valuation.</summary>
internal sealed class ValuationBenchmark : TrendsBenchmark
{
    public override string Name => "valuation";

    public override void Run()
    {
        foreach (var (lines, replicates) in new[] { (4, 10_000), (16, 10_000), (4, 100_000) })
        {
            using var scratch = new Scratch();
            Fit(scratch, lines, size: 10, firstOrigin: 2016);
            string File(int year, string more) => scratch.Write($"{year}.yaml", $$"""
                version: 1
                claims: { files: claims.csv, cumulative: true, incurred: incurred, as_of: {{year}} }
                develop: { basis: incurred, last: 5 }
                reserve: { n: {{replicates}}, discount: 0.03, cost_of_capital: 0.06 }
                scenarios:
                  inflation: { reserve: { excess_inflation: 0.03 } }
                  dependence: { fit: { trend_correlation: 0.8 } }
                {{more}}
                """);

            Command.Run([.. Command.Program, "run", File(2024, ""), "--out", scratch["2024"]]);
            var run = Command.AutoBalance("run", File(2025, "previous: '2024'"));
            Console.WriteLine($"{lines} lines, {replicates} replicates: {run.Seconds:F1} s in {run.PeakMegabytes} MB");
        }
    }
}
