namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>
/// The cells of a worksheet, or of a text or Parquet file. A long file is streamed: only its first rows, its head, are
/// held in memory.
/// </summary>
/// <param name="File">The file's path.</param>
/// <param name="Rows">The rows that are held.</param>
/// <param name="Lines">
/// Each held row's number as the user sees it: its line in a text file, or its row in a worksheet.
/// </param>
internal sealed record Sheet(string File, IReadOnlyList<SheetCell[]> Rows, IReadOnlyList<int> Lines)
{
    public const int MaxCells = 20_000_000;

    private const int MaxRows = 2_000_000;

    /// <summary>Enough rows to find a header, and to see what its columns hold.</summary>
    private const int HeadRows = 5000;

    /// <summary>A worksheet's name.</summary>
    public string? Name { get; init; }

    /// <summary>A text file's separator.</summary>
    public char? Separator { get; init; }

    /// <summary>Whether the file is not Unicode, so that its code page is a guess.</summary>
    public bool IsEncodingGuessed { get; init; }

    /// <summary>The days to add to an Excel serial date. It is 0 unless the workbook counts from 1904.</summary>
    public int DateShift { get; init; }

    /// <summary>The first formula that was saved without its value.</summary>
    public Spot? Unsaved { get; init; }

    /// <summary>If columns were moved, added or removed: for each column here, its position in the file.</summary>
    public IReadOnlyList<int>? Sources { get; init; }

    /// <summary>
    /// Warnings that apply only if a column is used for periods, by the column's position in the file.
    /// </summary>
    public IReadOnlyDictionary<int, Message> ColumnWarnings { get; init; } = new Dictionary<int, Message>();

    /// <summary>
    /// If it is several files read as one, each file and the number of lines before it. <see cref="Lines"/> then counts
    /// on through all of them.
    /// </summary>
    public IReadOnlyList<(string File, int LinesBefore)> Parts { get; init; } = [];

    public int Width => Rows.Select(row => row.Length).DefaultIfEmpty().Max();

    public bool IsWhole => Rest is null;

    public string Title => Name is null ? File : $"{File}, sheet {Phrase.Quote(Name)}";

    public IEnumerable<int> UsedRows => Enumerable.Range(0, Rows.Count).Where(row => !IsBlank(row));

    /// <summary>
    /// The rows after the head, or null if all are held. They can be read only once. Here each one's <see
    /// cref="SheetRow.Index"/> is its line in the file, and not its position among the rows.
    /// </summary>
    private IEnumerator<SheetRow>? Rest { get; init; }

    public string this[int row, int column] => Cell(new Spot(row, column)).Text;

    public string this[Spot spot] => Cell(spot).Text;

    public static Message Empty => Say.Error("empty-file", $"There is nothing in it. Check that the export finished.");

    public static Message TooLarge => Say.Error("sheet-too-large", $"It is over the limit of 20 million cells or 2 "
        + $"million lines. Remove the columns and rows that are not needed.");

    /// <summary>
    /// A sheet that holds the first of these rows, and streams the rest. Each row's index must be its line.
    /// </summary>
    public static Sheet Streamed(string file, IEnumerable<SheetRow> rows) =>
        (new Sheet(file, [], []) { Rest = rows.GetEnumerator() }).Holding(HeadRows);

    /// <summary>The sheet with all its rows in memory.</summary>
    public Sheet Whole() => Holding(int.MaxValue);

    /// <summary>
    /// Every row from this one on, held or streamed. Streamed rows are given indices that <see cref="Line"/> turns back
    /// into their lines.
    /// </summary>
    public IEnumerable<SheetRow> From(int first)
    {
        for (var row = first; row < Rows.Count; row++)
            yield return Row(row);
        var shift = Rest is null ? 0 : Rows.Count - 1 - Lines[^1];
        while (Rest?.MoveNext() == true)
        {
            var row = Rest.Current;
            yield return row with { Index = row.Index + shift };
        }
    }

    /// <summary>The sheet with other text in some cells.</summary>
    public Sheet With(Dictionary<Spot, string> edits)
    {
        var rows = Rows.ToArray();
        foreach (var row in edits.Keys.GroupBy(spot => spot.Row))
        {
            var cells = Enumerable.Range(0, Math.Max(rows[row.Key].Length, row.Max(spot => spot.Column) + 1));
            rows[row.Key] = [.. cells.Select(column => new Spot(row.Key, column))
                .Select(spot => edits.TryGetValue(spot, out var text) ? SheetCell.Of(text) : Cell(spot))];
        }

        return this with { Rows = rows };
    }

    /// <summary>
    /// The sheet with these columns, in this order. Messages still give each column's position in the file.
    /// </summary>
    public Sheet WithColumns(IEnumerable<int> some)
    {
        var columns = some.ToList();
        return this with
        {
            Rows = [.. Rows.Select(row => columns.Take(columns.FindLastIndex(column => column < row.Length) + 1)
                .Select(column => column < row.Length ? row[column] : SheetCell.Blank).ToArray())],
            Sources = columns.ConvertAll(Source),
        };
    }

    /// <summary>
    /// The sheet with an inserted row, such as a header. Its line is 0, because it is not in the file.
    /// </summary>
    public Sheet WithRow(int row, IEnumerable<string> texts) => this with
    {
        Rows = [.. Rows.Take(row), [.. texts.Select(SheetCell.Of)], .. Rows.Skip(row)],
        Lines = [.. Lines.Take(row), 0, .. Lines.Skip(row)],
    };

    /// <summary>The sheet with these rows blank.</summary>
    public Sheet Without(HashSet<int> rows) => this with
    {
        Rows = [.. Rows.Select((row, i) => rows.Contains(i) ? [] : row)],
    };

