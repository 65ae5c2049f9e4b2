using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>A table with one row for each cell.</summary>
internal static class LongTable
{
    private const int MaxTitleRows = 200;

    /// <summary>The table under the first row that names an origin and a development, if there is one.</summary>
    public static ClaimTable? Find(Sheet sheet, TriangleOptions options, bool isSurface = false)
    {
        for (var row = 0; row < Math.Min(sheet.Rows.Count, MaxTitleRows); row++)
        {
            var headings = new Headings(sheet, row, [.. sheet.Rows[row].Select(cell => cell.Text)]);
            var origins = options.Origin is null ? Origins(headings) : headings.Matching(options.Origin);
            var developments = options.Development is null
                ? Developments(headings, origins)
                : headings.Matching(options.Development);
            if (options.Origin is null)
                origins.RemoveAll(developments.Contains);
            if (origins.Count == 0 || developments.Count == 0 || IsCaptionOfWideTable(sheet, row, origins[0]))
                continue;

            var origin = Only(headings, origins, "origin");
            var development = Only(headings, developments, "development");
            return origin == development
                ? throw headings.Problem("--origin and --development name the same column. Name two.")
                : Read(sheet, row, headings, origin, development, options, isSurface);
        }

        return null;
    }

    private static List<int> Origins(Headings headings) => headings.Where(Headings.IsOrigin) is [_, ..] usual
        ? usual
        : headings.Where(name => Headings.Key(name) is "year" or "fiscalyear" or "fy" or "jahr" or "geschaftsjahr");

    private static List<int> Developments(Headings headings, List<int> origins) =>
    [
        .. headings.Where(Headings.IsDevelopment).Except(origins)
            .GroupBy(column => Headings.DevelopmentRank(headings.Name(column)))
            .MaxBy(group => group.Key)?.AsEnumerable() ?? [],
    ];

    private static int Only(Headings headings, List<int> columns, string role) => columns is [var column]
        ? column
        : throw headings.Problem($"The {role} may be {headings.List(columns)}. Choose one with --{role}.");

    /// <summary>"Accident year" and "Development year" also stand over, or in, the header of a wide table.</summary>
    private static bool IsCaptionOfWideTable(Sheet sheet, int row, int origin) =>
        Enumerable.Range(row, Math.Min(3, sheet.Rows.Count - row))
            .TakeWhile(below => PeriodLabel.Guess(sheet[below, origin]) is null)
            .Any(below => HeaderRun.In(sheet, below).Any());

    private static ClaimTable Read(
        Sheet sheet, int header, Headings headings, int origin, int development, TriangleOptions options,
        bool isSurface)
    {
        var (notes, warnings) = (new List<string>(), new List<string>());
        var rows = DataRows(sheet, header, origin, development, notes, warnings);
        if (rows.Count == 0)
            throw headings.Problem("There are no rows of data under this header. Check that the export finished.");

        var lines = new LineColumns(sheet, headings, options, [origin, development]);
        var others = headings.Columns.Except([origin, development, .. lines.Columns]).ToList();
        var values = options.Values.Count > 0
            ? options.Values.Select(name => headings.Find(name, "--value")).Distinct().ToList()
            : [FindValue(sheet, headings, rows, [.. others.Except(lines.Filtered)], isSurface)];
        if (values.Exists(column => column == origin || column == development))
            throw headings.Problem("--value names the origin or the development. Name the column of amounts.");

        warnings.AddRange(values.Where(column => others.Contains(column + 1) && IsSplit(sheet, rows, column))
            .Select(column => $"{headings[column + 1]} holds only groups of three digits, as if thousands separators "
                + $"had split {headings[column]} in two. If so, save the file again without them."));
        notes.Insert(0, $"long table, origins from {headings[origin]}, developments from {headings[development]}, "
            + $"amounts from {headings.List(values)}");
        var selected = lines.Select(rows, (row, column) => sheet[row, column], notes, warnings);
        var entries = values.SelectMany(column => selected.Select(row => new TableEntry(
            values.Count == 1 ? row.Line : (row.Line == "" ? "" : row.Line + " / ") + headings.Name(column),
            new Spot(row.Row, origin),
            new Spot(row.Row, development),
            new Spot(row.Row, column))));
        return new ClaimTable(sheet, [.. entries], string.Join(", ", notes))
        {
            IsLong = true,
            DevelopmentHeading = headings.Name(development),
            Unused = [.. others.Except(values).Select(column => (column, headings.Name(column)))],
            AllAmounts = values.SelectMany(column => rows.Select(row => new Spot(row, column))),
            Warnings = warnings,
        };
    }

