using AutoBalance.Core;

namespace AutoBalance.Tables;

/// <summary>A part of what people are shown: a table, prose or a triangle.</summary>
internal interface IBlock;

/// <summary>Sentences after a prefix, such as a list's dash. Later lines are indented as far as the prefix.</summary>
internal sealed record Paragraph(string Text, string Prefix = "")
{
    /// <summary>A line that is never wrapped, because it holds a command or a path.</summary>
    public static Paragraph Line(string text) => new("", text);
}

/// <summary>Paragraphs with no blank line between them.</summary>
internal sealed record Prose(params IReadOnlyList<Paragraph> Paragraphs) : IBlock
{
    public Prose(string text)
        : this(new Paragraph(text))
    {
    }

    public static Prose List(IEnumerable<string> items) => new([.. items.Select(item => new Paragraph(item, "- "))]);
}

/// <summary>One array by origin and development: amounts, or a heat map of fractions.</summary>
internal sealed record TriangleBlock(
    string Title, Grid Grid, IReadOnlyList<IReadOnlyList<double?>> Rows, bool IsHeatMap = false) : IBlock;
