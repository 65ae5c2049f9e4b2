using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;

namespace AutoBalance.Cli.Parsing;

/// <summary>What is wrong with a command line, in terms of what its author probably meant.</summary>
internal sealed class Mistakes(string[] args, ParseResult parse)
{
    private readonly Command command = parse.CommandResult.Command;

    /// <summary>The words that may be options: those before any "--".</summary>
    private readonly string[] words = [.. args.TakeWhile(word => word != "--")];

    public List<string> All()
    {
        if (command.Subcommands.Count > 0 && parse.Action is ParseErrorAction)
        {
            var word = parse.UnmatchedTokens is [var first, ..] ? first : "";
            return [$"'{word}' is not a command. {Messages.Suggest(word, command.Subcommands.Select(c => c.Name))}"];
        }

        // Each of these makes the parser take a word for something else, and then blame that.
        var cause = UnknownOption() ?? words.Select(Misuse).FirstOrDefault(x => x is not null) ?? StrayAmongFiles();
        return cause is null ? [.. parse.Errors.Select(Explain).Distinct()] : [cause];
    }

    private static Option? Find(Command owner, string name) =>
        owner.Options.FirstOrDefault(option => option.Name == name || option.Aliases.Contains(name));

    /// <summary>The first words of an option's help, which say what it is.</summary>
    private static IEnumerable<string> Subject(Option option) => (option.Description ?? "").Split(' ', ';').Take(4);

    private IEnumerable<string> Arguments() =>
        parse.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens).Select(x => x.Value);

    /// <summary>A command that reads several files takes any stray word for one more.</summary>
    private string? StrayAmongFiles() =>
        Arguments().Skip(1).FirstOrDefault(word => word != "-" && !Path.Exists(word) && !Path.HasExtension(word))
            is { } stray
            ? $"There is no file '{stray}'. {Place(stray)}"
            : null;

    private string? UnknownOption()
    {
        var unknown = Arguments().Concat(parse.UnmatchedTokens)
            .FirstOrDefault(word => word is ['-', _, ..] && words.Contains(word));
        return unknown is null ? null : $"'{command.Name}' has no option {unknown}. {Instead(unknown.Split('=')[0])}";
    }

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

    private string? Misuse(string word, int position)
    {
        var (name, value) = word.Split('=', 2) is [var left, var right] ? (left, right) : (word, null);
        return Find(command, name) switch
        {
            Option<bool> when value is not null && !bool.TryParse(value, out _) =>
                $"{name} takes no value. Write it alone.",
            { Arity.MinimumNumberOfValues: > 0 } option when value is null && !HasValue(position) =>
                $"{name} needs a value: {name} {option.HelpName}. {option.Description}",
            _ => null,
        };
    }

    private bool HasValue(int position) => position + 1 < args.Length && Find(command, args[position + 1]) is null;

    private string Explain(ParseError error) => error switch
    {
        { SymbolResult: ArgumentResult { Tokens: [], Argument: var missing, Parent: CommandResult } } =>
            $"'{command.Name}' needs a {missing.Name}. {missing.Description}",
        { SymbolResult: OptionResult { Tokens.Count: > 1, Option: { Arity.MaximumNumberOfValues: 1 } option } } =>
            $"{option.Name} is given more than once. Give it once.",
        _ when parse.UnmatchedTokens.FirstOrDefault(word => error.Message.Contains($"argument '{word}'"))
            is { } extra =>
            $"'{extra}' is one argument too many. {Place(extra)}",
        _ => error.Message,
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
            _ when Options.ToNumber(extra) is not null => "Put its option before it.",
            _ when File.Exists(before.FirstOrDefault()) && Find(command, "--out") is not null =>
                "To write it, put --out before it.",
            _ => "Put quotes round a name that has spaces.",
        };
    }
}
