using System.Diagnostics;
using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>A whole process, so that start-up and compilation are part of what is timed. It needs GNU time.</summary>
internal sealed record Command(string Output, double Seconds, int PeakMegabytes, double ProcessorSeconds)
{
    /// <summary>This build of <c>autobalance</c>, unless a standalone program is under test.</summary>
    public static readonly string[] Program = Repository.Standalone is { } program
        ? [program]
        : ["dotnet", Path.Combine(AppContext.BaseDirectory, "AutoBalance.Cli.dll")];

    /// <summary>The run of <c>autobalance</c> with the median time of three.</summary>
    public static Command AutoBalance(params string[] arguments) => Enumerable.Range(0, 3)
        .Select(_ => Run([.. Program, .. arguments]))
        .OrderBy(run => run.Seconds).ElementAt(1);

    public static Command Run(params string[] words)
    {
        var start = Stopwatch.GetTimestamp();
        using var process = Process.Start(new ProcessStartInfo("time", ["-f", "%M %U %S", .. words])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        if (process.ExitCode != 0)
            throw new InvalidOperationException($"{string.Join(' ', words)} failed. {error.Result}");
        var used = error.Result.Trim().Split('\n')[^1].Split(' ');
        return new(output, seconds, int.Parse(used[0]) / 1024, double.Parse(used[1]) + double.Parse(used[2]));
    }
}
