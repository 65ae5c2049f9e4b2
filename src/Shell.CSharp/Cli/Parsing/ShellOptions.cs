namespace AutoBalance.Cli.Parsing;

/// <summary>How far a table breaks down the reserves of claims.</summary>
internal enum Breakdown
{
    Array,
    Origin,
}

/// <summary>How messages are written to standard error.</summary>
internal enum MessageFormat
{
    Text,
    Json,
}

/// <summary>
/// The options that several commands share, which say what to print or save and so are not the library's.
/// </summary>
internal static class ShellOptions
{
    public static OptionDeclaration<MessageFormat> Messages { get; } = new(
        "messages", Takes.Choice<MessageFormat>(),
        $"With json, each message is a line of JSON, for a program to read.");

    public static OptionDeclaration<ResultFormat> Format { get; } = new(
        "format",
        Takes.Choice<ResultFormat>() with
        {
            Hint = $" For a page or a workbook, use 'report MODEL {Say.Option("out", "FILE.xlsx")}'.",
        },
        $"How to print the results. JSON and CSV keep full precision.", ResultFormat.Table);

    public static OptionDeclaration<string> Results { get; } = new(
        "results", Takes.Text("FILE", OptionKind.Output),
        $"Also save the JSON and CSV forms together, as JSON for a program to read.");

    /// <summary>Those of every command that has results.</summary>
    public static OptionDeclaration[] Printing { get; } = [Format, Results, Messages];

    public static OptionDeclaration<string> GivenFiles { get; } = new(
        "given", Takes.Text("FILE...", OptionKind.Claims).Repeated(),
        $"Condition a model that was written by hand on these observed triangles. The options that follow say how to "
        + $"read them.");

    /// <summary>Observed triangles, and how to read them. They are given whole, with their large claims.</summary>
    public static OptionDeclaration[] Given { get; } =
        [GivenFiles, .. TriangleOptions.Declarations.Where(option => option.Name != "large_claims")];

    /// <summary>The file that a command makes. Its value is "-" for standard output.</summary>
    public static OptionDeclaration<string> Out(string placeholder, Wording help, string? byDefault = null) =>
        new("out", Takes.Text(placeholder, OptionKind.Output), help, byDefault);
}
