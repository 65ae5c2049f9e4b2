using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Reports;

/// <summary>Writes a table of results as HTML.</summary>
internal sealed class TableMarkup
{
    /// <summary>More figures than this side by side would not fit on paper.</summary>
    private const int MaxAcross = 11;

    /// <summary>A table with no more columns than this may share its line with others.</summary>
    private const int MaxNarrow = 5;

    /// <summary>Five years of months.</summary>
    private const int MaxRows = 60;

    private readonly ResultTable table;
    private readonly Entry[] header;
    private readonly Shortlist<Entry[]> body;
    private readonly List<Entry[]> foot;

    /// <summary>The rows' names. One that heads a column too is the user's, and keeps its case.</summary>
    private readonly HashSet<string> names;

    private TableMarkup(ResultTable table)
    {
        var rows = table.Body.Select(ResultTable.Shown).ToList();
        (this.table, header) = (table, table.Header);
        names = [.. rows.Select(row => row[0].Text)];

        // Rows that make up a total are cut to the largest, and others to the first.
        body = new(rows, MaxRows, table.Foot.Count > 0 ? Size : null);
        foot = [.. table.Foot.Select(ResultTable.Shown)];
        var total = foot.FirstOrDefault() ?? (rows is [var only] ? only : []);
        if (ResultTable.Errors(total, "Monte Carlo error") is { } errors)
            foot.Insert(Math.Min(1, foot.Count), errors);
    }

    /// <summary>Tables under their titles. <paramref name="command"/> prints all of a long one.</summary>
    public static Html Flow(IEnumerable<ResultTable> tables, string command)
    {
        var filled = tables.Where(table => table.Header.Length > 0).Select(table => new TableMarkup(table));
        return $"""<div class="flow">{Html.Each(filled, table => table.Render(command))}</div>""";
    }

    private static double Size(Entry[] row) =>
        Math.Abs(row.Select(entry => entry.Value).OfType<double>().FirstOrDefault());

    private static string Text(Entry entry) => entry is { Value: null, Display: null } ? "–" : entry.Text;

    private Html Render(string command)
    {
        var labels = Enumerable.Range(0, Math.Max(1, header.TakeWhile(entry => entry.IsLabel).Count())).ToList();
        var figures = Enumerable.Range(0, header.Length).Skip(labels.Count).ToList();
        var parts = Math.Max(1, (figures.Count + MaxAcross - 1) / MaxAcross);
        var chunks = figures.Chunk(Math.Max(1, (figures.Count + parts - 1) / parts)).DefaultIfEmpty([]);
        return $"""
            <div class="together {(header.Length > MaxNarrow ? "broad" : "narrow")}"
            style="--width:{Width(Enumerable.Range(0, header.Length))}">
            {Html.If(table.Title != "", $"<h3>{table.Title}</h3>")}
            {Html.Each(chunks, chunk => Part([.. labels, .. chunk]))}
            {Html.If(!string.IsNullOrEmpty(table.Explanation), $"""<p class="note">{table.Explanation}</p>""")}
            {body.Note("rows", command)}</div>
            """;
    }

    /// <summary>In ems. Paper cannot scroll, so a print shrinks the table by it to fit.</summary>
    private double Width(IEnumerable<int> columns) => 12 + columns.Skip(1).Sum(k =>
        1.4 + 0.65 * body.Shown.Concat(foot).Max(row => Math.Max(6, Text(row[k]).Length)));

    private Html Part(int[] columns)
    {
        Html Cell(string tag, int k, string text) =>
            $"<{tag}{Html.Trusted(header[k].IsLabel ? " class=\"text\"" : "")}>{text}</{tag}>";
        var main = table.Foot.Count > 0 ? foot[table.MainFoot] : null;
        Html Row(string name, Entry[] row)
        {
            var cells = Html.Each(columns.Skip(1), k => Cell("td", k, Text(row[k])));
            return $"<tr{Html.Trusted(row == main ? " class=\"main\"" : "")}><th>{name}</th>{cells}</tr>";
        }

        return $"""
            <div class="scroll"><table class="figures fitted wide" style="--width:{Width(columns)}">
            <thead><tr>{Html.Each(columns, k => Cell("th", k, Heading(k)))}</tr></thead>
            <tbody>{Html.Each(body.Shown, row => Row(Text(row[0]), row))}</tbody>
            <tfoot>
            {Html.Each(foot, row => Row(Figures.Capital(Text(row[0])), row))}</tfoot>
            </table></div>
            """;
    }

    private string Heading(int k) =>
        k > 0 && names.Contains(header[k].Heading!) ? header[k].Heading! : Figures.Capital(header[k].Heading!);
}
