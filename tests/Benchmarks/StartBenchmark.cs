using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>A newcomer's first commands, each as a whole process. They are small, so most is start-up.</summary>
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
        ];

        Console.WriteLine("| Command | Milliseconds | Peak MB |\n|---|--:|--:|");
        foreach (var command in commands)
        {
            var run = Command.AutoBalance(command);
            Console.WriteLine($"| `{command[0]}` | {1000 * run.Seconds:F0} | {run.PeakMegabytes} |");
        }
    }
}