    public SheetRow Row(int row) => new(row, Rows[row].Length, column => Rows[row][column]);

    public SheetCell Cell(Spot spot) =>
        spot.Row >= 0 && spot.Row < Rows.Count && spot.Column >= 0 && spot.Column < Rows[spot.Row].Length
            ? Rows[spot.Row][spot.Column]
            : SheetCell.Blank;

    public bool IsBlank(int row) => Array.TrueForAll(Rows[row], cell => cell.Text == "");

    /// <summary>Whether a row is one text and nothing else, as a title or a footnote is.</summary>
    public bool IsNote(int row) =>
        Rows[row].Count(cell => cell.Text != "") == 1 && !Rows[row].Any(cell => Numerals.IsNumber(cell.Text));

    public IEnumerable<int> Columns(int row) => Enumerable.Range(0, Rows[row].Length);

    public int Line(int row) => row < Lines.Count ? Lines[row] : Lines.LastOrDefault() + row - (Lines.Count - 1);

    /// <summary>How a sentence refers to a row: "line 5" of a text file, or "row 5" of any other.</summary>
    public Wording Place(int row) =>
        Parts.Count > 0 ? Wording.Of($"{(Separator is null ? "row" : "line")} {InFile(row).Line} of {InFile(row).File}")
        : Separator is null ? Wording.Of($"row {Line(row)}")
        : $"{MessagePart.Line(Line(row))}";

    public string Letters(int column) => Spell(Source(column));

    public InputException Refusal(string code, Wording wording) => InputException.Of(Error(code, wording));

    public InputException Refusal(string code, Spot spot, Wording wording) =>
        InputException.Of(Error(code, spot, wording));

    public InputException Problem(Spot spot, string message) =>
        InputException.Of(At(spot, Message.OfText(Severity.Error, message)));

    public Message Error(string code, Wording wording) => Located(Say.Error(code, wording));

    public Message Error(string code, Spot spot, Wording wording) => At(spot, Say.Error(code, wording));

    /// <summary>An error about the sheet as a whole, with its file and any worksheet's name.</summary>
    public Message Located(Message error) =>
        error.Reworded($"{Phrase.If(Name is not null, $"Sheet {Phrase.Quote(Name ?? "")}: ")}{error}{UnsavedHint()}")
            .At(File, null, null);

    /// <summary>
    /// A warning or a note that prints after the sheet's <see cref="Title"/>. If the title is just one file's path,
    /// that is the message's place. Otherwise the title begins its text.
    /// </summary>
    public Message Titled(Message message) =>
        Name is null && Rows.Count > 0 ? message.At(File, null, null) : message.Reworded($"{Title}: {message}");

    /// <summary>
    /// Refuses a row of a text file that is longer than the header. The usual cause is an unquoted 1,234, which becomes
    /// two fields and shifts every amount after it.
    /// </summary>
    public void CheckWidth(SheetRow row, int width)
    {
        for (var column = width; Separator is not null && column < row.Width; column++)
        {
            if (row[column] != "")
            {
                throw Refusal("too-many-fields", new Spot(row.Index, width),
                    $"This row has more fields than the header. Put quotes round any number or name that holds the "
                    + $"separator, or give the column a heading.");
            }
        }
    }

    private static string Spell(int column) => (column >= 26 ? Spell(column / 26 - 1) : "") + (char)('A' + column % 26);

    private int Source(int column) => Sources is null ? column : Sources[Math.Min(column, Sources.Count - 1)];

    /// <summary>The file that holds a row, and its line there.</summary>
    private (string File, int Line) InFile(int row)
    {
        var (file, before) = Parts.LastOrDefault(part => part.LinesBefore < Line(row), (File, LinesBefore: 0));
        return (file, Line(row) - before);
    }

    private string Address(Spot spot) => $"{Letters(spot.Column)}{Line(spot.Row)}";

    /// <summary>
    /// An error at a cell. A sheet without rows stands for several that <c>LossRuns</c> joined, so it cannot say where
    /// a cell is.
    /// </summary>
    public Message At(Spot spot, Message error)
    {
        if (Rows.Count == 0)
            return Located(error);
        if (Name is null)
            return error.At(InFile(spot.Row).File, InFile(spot.Row).Line, Source(spot.Column) + 1);

        var cause = this[spot] == SheetCell.Unsaved
            ? Say.Error("unsaved-formula",
                $"The formula was saved without its value. Open the file in a spreadsheet program, and save it.")
            : error.Reworded($"{error}{UnsavedHint()}");
        return cause.Reworded($"Sheet {Phrase.Quote(Name)}, cell {Address(spot)}: {cause}").At(File, null, null);
    }

    private Wording UnsavedHint() => Unsaved is { } spot
        ? $" The cause may be that formulas such as {Spell(spot.Column)}{spot.Row + 1} were saved without their "
            + $"values. Open the file in a spreadsheet program, and save it."
        : Wording.None;

    private Sheet Holding(int count)
    {
        if (Rest is null)
            return this;

        var (rows, lines, cells) = (Rows.ToList(), Lines.ToList(), Rows.Sum(row => (long)row.Length));
        while (rows.Count < count && Rest.MoveNext())
        {
            if ((cells += Rest.Current.Width) > MaxCells || rows.Count == MaxRows)
                throw InputException.Of(Located(TooLarge));
            rows.Add(Rest.Current.ToArray());
            lines.Add(Rest.Current.Index);
        }

        return this with { Rows = rows, Lines = lines, Rest = rows.Count < count ? null : Rest };
    }
}
