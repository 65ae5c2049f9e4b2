using AutoBalance.ModelFiles;

namespace AutoBalance.Valuations;

/// <summary>One value of one option in a valuation file. A key with several values gives a setting for each.</summary>
/// <param name="Section">The section, such as "develop".</param>
/// <param name="Option">The option.</param>
/// <param name="Text">The value as the command line would take it, with any path as it was written.</param>
internal sealed record Setting(string Section, OptionDeclaration Option, string Text)
{
    public string Key => Option.Name;

    /// <summary>Where it was written; null for a default.</summary>
    public Node? Place { get; init; }

    /// <summary>The scenario that it was written in, if any.</summary>
    public string? Scenario { get; init; }

    /// <summary>The file or folder that it names, if any. The text ends with the path as it was written.</summary>
    public (string Written, string Full)? File { get; init; }

    /// <summary>The text with the full path, so that it holds in any working folder.</summary>
    public string Resolved => File is var (written, full) ? Text[..^written.Length] + full : Text;

    /// <summary>The line that it is for; null if it is for all.</summary>
    public string? Line => Option.LineOf(Resolved);

    /// <summary>Such as "develop.select", for messages.</summary>
    public string Name => Scenario is null ? $"{Section}.{Key}" : $"scenarios.{Scenario}.{Section}.{Key}";
}
