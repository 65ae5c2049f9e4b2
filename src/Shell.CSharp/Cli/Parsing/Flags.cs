using System.CommandLine;

namespace AutoBalance.Cli.Parsing;

/// <summary>Spells declared options as flags, and gives back the texts that were typed for them.</summary>
internal static class Flags
{
    /// <summary>Such as --tail-factor, or -n.</summary>
    public static string Name(OptionDeclaration option) => Say.Option(option.Name).ToString();

    public static IEnumerable<Option> Of(OptionDeclaration option)
    {
        Option flag = option switch
        {
            { Kind: OptionKind.Switch } => new Option<bool>(Name(option)),
            { Repeats: true } => new Option<string[]>(Name(option)) { Arity = ArgumentArity.OneOrMore },
            _ => new Option<string>(Name(option)),
        };
        flag.Description = $"{option.Help}"
            + (option.ByLine ? " [LINE: for one line]" : option.Repeats ? " [repeats]" : "")
            + (option.Default is null ? "" : $" [default: {option.Default}]");
        flag.HelpName = option.Placeholder is "" ? null : option.Placeholder;
        flag.AllowMultipleArgumentsPerToken = option.Placeholder.EndsWith("...", StringComparison.Ordinal);
        yield return flag;
        if (IsSwitchByLine(option))
            yield return new Option<string[]>(ForLine(option)) { Hidden = true, Arity = ArgumentArity.OneOrMore };
    }

    /// <summary>The texts that were typed for an option. A switch that is on has an empty one.</summary>
    public static IEnumerable<string> Texts(OptionDeclaration option, ParseResult parse)
    {
        IEnumerable<string> After(string flag) => parse.GetResult(flag)?.Tokens.Select(token => token.Value) ?? [];

        var texts = After(Name(option));
        if (option.Kind == OptionKind.Switch)
        {
            var isOn = parse.GetResult(Name(option)) is System.CommandLine.Parsing.OptionResult { Implicit: false }
                && !texts.Contains("false", StringComparer.OrdinalIgnoreCase);
            return [.. isOn ? [""] : Array.Empty<string>(), .. IsSwitchByLine(option) ? After(ForLine(option)) : []];
        }

        // Standard output has other names too, such as /dev/stdout.
        return option.Name == "out" ? texts.Select(path => OutputFile.IsStandardOutput(path) ? "-" : path) : texts;
    }

    /// <summary>
    /// The parser would take the line in <c>--drop-extremes motor:</c> for a file, since a switch has no value. So such
    /// a switch is renamed here to a hidden flag that has one.
    /// </summary>
    public static string[] WithLines(string[] args, IEnumerable<OptionDeclaration> options)
    {
        var hidden = options.Where(IsSwitchByLine).ToDictionary(Name, ForLine);
        return
        [
            .. args.Select((word, k) => word.Split('=', 2) switch
            {
                [var flag] when hidden.TryGetValue(flag, out var other)
                    && args.ElementAtOrDefault(k + 1) is [.., ':'] and not ['-', '-', ..] => other,
                [var flag, [.., ':'] line] when hidden.TryGetValue(flag, out var other) => $"{other}={line}",
                _ => word,
            }),
        ];
    }

    private static bool IsSwitchByLine(OptionDeclaration option) => option is { Kind: OptionKind.Switch, ByLine: true };

    private static string ForLine(OptionDeclaration option) => $"{Name(option)}-of";
}
