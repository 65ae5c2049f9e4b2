using System.Text.RegularExpressions;
using AutoBalance.Cli;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Tests;

/// <summary>Rules for every message and option, checked on the source so that they reach the rare ones too.</summary>
public sealed partial class MessageTests
{
    private static readonly (string Path, string Text)[] Sources =
    [
        .. from project in new[] { "Core.FSharp", "Shell.CSharp" }
           from path in Directory.EnumerateFiles(Repository.File($"src/{project}"), "*.?s", SearchOption.AllDirectories)
           where !path.Contains($"{Path.DirectorySeparatorChar}obj{Path.DirectorySeparatorChar}")
           select (path, File.ReadAllText(path)),
    ];

    private static readonly OptionDeclaration[] Declared =
    [
        .. CommandLine.Create(new Terminal(Stream.Null, TextWriter.Null)).Subcommands.Cast<Subcommand>()
            .SelectMany(command => command.Declared),
    ];

    /// <summary>Programs choose messages by their codes, so a code that was released must stay.</summary>
    [Fact]
    public void The_codes_are_as_recorded() =>
        Snapshot.Match("codes", string.Join('\n', Found(Code()).Order(StringComparer.Ordinal)));

    [Fact]
    public void Every_option_that_a_message_names_is_declared()
    {
        var named = Found(NamedOption()).ToList();

        Assert.Contains("tail_factor", named);
        Assert.Empty(named.Except(Declared.Select(option => option.Name)));
    }

    [Fact]
    public void Only_the_command_line_spells_a_flag()
    {
        var flags = Declared.Where(option => option.Name.Length > 1).Select(Flags.Name).Distinct();
        var spelt = new Regex($@"({string.Join('|', flags)})(?![\w:-])");
        var files = Sources.Where(source => spelt.IsMatch(source.Text))
            .ToLookup(source => source.Path.Contains($"{Path.DirectorySeparatorChar}Cli{Path.DirectorySeparatorChar}"));

        Assert.NotEmpty(files[true]);
        Assert.Empty(files[false].Select(source => source.Path));
    }

    [Fact]
    public void Every_option_has_its_line_in_the_manual()
    {
        var manual = string.Concat(Directory.GetFiles(Repository.File("docs"), "*.md").Select(File.ReadAllText));

        Assert.DoesNotContain(Declared.Select(Flags.Name), flag => !Regex.IsMatch(manual, $@"{flag}(?![\w-])"));
    }

    private static IEnumerable<string> Found(Regex pattern) =>
        Sources.SelectMany(source => pattern.Matches(source.Text)).SelectMany(match => match.Groups["name"].Captures)
            .Select(name => name.Value).Distinct();

    [GeneratedRegex(
        """(Refusal\(|Error\(|Warning\(|Caveat\(|(?<!\.)Note\(|Say\.(Note\(|error|warning|caveat))"""
        + """\s*"(?<name>[a-z-]+)"[,\s]""")]
    private static partial Regex Code();

    [GeneratedRegex("""(\bOption\(|Say\.option(With)? |[mM]endedBy(\(| )\[ ?)("(?<name>\w+)"(; )?)+""")]
    private static partial Regex NamedOption();
}
