using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using AutoBalance.Cli.Output;

namespace AutoBalance.Cli.Parsing;

/// <summary>What a command takes before its options.</summary>
internal enum Operand
{
    None,
    Model,
    Claims,
    Name,
    Valuation,
}

/// <summary>A command whose flags come from declared options, and whose help ends with examples.</summary>
internal sealed class Subcommand : Command
{
    public Subcommand(
        string name, string description, Operand operand, IEnumerable<OptionDeclaration> options,
        params string[] examples)
        : base(name, description)
    {
        (Operand, Declared, Examples) = (operand, [.. options], examples);
        if (ArgumentFor(operand) is { } argument)
            Add(argument);
        foreach (var flag in Declared.SelectMany(Flags.Of))
            Add(flag);
    }

    public Operand Operand { get; }

    public IReadOnlyList<OptionDeclaration> Declared { get; }

    public IReadOnlyList<string> Examples { get; }

    /// <summary>The texts that were typed, by their options' names.</summary>
    public ILookup<string, string> Given(ParseResult parse) =>
        Declared.SelectMany(option => Flags.Texts(option, parse), (option, text) => (option.Name, Text: text))
            .ToLookup(given => given.Name, given => given.Text);

    private static Argument? ArgumentFor(Operand operand) => operand switch
    {
        Operand.Model => new Argument<string>("MODEL")
        {
            Description = "A model file in YAML or JSON, or - for standard input.",
        },
        Operand.Claims => new Argument<string[]>("FILE")
        {
            Description = "Triangles, wide or long, or lists of payments, in CSV, Excel or Parquet files.",
            Arity = ArgumentArity.OneOrMore,
        },
        Operand.Valuation => new Argument<string>("VALUATION")
        {
            Description = "A valuation file in YAML or JSON. 'autobalance example --valuation' prints one.",
        },
        Operand.Name => new Argument<string?>("NAME")
        {
            Description = "The example to print.",
            Arity = ArgumentArity.ZeroOrOne,
        },
        _ => null,
    };

    internal sealed class Help : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            new HelpAction().Invoke(parseResult);
            var output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (var example in ((Subcommand)parseResult.CommandResult.Command).Examples)
                output.WriteLine($"  {example}");
            return ExitCode.Success;
        }
    }
}
