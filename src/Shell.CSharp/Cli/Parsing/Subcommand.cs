using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using AutoBalance.Cli.Output;

namespace AutoBalance.Cli.Parsing;

/// <summary>A command whose help ends with examples.</summary>
internal sealed class Subcommand(string name, string description, params string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;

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
