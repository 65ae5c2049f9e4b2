using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using System.Globalization;

namespace AutoBalance.Cli.Parsing;

/// <summary>What is wrong with a command line, in terms of what its author probably meant.</summary>
internal sealed class Mistakes(string[] args, ParseResult parse)
{
    private readonly Subcommand command = (Subcommand)parse.CommandResult.Command;

    /// <summary>The words that may be options: those before any "--".</summary>
    private readonly string[] words = [.. args.TakeWhile(word => word != "--")];

    public List<Message> All()
    {
        if (command.Subcommands.Count > 0 && parse.Action is ParseErrorAction)
        {
            var word = parse.UnmatchedTokens is [var first, ..] ? first : "";
            var suggestion = Messages.Suggest(word, command.Subcommands.Select(each => each.Name));
            return [Say.Error("unknown-command", $"'{word}' is not a command. {suggestion}")];
        }

        // Each of these makes the parser take a word for something else, and then blame that.
        var cause = UnknownOption() ?? words.Select(Misuse).FirstOrDefault(x => x is not null) ?? StrayAmongFiles();
        if (cause is not null)
            return [cause];

        var given = command.Given(parse);
        var badValues = command.Declared.SelectMany(option => given[option.Name].Select(option.Fault));
        return [.. parse.Errors.SelectMany(Explain).Concat(badValues).OfType<Message>().Distinct()];
    }

    /// <summary>A flag as a part of a message, so that a package can spell it as its argument.</summary>
    private static MessagePart Named(string flag, string? value = null) =>
        Say.Option(flag.TrimStart('-').Replace('-', '_'), value);

    private static Option? Find(Command owner, string name) =>
        owner.Options.FirstOrDefault(option => option.Name == name || option.Aliases.Contains(name));

    /// <summary>The first words of an option's help, which say what it is.</summary>
    private static IEnumerable<string> Subject(Option option) =>
        (option.Description ?? "").Split(' ', ';', '.').Take(4);

    private IEnumerable<string> Arguments() =>
        parse.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens).Select(x => x.Value);

    /// <summary>A command that reads several files takes any stray word for one more.</summary>
    private Message? StrayAmongFiles() =>
        Arguments().Skip(1).FirstOrDefault(word => word != "-" && !Path.Exists(word) && !Path.HasExtension(word))
            is { } stray
            ? Say.Error("stray-argument", $"There is no file '{stray}'. {Place(stray)}")
            : null;

    private Message? UnknownOption() =>
        Arguments().Concat(parse.UnmatchedTokens).FirstOrDefault(word => word is ['-', _, ..] && words.Contains(word))
            is { } unknown
            ? Say.Error("unknown-option", $"'{command.Name}' has no option {unknown}. {Instead(unknown.Split('=')[0])}")
            : null;

    private string Instead(string name)
    {
        var owners = parse.RootCommandResult.Command.Subcommands.Where(other => Find(other, name) is not null).ToList();
        var stem = name.TrimStart('-');
        var meant = command.Options.FirstOrDefault(option => option.Name.TrimStart('-') == stem)
            ?? command.Options.FirstOrDefault(option => option.Name.StartsWith($"--{stem}", StringComparison.Ordinal))
            ?? command.Options.FirstOrDefault(option => Subject(option).Contains(stem));
        return name == "--out" ? "To save its results, redirect them: --format csv > FILE."
            : owners.Count > 0 ? $"It belongs to {Messages.List(owners.Select(owner => $"'{owner.Name}'"))}."
            : meant is not null ? $"Did you mean '{meant.Name}'?"
            : Messages.Suggest(name, command.Options.Select(option => option.Name).Append("--help"));
    }

    private Message? Misuse(string word, int position)
    {
        var (name, value) = word.Split('=', 2) is [var left, var right] ? (left, right) : (word, null);
        return Find(command, name) switch
        {
            Option<bool> when value is not null && !bool.TryParse(value, out _) =>
                Say.Error("bad-value", $"{Named(name)} takes no value. Write it alone."),
            { Arity.MinimumNumberOfValues: > 0 } option when value is null && !HasValue(position) => Say.Error(
                "missing-value",
                $"{Named(name)} needs a value: {Named(name, option.HelpName)}. "
                + $"{command.Declared.FirstOrDefault(each => Flags.Name(each) == name)?.Help}"),
            _ => null,
        };
    }

    private bool HasValue(int position) => position + 1 < args.Length && Find(command, args[position + 1]) is null;

    private IEnumerable<Message?> Explain(ParseError error) => error.SymbolResult switch
    {
        ArgumentResult { Tokens: [], Argument: var missing, Parent: CommandResult } =>
            [Say.Error("missing-argument", $"'{command.Name}' needs a {missing.Name}. {missing.Description}")],
        OptionResult { Tokens.Count: > 1, Option: { Arity.MaximumNumberOfValues: 1 } option } =>
            [Say.Error("repeated-option", $"{Named(option.Name)} is given more than once. Give it once.")],
        CommandResult when parse.UnmatchedTokens.Count > 0 => parse.UnmatchedTokens.Select(extra =>
            Say.Error("stray-argument", $"'{extra}' is one argument too many. {Place(extra)}")),
        _ => [Say.Error("bad-usage", $"{error.Message}")],
    };

    /// <summary>Where a stray word may belong.</summary>
    private string Place(string extra)
    {
        var before = words.TakeWhile(word => word != extra).Reverse().Take(2).ToList();
        return (before is [_, var name] ? Find(command, name) : null) switch
        {
            _ when before is [var flag, ..] && Find(command, flag) is Option<bool> => $"{flag} takes no value.",
            { HelpName: "LIST" or "none|LIST" } => "Separate a list's items with commas, and no spaces.",
            { HelpName: "TEXT" or "FILE" or "MODEL" } => "Put quotes round a value that has spaces.",
            _ when File.Exists(extra) => $"'{command.Name}' reads one file. An output's name needs its option.",
            _ when double.TryParse(extra, CultureInfo.InvariantCulture, out _) => "Put its option before it.",
            _ when File.Exists(before.FirstOrDefault()) && Find(command, "--out") is not null =>
                "To write it, put --out before it.",
            _ => "Put quotes round a name that has spaces.",
        };
    }
}
