namespace AutoBalance.ModelFiles;

/// <summary>A value in a YAML or JSON file, with its line and column.</summary>
internal abstract record Node(int Line, int Column)
{
    /// <summary>How many values it holds once aliases are expanded, itself included.</summary>
    public long Size { get; init; } = 1;

    /// <summary>How many levels of lists and maps it has.</summary>
    public int Height { get; init; }

    public bool IsNull => this is Scalar { IsPlain: true, Text: "" or "~" or "null" or "Null" or "NULL" };

    /// <summary>Text or a number. Only plain (unquoted) text can mean null.</summary>
    internal sealed record Scalar(int Line, int Column, string Text, bool IsPlain) : Node(Line, Column);

    internal sealed record Sequence(int Line, int Column, IReadOnlyList<Node> Items) : Node(Line, Column);

    internal sealed record Mapping(int Line, int Column, IReadOnlyList<(Scalar Key, Node Value)> Entries)
        : Node(Line, Column);
}
