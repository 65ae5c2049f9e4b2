using System.CommandLine;
using AutoBalance.Cli.Output;

namespace AutoBalance.Cli.Parsing;

/// <summary>The model file that most commands take.</summary>
internal sealed class ModelArgument : Argument<string>
{
    public ModelArgument()
        : base("MODEL") => Description = "A model file in YAML or JSON, or - for standard input.";

    /// <summary>Reads the model and prints its warnings. Check outputs against the result's <c>Paths</c>.</summary>
    public ModelFile Open(ParseResult parse, Terminal terminal)
    {
        var path = parse.GetRequiredValue(this);
        if (!Path.Exists(path) && Examples.Names.Contains(path))
        {
            throw new InputException(
                $"There is no such file. To use the example, save it: autobalance example {path} > {path}.yaml", path);
        }

        // A line of progress would be drawn over a model that is being typed.
        if (path != "-" || Console.IsInputRedirected)
            terminal.Progress("Reading the model");
        var file = ModelFile.Open(path);
        foreach (var warning in file.Warnings)
            terminal.Warn(warning.ToString());
        return file;
    }
}
