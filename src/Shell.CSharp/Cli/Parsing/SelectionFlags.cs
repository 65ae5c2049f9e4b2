using System.CommandLine;
using AutoBalance.Core;

namespace AutoBalance.Cli.Parsing;

/// <summary>The flags that say how to develop claims. Each may be repeated, and may begin with a line's name.</summary>
internal sealed class SelectionFlags
{
    private const string DropExtremes = "--drop-extremes", DropExtremesOf = "--drop-extremes-of";

    private readonly Option<bool> dropExtremes = new(DropExtremes)
    {
        Description = "Of the ratios that --last keeps, drop the highest and the lowest. LINE: may follow it.",
    };

    private readonly Flag lossRatio = new(
        "--loss-ratio", "R|COL", "The expected ultimate over the exposure, or a column that has each origin's.",
        "a column, or a number such as 0.7 for 70%",
        text => Options.ToNumber(text) is { } ratio ? new() { LossRatio = ratio } : null);

    private readonly Flag[] flags =
    [
        Choice<LinkAverage>("--average", "How ratios are averaged; volume by default.", x => new() { Average = x }),
        new("--last", "N", "Use only the latest N ratios of each development.", "a whole number, such as 5",
            text => Options.ToWhole(text, 1, int.MaxValue) is { } n ? new() { Last = (int)n } : null),
        new(DropExtremesOf, "", null, "LINE:", text => text == "" ? new() { DropExtremes = true } : null),
        new("--drop", "ORIGIN:DEV", "Drop the ratio from that cell to the next.", "ORIGIN:DEV, such as 2020:12",
            text => text.Split(':', StringSplitOptions.TrimEntries) is [[_, ..] origin, [_, ..] development]
                ? new() { Drop = [(origin, development)] }
                : null),
        new("--factor", "DEV=F", "Your own factor from that development to the next.", "DEV=F, such as 12=1.85",
            text => text.Split('=') is [[_, ..] development, var own] && Options.ToNumber(own) is { } factor
                ? new() { Factors = [(development.Trim(), factor)] }
                : null),
        new("--tail", "N", "Run the factors on for N more development periods, as fit does.",
            "a whole number of periods (--tail-factor takes a factor)",
            text => Options.ToWhole(text, 0, int.MaxValue) is { } n ? new() { Tail = (int)n } : null),
        new("--tail-factor", "F", "Your own factor from the last development to ultimate.", "a number, such as 1.05",
            text => Options.ToNumber(text) is { } factor ? new() { TailFactor = factor } : null),
        Choice<SigmaRule>(
            "--sigma", "The rule for a development with one ratio; mack by default.", x => new() { Sigma = x }),
        Choice<DevelopmentBasis>(
            "--basis", "What is developed; paid by default. The reserve is the ultimate less paid.",
            x => new() { Basis = x }),
        Choice<DevelopmentMethod>(
            "--method", "chain-ladder, the default; or with --exposure, bornhuetter-ferguson, cape-cod or benktander.",
            x => new() { Method = x }, "NAME"),
    ];

    public SelectionFlags(Command command)
    {
        foreach (var option in flags.Append(lossRatio).Select(flag => flag.Option).Append<Option>(dropExtremes))
            command.Add(option);
    }

    /// <summary>A line after <c>--drop-extremes</c> would pass for a file, so a hidden flag takes it.</summary>
    public static string[] Respelt(string[] args) =>
    [
        .. args.Select((word, k) => word.Split('=', 2) switch
        {
            [DropExtremes] when args.ElementAtOrDefault(k + 1) is [.., ':'] and not ['-', '-', ..] => DropExtremesOf,
            [DropExtremes, [.., ':'] line] => $"{DropExtremesOf}={line}",
            _ => word,
        }),
    ];

    /// <summary>The selections, but for loss ratios that are in a column.</summary>
    public List<Selection> Read(ParseResult parse) =>
    [
        .. parse.GetValue(dropExtremes) ? new[] { new Selection { DropExtremes = true } } : [],
        .. flags.SelectMany(flag => flag.Values(parse).Select(flag.Read)),
        .. lossRatio.Values(parse).Where(value => !IsColumn(value.Text)).Select(lossRatio.Read),
    ];

    /// <summary>The columns that hold loss ratios, and the line that each is for.</summary>
    public List<(string? Line, string Column)> LossRatioColumns(ParseResult parse) =>
        [.. lossRatio.Values(parse).Where(value => IsColumn(value.Text))];

    private static bool IsColumn(string text) => Options.ToNumber(text) is null && text.Any(char.IsLetter);

    private static Flag Choice<T>(string name, string description, Func<T, Selection> select, string? helpName = null)
        where T : struct, Enum
    {
        var choices = Options.Choices<T>();
        return new(
            name, helpName ?? string.Join('|', choices.Keys), description, $"one of {string.Join(", ", choices.Keys)}",
            text => choices.TryGetValue(text, out var choice) ? select(choice) : null);
    }

    /// <summary><paramref name="expected"/> completes "--name takes ...", for what the parser makes null.</summary>
    private sealed class Flag(
        string name, string helpName, string? description, string expected, Func<string, Selection?> parser)
    {
        public Option<string[]> Option { get; } = new(name)
        {
            HelpName = helpName,
            Description = description,
            Hidden = description is null,
            Arity = ArgumentArity.OneOrMore,
        };

        /// <summary>A line's name may have colons of its own, so the value's are counted from the right.</summary>
        public IEnumerable<(string? Line, string Text)> Values(ParseResult parse) =>
            from text in parse.GetValue(Option) ?? []
            let parts = text.Split(':')
            let split = Math.Max(0, parts.Length - helpName.Split(':').Length)
            select (split > 0 ? string.Join(':', parts[..split]) : null, string.Join(':', parts[split..]).Trim());

        public Selection Read((string? Line, string Text) value) => parser(value.Text) is { } selection
            ? selection with { Line = value.Line }
            : throw new InputException($"{name} takes {expected}, not '{value.Text}'.");
    }
}
