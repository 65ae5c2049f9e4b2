using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AutoBalance.Cli;
using AutoBalance.Cli.Output;

namespace AutoBalance.Tests;

/// <summary>What a command printed, and its exit code.</summary>
internal sealed record Run(int Code, string Out, string Error)
{
    public JsonNode Json => JsonNode.Parse(Out)!;

    /// <summary>Runs the command line: in this process, unless a standalone program is under test.</summary>
    public static Run Of(params string[] args)
    {
        if (Repository.Standalone is { } program)
            return Shell.Start(new(program, args), Timeout.InfiniteTimeSpan);

        using var output = new MemoryStream();
        using var error = new StringWriter();
        var terminal = new Terminal(output, error);
        var code = CommandLine.Run(args, terminal);
        Assert.All(terminal.Told, message => KeepsItsParts(message, args));
        return new(code, Encoding.UTF8.GetString(output.ToArray()), error.ToString());
    }

    /// <summary>Runs a command that must succeed.</summary>
    public static Run Ok(params string[] args) => Of(args).Exits(0);

    /// <summary>Runs a command that must refuse its input, and returns the message.</summary>
    public static string Refusal(params string[] args) => Of(args).Exits(2).Error;

    public Run Exits(int code)
    {
        Assert.True(Code == code, $"Exit code {Code}, not {code}.\n{Error}");
        return this;
    }

    /// <summary>
    /// Wording that passes through a string loses its options, which Python and R could then not spell. So every test
    /// of a command checks that a flag stands in a message's text only if the user typed it, or a mistake is being
    /// explained.
    /// </summary>
    private static void KeepsItsParts(Core.Message message, string[] args)
    {
        var texts = message.Parts.Where(part => part.Kind != Core.PartKind.Option).Select(part => part.Text);
        Assert.NotEqual("text", message.Code);
        if (message.Code is not ("unknown-option" or "stray-argument"))
        {
            Assert.DoesNotContain(
                texts, text => Regex.IsMatch(text, @"(^|\s)--[a-z]") && !args.Any(arg => arg.Contains(text)));
        }
    }
}
