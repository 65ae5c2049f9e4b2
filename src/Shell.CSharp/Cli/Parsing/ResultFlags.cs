using System.CommandLine;
using AutoBalance.Cli.Output;

namespace AutoBalance.Cli.Parsing;

/// <summary>The flags that say how to print a command's results, and where else to save them.</summary>
internal sealed class ResultFlags
{
    private readonly Option<ResultFormat?> format = Options.Choice<ResultFormat>(
        "--format", "How to print the results; table by default. JSON and CSV keep full precision.");

    private readonly Option<string?> saved =
        Options.Text("--results", "FILE", "Also save the JSON and CSV forms together, as JSON for a program to read.");

    private readonly Terminal terminal;

    public ResultFlags(Command command, Terminal terminal)
    {
        this.terminal = terminal;
        command.Add(format);
        command.Add(saved);
        format.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: "xlsx" or "html" } kind])
                result.AddError($"--format takes table, json or csv. Use 'report MODEL --out FILE.{kind}'.");
        });
        saved.Validators.Add(result =>
        {
            if (result.Tokens is not [var own])
                return;

            // Any other word on the command line may name an input, or another output.
            var others = result.Parent is System.CommandLine.Parsing.CommandResult { Children: var given }
                ? given.Where(other => other != result).SelectMany(other => other.Tokens).Select(word => word.Value)
                : [];
            OutputKind.Results.Check(own.Value, others.Where(word => word == own.Value || File.Exists(word)));
        });
    }

    /// <summary>The format that was asked for, if any.</summary>
    public ResultFormat? Format(ParseResult parse) => parse.GetValue(format);

    public void Print(ParseResult parse, ResultTables results)
    {
        Save(parse, results);
        terminal.Print(results, Format(parse) ?? ResultFormat.Table);
    }

    /// <summary>Heeds <c>--results</c> alone, for a command that prints something else.</summary>
    public void Save(ParseResult parse, ResultTables results)
    {
        if (parse.GetValue(saved) is { } path)
            results.Save(path, terminal.Cancellation);
    }
}
