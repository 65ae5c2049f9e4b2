using System.CommandLine;
using AutoBalance.Cli.Output;
using AutoBalance.Core;

namespace AutoBalance.Cli.Commands;

/// <summary><c>--given</c>, and the flags that say how to read its files.</summary>
internal sealed class GivenFlags
{
    private readonly Option<string[]> files = new("--given")
    {
        HelpName = "FILE...",
        Description = "Condition a model that was written by hand on these observed triangles. The flags that follow "
            + "say how to read them.",
        Arity = ArgumentArity.OneOrMore,
        AllowMultipleArgumentsPerToken = true,
    };

    private readonly TriangleFlags reading;
    private readonly Option[] ofReading;

    /// <summary>Adds the flags to a command.</summary>
    public GivenFlags(Command command)
    {
        command.Add(files);
        reading = new(command);
        ofReading = [.. command.Options.SkipWhile(option => option != files).Skip(1)];
    }

    /// <summary>The files, which no output may replace.</summary>
    public string[] Inputs(ParseResult parse) => parse.GetValue(files) ?? [];

    /// <summary>The observed claims, if any are given. It says how they were read.</summary>
    public Claims? Read(ParseResult parse, Terminal terminal)
    {
        if (Inputs(parse) is [])
        {
            return Array.Find(ofReading, option => parse.GetResult(option) is { Implicit: false }) is { } stray
                ? throw new InputException($"{stray.Name} says how to read observed triangles. Name them with --given.")
                : null;
        }

        terminal.Progress("Reading");
        var read = TriangleFile.Read(Inputs(parse), reading.Read(parse));
        read.Statement.ToList().ForEach(terminal.Note);
        read.Warnings.ToList().ForEach(terminal.Warn);
        return read.Triangles.ToClaims();
    }
}