    /// <summary>Passes over blank rows, repeated headers, totals and notes, but never over a stray amount.</summary>
    private static List<int> DataRows(
        Sheet sheet, int header, int origin, int development, List<string> notes, List<string> warnings)
    {
        var (rows, totals, priors) = (new List<int>(), new List<int>(), new List<int>());
        var periods = new Dictionary<string, bool>();
        for (var row = header + 1; row < sheet.Rows.Count; row++)
        {
            var cells = sheet.Rows[row];
            var (hasOrigin, hasDevelopment) = (IsPeriod(sheet[row, origin]), IsPeriod(sheet[row, development]));
            if (hasOrigin && hasDevelopment)
            {
                rows.Add(row);
            }
            else if (cells.Any(cell => Headings.IsTotal(cell.Text)) && sheet[row, origin] != sheet[header, origin])
            {
                totals.Add(row);
            }
            else if (Headings.IsPrior(sheet[row, origin]) && hasDevelopment)
            {
                priors.Add(row);
            }
            else if (cells.Any(cell => Numerals.IsNumber(cell.Text)) && cells.Count(cell => cell.Text != "") > 1
                || hasOrigin && sheet[row, development] != "")
            {
                // Reading its labels refuses it, unless --where drops it first.
                rows.Add(row);
            }
        }

        rows.ForEach(row => sheet.CheckWidth(sheet.Row(row), sheet.Rows[header].Length));
        if (totals.Count > 0)
            notes.Add($"totals left out ({Phrase.List(totals.Select(sheet.Place), 3)})");
        if (priors.Count > 0)
            warnings.Add(WideMargins.PriorWarning(sheet, new Spot(priors[0], origin)));
        return rows;

        bool IsPeriod(string text) =>
            periods.TryGetValue(text, out var known) ? known : periods[text] = PeriodLabel.Guess(text) is not null;
    }

    /// <summary>An unquoted 5,265 spills into an empty column on its right without making its row too long.</summary>
    private static bool IsSplit(Sheet sheet, List<int> rows, int column)
    {
        static bool IsDigits(string text) => text.TrimStart('-') is { Length: > 0 and <= 3 } d && d.All(char.IsDigit);
        var spilt = rows.FindAll(row => sheet[row, column + 1] != "");
        return spilt.Count > 2 && spilt.TrueForAll(row =>
            IsDigits(sheet[row, column]) && sheet[row, column + 1] is [_, _, _] next && next.All(char.IsDigit));
    }

    private static int FindValue(Sheet sheet, Headings headings, List<int> rows, List<int> columns, bool isSurface)
    {
        var numeric = columns.FindAll(column =>
            headings.Name(column) is not ("" or "Unnamed: 0") && !Headings.IsDevelopment(headings.Name(column))
            && rows.Exists(row => Numerals.IsNumber(sheet[row, column])));
        if (isSurface)
        {
            return numeric is [var only]
                ? only
                : throw headings.Problem("A long table must have one column of numbers beside its origin and "
                    + $"development. {headings.Listing()}");
        }

        var named = numeric.FindAll(column => Headings.IsAmount(headings.Name(column)));
        return (named.Count > 0 ? named : numeric) switch
        {
            [var column] when !Headings.IsExposure(headings.Name(column)) => column,
            [_, _, ..] several => throw headings.Problem(
                $"The amounts may be {headings.List(several)}. Choose one with --value."),
            _ => throw headings.Problem($"No column holds claim amounts. Name one with --value. {headings.Listing()}"),
        };
    }
}
