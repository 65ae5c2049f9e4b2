using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>Some first commands and a long simulation, as whole processes, to compare the kinds of build.</summary>
internal sealed class StartBenchmark : IBenchmark
{
    public string Name => "start";

    public void Run()
    {
        using var scratch = new Scratch();
        var (triangles, model) = (scratch.Write("paid.csv", Examples.Triangles), scratch["fitted.yaml"]);
        string[][] commands =
        [
            ["fit", triangles, "--cumulative", "--out", model],
            ["check", model],
            ["reserve", model, "--seed", "1"],
            ["report", model, "--seed", "1", "--out", scratch["report.html"]],
            ["simulate", Repository.Example("data-set-3"), "-n", "2000000", "--seed", "1", "--threads", "1"],
        ];

        Console.WriteLine("| Command | Seconds | Processor seconds | Peak MB |\n|---|--:|--:|--:|");
        foreach (var command in commands)
        {
            var run = Command.AutoBalance(command);
            var words = string.Join(' ', command.Where(word => !Path.IsPathRooted(word)));
            Console.WriteLine($"| `{words}` | {run.Seconds:F2} | {run.ProcessorSeconds:F2} | {run.PeakMegabytes} |");
        }
    }
}
