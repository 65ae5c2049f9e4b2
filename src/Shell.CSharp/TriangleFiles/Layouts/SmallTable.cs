using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>A table with a column of keys and a column of numbers, such as a yield curve's terms and rates.</summary>
/// <param name="Sheet">The sheet that holds it.</param>
/// <param name="Headings">Its header.</param>
/// <param name="Key">The column of terms or names.</param>
/// <param name="Value">The column of numbers.</param>
/// <param name="Rows">Its rows, without titles and notes.</param>
internal sealed record SmallTable(Sheet Sheet, Headings Headings, int Key, int Value, List<int> Rows)
{
    /// <summary>Without a percent sign, a larger rate is more likely a percentage than a fraction.</summary>
    private const double MaxBareRate = 0.25;

    /// <inheritdoc cref="AmountReader.AreSmall"/>
    public bool AreSmall { get; init; }

    /// <summary>Whether the heading of the numbers says that they are percentages.</summary>
    public bool IsPercent => Headings.Name(Value) is var heading
        && (heading.Contains('%') || heading.Contains("percent", StringComparison.OrdinalIgnoreCase));

    /// <summary>
    /// The one such table in a file. <paramref name="keys"/> and <paramref name="values"/> are the headings that each
    /// column may have, in order of preference.
    /// </summary>
    public static SmallTable Read(string path, string[] keys, string[] values) =>
        TryRead(path, headings => Column(headings, keys), values) ?? throw Refusal("missing-columns",
            $"No header has the columns '{keys[0]}' and '{values[0]}'. Head the columns so.", path);

    /// <summary>The same, where a function finds the column of keys; null if the file has no such table.</summary>
    public static SmallTable? TryRead(string path, Func<Headings, List<int>?> keys, string[] values) =>
        SheetFile.InUse(path).Select(sheet => Find(sheet, keys, values)).OfType<SmallTable>().ToList() switch
        {
            [{ Rows: [] } empty] => throw empty.Headings.Refusal("no-rows",
                $"There are no rows of data under this header."),
            [var only] => only,
            [] => null,
            var several => throw Refusal("several-sheets",
                $"The sheets {Phrase.Names(several.Select(t => t.Sheet.Name!))} each hold such a table. Save one in a "
                + $"file of its own.", path),
        };

    /// <summary>The number of each row that has one: not a blank, nor a placeholder such as NA.</summary>
    public Dictionary<int, double> Filled()
    {
        var filled = Rows.FindAll(row => Sheet[row, Value] is [_, ..] text && Numerals.Placeholder(text) is null);
        return filled.Zip(Numbers(filled.Select(row => new Spot(row, Value)))).ToDictionary();
    }

    /// <summary>The numbers in these cells, which share a decimal mark.</summary>
    public List<double> Numbers(IEnumerable<Spot> spots) =>
        new AmountReader(Sheet) { AreSmall = AreSmall }.Read(spots).ConvertAll(value => value.Written == Written.Amount
            ? value.Amount
            : throw Sheet.Refusal("missing-number", value.Spot,
                $"There is no number here. Fill it in, or remove the row."));

    /// <summary>The rate that a row's number stands for, with 3% as 0.03.</summary>
    public double Rate(int row, double number)
    {
        var spot = new Spot(row, Value);
        var (text, isBare) = (Sheet[spot], !Sheet[spot].Contains('%'));
        var hasSignedNeighbour = Rows.Exists(other => Sheet[other, Value].Contains('%'));
        if (isBare && !IsPercent && (Math.Abs(number) > MaxBareRate || hasSignedNeighbour && number != 0))
        {
            throw Sheet.Refusal("ambiguous-rate", spot, $"The rate {Phrase.Quote(text)} may be {text}% or "
                + $"{Phrase.Number(Math.Round(100 * number, 8))}%. Give every rate a percent sign, or head the "
                + $"column 'rate %'.");
        }

        var rate = isBare && IsPercent ? number / 100 : number;
        return rate > -1 ? rate : throw Sheet.Refusal("rate-too-low", spot, $"A rate must be above -100%. Mend it.");
    }

    /// <summary>The rows of each line, in the file's order. The line is null if the table names none.</summary>
    public ILookup<string?, int> RowsByLine()
    {
        var column = Headings.Where(name => Headings.Key(name) is "line" or "lob" or "array") switch
        {
            [] => -1,
            [var only] => only,
            var several => throw Headings.Refusal(
                "ambiguous-column", $"The line may be {Headings.List(several)}. Keep one."),
        };
        if (Sheet[Rows[0], column] == "" && Rows.Exists(row => Sheet[row, column] != ""))
        {
            throw Sheet.Refusal(
                "unnamed-line", new Spot(Rows[0], column), $"The row names no line. Fill it in, or remove the row.");
        }

        // A pivot table names a line beside its first row only.
        var (known, line) = (new List<string>(), (string?)null);
        return Rows.ToLookup(row => line = Sheet[row, column] == "" ? line : Spelt(Sheet.Cell(new(row, column))));

        string Spelt(SheetCell name)
        {
            if (known.Find(other => Phrase.Same(other, name.AsWritten)) is { } first)
                return first;
            known.Add(name.AsWritten);
            return name.AsWritten;
        }
    }

    private static SmallTable? Find(Sheet sheet, Func<Headings, List<int>?> keys, string[] values)
    {
        foreach (var header in sheet.UsedRows)
        {
            var headings = Headings.Of(sheet, header);
            if (keys(headings) is not [var key, ..] keyColumns
                || Column(headings, values) is not [var value, ..] valueColumns)
            {
                continue;
            }

            if (new[] { keyColumns, valueColumns }.FirstOrDefault(columns => columns.Count > 1) is { } several)
            {
                throw headings.Refusal("ambiguous-column",
                    $"It is unclear which of {headings.List(several)} to read. Keep one.");
            }

            var rows = sheet.UsedRows.Where(row => row > header && sheet[row, value] != sheet[header, value]
                && !sheet.IsNote(row)).ToList();
            rows.ForEach(row => sheet.CheckWidth(sheet.Row(row), sheet.Rows[header].Length));
            return new SmallTable(sheet, headings, key, value, rows);
        }

        return null;
    }

    private static List<int>? Column(Headings headings, string[] names) =>
        names.Select(headings.Matching).FirstOrDefault(found => found.Count > 0);
}
