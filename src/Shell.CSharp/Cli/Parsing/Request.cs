using System.CommandLine;
using System.CommandLine.Parsing;
using AutoBalance.Cli.Output;

namespace AutoBalance.Cli.Parsing;

/// <summary>One run of a command: what was asked, the inputs that it opens, and where its results go.</summary>
internal sealed class Request
{
    private readonly ILookup<string, string> given;
    private readonly List<string> inputs;

    /// <exception cref="InputException">The file for the results would replace another.</exception>
    public Request(Subcommand command, ParseResult parse, Terminal terminal)
    {
        (Terminal, given) = (terminal, command.Given(parse));
        Operands =
        [
            .. parse.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens)
                .Select(token => token.Value),
        ];
        IEnumerable<string> Paths(params OptionKind[] kinds) => command.Declared
            .Where(option => kinds.Contains(option.Kind) && option != ShellOptions.Results)
            .SelectMany(option => given[option.Name].Concat(
                option.ByLine ? given[option.Name].Select(text => text.Split(':')[^1]) : []));

        inputs =
        [
            .. Operands,
            .. Paths(
                OptionKind.Claims, OptionKind.Curve, OptionKind.Reserves, OptionKind.Priors, OptionKind.Prices,
                OptionKind.Model, OptionKind.Table),
        ];
        if (Value(ShellOptions.Results) is { } results)
            OutputKind.Results.Check(results, [.. inputs, .. Paths(OptionKind.Output)]);
    }

    public Terminal Terminal { get; }

    /// <summary>The words that are not options: files, or an example's name.</summary>
    public IReadOnlyList<string> Operands { get; }

    /// <summary>
    /// What may name a file that is read, and so must not be written. A model's tables join when it opens.
    /// </summary>
    public IReadOnlyList<string> Inputs => inputs;

    /// <summary>The format that was asked for, if any.</summary>
    public ResultFormat? Format => Has(ShellOptions.Format) ? Value(ShellOptions.Format) : null;

    public CancellationToken Cancellation => Terminal.Cancellation;

    public bool Has(OptionDeclaration option) => given.Contains(option.Name);

    /// <summary>The value that was typed, or else the fallback.</summary>
    public T? Value<T>(OptionDeclaration<T> option, T? fallback = default) =>
        option.Read(given) is [var value, ..] ? value : fallback;

    public TOptions Read<TOptions>(OptionSet<TOptions> declarations) => declarations.Read(given);

    /// <summary>Reads the model and prints its warnings.</summary>
    public Model OpenModel()
    {
        var path = Operands[0];
        if (!Path.Exists(path) && Examples.Names.Contains(path))
        {
            throw Say.Refusal(
                "no-such-file",
                $"There is no such file. To use the example, save it: autobalance example {path} > {path}.yaml", path);
        }

        // A line of progress would be drawn over a model that is being typed.
        if (path != "-" || Console.IsInputRedirected)
            Terminal.Progress("Reading the model");
        var file = ModelFile.Open(path);
        inputs.AddRange(file.Paths);
        Terminal.Tell(file.Diagnostics);
        return file.Model;
    }

    /// <summary>Says how some claims were read.</summary>
    public Claims Describe(TriangleReading reading)
    {
        Terminal.Tell([.. reading.Notes, .. reading.Diagnostics]);
        return reading.Claims;
    }

    /// <summary>The observed claims, if any are given. It says how they were read.</summary>
    public Claims? ReadGiven()
    {
        if (ShellOptions.GivenFiles.Read(given) is [_, ..] paths)
        {
            Terminal.Progress("Reading");
            return Describe(TriangleFile.Read(paths, Read(TriangleOptions.Declarations)));
        }

        return TriangleOptions.Declarations.FirstOrDefault(Has) is not { } stray ? null : throw Say.Refusal(
            "missing-option",
            $"{Say.Option(stray.Name)} says how to read observed triangles. Name them with {Say.Option("given")}.");
    }

    /// <summary>Refuses a format where the file that a command makes is printed in place of its results.</summary>
    /// <param name="path">Where that file goes.</param>
    /// <param name="what">Such as "the model".</param>
    /// <param name="own">The format that the file is in, which may be asked for.</param>
    public void CheckFormat(string? path, string what, ResultFormat? own = null)
    {
        if (path == "-" && Format is not null && Format != own)
        {
            throw Say.Refusal(
                "conflicting-options",
                $"{Say.Option("out", "-")} prints {what} {(own is null ? "in place of the results" : "as CSV")}. "
                + $"Leave out {Say.Option("format")}.");
        }
    }

    /// <summary>Refuses, before any work is done, a file that could not or should not be written.</summary>
    public void CheckOutput(string? path, OutputKind kind, params IEnumerable<string> otherInputs)
    {
        if (path is not (null or "-"))
            kind.Check(path, inputs.Concat(otherInputs));
    }

    /// <summary>Says which seed was drawn, if the user gave none.</summary>
    public void TellSeed(long? asked, long used)
    {
        if (asked is null)
        {
            Terminal.Tell(
                Say.Note("drew-seed", $"Drew the seed {used}. Repeat this run with {Say.Option("seed", $"{used}")}."));
        }
    }

    /// <summary>Prints the results, and saves them if that was asked for.</summary>
    public void Print(ResultTables results, ResultTables? toSave = null)
    {
        Save(toSave ?? results);
        Terminal.Print(results.With(Terminal.Told), Format ?? ResultFormat.Table);
    }

    /// <summary>Saves the results if that was asked for, where a command prints something else.</summary>
    public void Save(ResultTables results)
    {
        if (Value(ShellOptions.Results) is { } path)
            results.With(Terminal.Told).Save(path, Cancellation);
    }
}
