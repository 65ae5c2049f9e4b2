using System.Diagnostics;

namespace AutoBalance.Tests;

/// <summary>Runs bash as a user would: in a folder with the examples, and with the tool on the PATH.</summary>
internal sealed class Shell : IDisposable
{
    public Shell()
    {
        var tool = Repository.Standalone is { } program
            ? $"'{program}'"
            : $"dotnet '{Path.Combine(AppContext.BaseDirectory, "AutoBalance.Cli.dll")}'";
        Directory.CreateDirectory(Scratch["bin"]);
        Scratch.Write("bin/autobalance", $"#!/bin/sh\nexec {tool} \"$@\"\n");
        Execute($"chmod +x bin/autobalance; cp -R '{Repository.File("examples")}' .").Exits(0);
    }

    public Scratch Scratch { get; } = new();

    /// <summary>Runs a script, which stops at its first failing command.</summary>
    public Run Execute(string script) => Bash(script, Scratch, Timeout.InfiniteTimeSpan);

    /// <summary>Runs a script in a folder, with its <c>bin</c> on the PATH. It is stopped if it overruns.</summary>
    public static Run Bash(string script, Scratch folder, TimeSpan patience)
    {
        var start = new ProcessStartInfo("bash", ["-euo", "pipefail", "-c", script]);
        start.WorkingDirectory = folder.Folder;
        start.Environment["PATH"] = folder["bin"] + Path.PathSeparator + start.Environment["PATH"];
        return Start(start, patience);
    }

    public static Run Start(ProcessStartInfo start, TimeSpan patience)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!process.WaitForExit(patience))
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            throw new TimeoutException(string.Join(' ', start.ArgumentList));
        }

        return new(process.ExitCode, output.Result, error.Result);
    }

    public void Dispose() => Scratch.Dispose();
}
