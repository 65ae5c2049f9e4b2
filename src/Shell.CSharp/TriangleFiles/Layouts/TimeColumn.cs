using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>A long table's column of periods, or a column of years and one of their months or quarters.</summary>
internal sealed class TimeColumn
{
    /// <summary>Enough rows to show what a column holds.</summary>
    private const int SampleRows = 5000;

    private readonly Headings headings;
    private readonly Dictionary<(string, string), string> joined = [];
    private readonly string constant;

    private TimeColumn(Sheet sheet, Headings headings, int[] columns, string constant = "")
    {
        (this.headings, Columns, this.constant) = (headings, columns, constant);
        Sample = [.. RowsUnder(sheet, headings).Select(row => Text(sheet.Row(row))).Distinct()
            .Select(text => LabelReader.Dated(sheet, text))];
    }

    /// <summary>
    /// Its column; or the column of years and then that of their months or quarters. It is empty if the valuation comes
    /// from the name of the sheet or file.
    /// </summary>
    public int[] Columns { get; }

    /// <summary>The different texts in its first rows.</summary>
    public List<string> Sample { get; }

    /// <summary>The heading that gives its unit.</summary>
    public string Heading => Columns is [.., var last] ? headings.Name(last) : "valuation";

    public IEnumerable<PeriodLabel> Periods => Sample.Select(PeriodText.guess).OfType<PeriodLabel>();

    public static IEnumerable<int> RowsUnder(Sheet sheet, Headings headings) =>
        Enumerable.Range(headings.Row + 1, Math.Min(SampleRows, sheet.Rows.Count - headings.Row - 1));

    /// <summary>
    /// These columns as one period: either a single column, or years beside months or quarters. Otherwise null.
    /// </summary>
    public static TimeColumn? Of(Sheet sheet, Headings headings, IReadOnlyList<int> columns, bool areStated = false)
    {
        return columns switch
        {
            [var only] => new(sheet, headings, [only]),
            [var a, var b] when Mostly(a, YearPart.IsYear) && IsPart(b) => new(sheet, headings, [a, b]),
            [var a, var b] when Mostly(b, YearPart.IsYear) && IsPart(a) => new(sheet, headings, [b, a]),
            _ => null,
        };

        bool IsPart(int column) => areStated ? !Mostly(column, YearPart.IsYear)
            : Mostly(column, YearPart.IsNamed)
                || Headings.Months(headings.Name(column)) < 12 && Mostly(column, YearPart.IsOne);

        bool Mostly(int column, Func<string, bool> test)
        {
            var texts = RowsUnder(sheet, headings).Select(row => sheet[row, column]).Where(text => text != "").Take(100)
                .ToList();
            return 2 * texts.Count(test) > texts.Count;
        }
    }

    /// <summary>A constant valuation for all the rows, taken from the name of the sheet or file.</summary>
    public static TimeColumn Named(Sheet sheet, Headings headings, string name) => new(sheet, headings, [], name);

    public Label Read(in SheetRow row, LabelReader labels) =>
        (Columns is [var only] ? labels.Known(row.Peek(only)) : null)
        ?? labels.Read(Text(row), new Spot(row.Index, Columns is [var first, ..] ? first : 0));

    public override string ToString() =>
        Columns is [] ? "their names" : string.Join(" and ", Columns.Select(column => headings[column]));

    private string Text(SheetRow row)
    {
        if (Columns is not [var years, var parts])
            return Columns is [var only] ? row[only] : constant;

        var (year, part) = (row[years], row[parts]);
        return joined.GetValueOrDefault((year, part)) ?? (joined[(year, part)] = YearPart.Join(year, part, Heading));
    }
}
