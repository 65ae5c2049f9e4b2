using System.Globalization;
using System.Text;

namespace AutoBalance.Tables;

/// <summary>Writes results for people, with a blank line between blocks.</summary>
internal sealed class TextFormat(TextWriter writer, bool colour)
{
    private const int ProseWidth = 100;

    public void Write(IEnumerable<IBlock> blocks)
    {
        foreach (var (position, block) in blocks.Index())
        {
            if (position > 0)
                writer.WriteLine();

            switch (block)
            {
                case ResultTable table:
                    Write(table);
                    break;
                case Prose prose:
                    foreach (var paragraph in prose.Paragraphs)
                        Write(paragraph);
                    break;
                case TriangleBlock triangle:
                    Line(triangle.Title);
                    new TriangleText(writer, triangle.Grid, colour).Write(triangle);
                    break;
            }
        }
    }

    private static int Width(string text) => new StringInfo(text).LengthInTextElements;

    private void Line(string text) => writer.WriteLine(Messages.Printable(text).TrimEnd());

    private void Write(Paragraph paragraph)
    {
        var (line, indent) = (new StringBuilder(paragraph.Prefix), paragraph.Prefix.Length);
        foreach (var word in paragraph.Text.Split(' '))
        {
            if (line.Length > indent && line.Length + word.Length > ProseWidth)
            {
                Line(line.ToString());
                line.Clear().Append(' ', indent);
            }

            line.Append(word).Append(' ');
        }

        Line(line.ToString());
    }

    /// <summary>
    /// Columns are never cut or wrapped, so that they read the same when piped. The rows are enumerated twice, and
    /// never held.
    /// </summary>
    private void Write(ResultTable table)
    {
        if (table.Caption is { } caption)
        {
            Write(new Paragraph(caption));
            writer.WriteLine();
        }

        var header = table.Header;
        var headings = header.Select(entry => Messages.Printable(entry.Heading!));
        var rows = table.Body.Concat(table.Foot).Select(ResultTable.Shown)
            .SelectMany(row =>
                ResultTable.Errors(row, "  standard error") is { } errors ? [row, errors] : new[] { row })
            .Select(row => row.Select(entry => Messages.Printable(entry.Text)));

        var widths = new int[header.Length];
        foreach (var (column, text) in rows.Prepend(headings).SelectMany(row => row.Index()))
            widths[column] = Math.Max(widths[column], Width(text));

        string Pad(string text, int column)
        {
            var padding = new string(' ', widths[column] - Width(text));
            return header[column].IsLabel ? text + padding : padding + text;
        }

        foreach (var row in rows.Prepend(widths.Select(width => new string('-', width))).Prepend(headings))
            writer.WriteLine(string.Join("  ", row.Select(Pad)).TrimEnd());
    }
}
