using System.Text.Json.Nodes;
using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>The time in which the whole CAS database is read, developed and printed.</summary>
internal sealed class DevelopBenchmark : IBenchmark
{
    public string Name => "develop";

    public void Run()
    {
        var data = Repository.Data ?? throw new InvalidOperationException("Set AUTOBALANCE_DATA to the public data.");
        var run = Command.AutoBalance(
        [
            "develop", .. Directory.GetFiles(Path.Combine(data, "cas"), "*_pos.csv").Order(), "--cumulative",
            "--value", "CumPaidLoss", "--array", "GRCODE", "--as-of", "1997", "--format", "json",
        ]);
        var lines = JsonNode.Parse(run.Output)!["arrays"]!.AsArray();
        int With(string figure) => lines.Count(line => line![figure] is not null);
        Console.WriteLine($"{lines.Count} triangles, {With("reserve")} with a reserve and {With("mack_se")} with "
            + $"Mack's error (target 2 s): {run.Seconds:N2} s, {run.ProcessorSeconds:N2} s of processor time, "
            + $"{run.PeakMegabytes} MB");
    }
}
