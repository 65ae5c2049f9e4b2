using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>
/// Rewrites a wide table so that each row and column has its whole label in one cell. Published tables and pivot tables
/// spread a label over several rows or columns, and write an outer label, such as the year, only once.
/// </summary>
internal static class NestedLabels
{
    /// <summary>
    /// What a row's label is: a name such as Motor, a period such as 2020, or a part of a year such as Q1.
    /// </summary>
    private enum Level
    {
        Word,
        Period,
        Part,
    }

    public static Sheet Flattened(Sheet sheet, TriangleOptions options)
    {
        sheet = JoinedAcross(SideBySide(sheet));
        if (Enumerable.Range(0, sheet.Rows.Count).SelectMany(row => HeaderRun.In(sheet, row))
            .FirstOrDefault(run => run.First > 0) is not { Count: > 0 } header)
        {
            return sheet;
        }

        var rows = sheet.UsedRows.Where(row => row > header.Row).ToList();
        return Unnested(sheet, header, rows) ?? JoinedDown(sheet, header, rows, options)
            ?? FilledDown(sheet, header, rows);
    }

    /// <summary>
    /// If each period has a column for each measure, reorders the columns into one triangle for each measure:
    /// <code>
    ///         12              24
    /// origin  Paid  Incurred  Paid  Incurred
    /// </code>
    /// </summary>
    private static Sheet SideBySide(Sheet sheet)
    {
        foreach (var row in sheet.UsedRows.Take(20))
        {
            var measures = sheet.Columns(row).Where(column => sheet[row, column].Any(char.IsLetter))
                .GroupBy(column => sheet[row, column], (_, same) => same.ToList()).Where(same => same.Count > 2)
                .ToList();
            if (measures is not [var first, _, ..] || !first.TrueForAll(column => IsPeriod(sheet[row - 1, column]))
                || !measures.Index().All(each => each.Item.SequenceEqual(first.Select(column => column + each.Index)))
                || MeasureNames.Of(sheet[row, first[0]]) is null)
            {
                continue;
            }

            var edits = new Dictionary<Spot, string>();
            foreach (var (column, period) in measures.SelectMany(same => same.Zip(first)))
            {
                edits[new(row - 1, column)] = period == first[0] ? sheet[row, column] : "";
                edits[new(row, column)] = sheet[row - 1, period];
            }

            return sheet.With(edits)
                .WithColumns([.. Enumerable.Range(0, first[0]), .. measures.SelectMany(same => same)]);
        }

        return sheet;

        static bool IsPeriod(string text) => PeriodText.guess(text) is not null;
    }

    /// <summary>
    /// Joins a header of two rows into labels such as 2020Q1, and drops its columns of totals:
    /// <code>
    /// 2020              2021
    /// Q1   Q2   Total   Q1   Q2
    /// </code>
    /// </summary>
    private static Sheet JoinedAcross(Sheet sheet)
    {
        foreach (var row in sheet.UsedRows.Skip(1).Take(20))
        {
            var parts = sheet.Columns(row).Where(column => YearPart.IsNamed(sheet[row, column])).ToList();
            if (parts.Count < 2 || !YearPart.IsYear(sheet[row - 1, parts[0]])
                || parts.Count(column => YearPart.IsYear(sheet[row - 1, column])) < 2)
            {
                continue;
            }

            var (edits, year) = (new Dictionary<Spot, string>(), "");
            foreach (var column in parts)
            {
                year = sheet[row - 1, column] is [_, ..] named ? named : year;
                (edits[new(row - 1, column)], edits[new(row, column)]) = ("",
                    YearPart.Join(year, sheet[row, column], ""));
            }

            return sheet.With(edits).WithColumns(Enumerable.Range(0, sheet.Width).Where(column =>
                column < parts[0] || !RowLabels.IsTotal($"{sheet[row - 1, column]} {sheet[row, column]}")));
        }

        return sheet;
    }

    /// <summary>
    /// Splits one column of nested labels, as a compact pivot table has, into a column of lines and one of periods. The
    /// outer rows are subtotals, and are blanked. Null if the labels are not nested.
    /// <code>
    /// Motor    110  180
    ///   2020   110  180
    ///     Q1    50   80
    ///     Q2    60  100
    /// </code>
    /// </summary>
    private static Sheet? Unnested(Sheet sheet, HeaderRun header, List<int> rows)
    {
        var column = header.First - 1;
        var labels = rows.Select(row => (Row: row, Text: sheet[row, column]))
            .Where(each => each.Text != "" && !RowLabels.IsTotal(each.Text) && !RowLabels.IsPrior(each.Text))
            .Select(each => (each.Row, each.Text, Level: YearPart.IsNamed(each.Text) ? Level.Part
                : PeriodText.guess(each.Text) is null ? Level.Word : Level.Period))
            .Reverse().SkipWhile(each => !header.HasNumbers(sheet, each.Row)).Reverse().ToList();
        var levels = labels.Select(label => label.Level).Distinct().ToList();
        if (levels.Count < 2
            || levels.Contains(Level.Part) && levels.IndexOf(Level.Period) != levels.IndexOf(Level.Part) - 1
            || levels[0] == Level.Part)
        {
            return null;
        }

        var isPivot =
            Headings.Key(sheet[header.Row, column]) is "rowlabels" or "zeilenbeschriftungen" or "etiquettesdelignes";
        var edits = new Dictionary<Spot, string>();
        edits[new(header.Row, column)] = levels.Contains(Level.Word) ? "line" : "";
        var (current, outer) = (new Dictionary<Level, string>(), new HashSet<int>());
        foreach (var (i, (row, text, level)) in labels.Index())
        {
            current[level] = text;
            var depth = levels.IndexOf(level);
            if (depth == levels.Count - 1)
            {
                edits[new(row, column)] = current.GetValueOrDefault(Level.Word, "");
                edits[new(row, column + 1)] = current.TryGetValue(Level.Part, out var inner)
                    ? YearPart.Join(current[Level.Period], inner, "")
                    : current[Level.Period];
                continue;
            }

            // An outer row with numbers must be the subtotal of the rows under it. A name without numbers is an outer
            // label only in a pivot table. Elsewhere it is the title of a separate triangle, which may hold another
            // measure.
            var under = labels.Skip(i + 1).TakeWhile(label => levels.IndexOf(label.Level) > depth).ToList();
            var isHeading = header.HasNumbers(sheet, row)
                ? Totals.AddsUp(sheet, header, row,
                    [.. under.Where(label => label.Level == levels[^1]).Select(label => label.Row)])
                : isPivot || level == Level.Period;
            if (!isHeading || under is not [var next, ..] || next.Level != levels[depth + 1])
                return null;
            outer.Add(row);
        }

        return sheet.WithColumns(Enumerable.Range(0, sheet.Width).Append(column).Order()).With(edits).Without(outer);
    }

    /// <summary>
    /// Joins a column of years and one of quarters or months into labels such as 2020Q1. Null if there is no such pair.
    /// <code>
    /// 2020  Q1  50   80
    ///       Q2  60  100
    /// </code>
    /// </summary>
    private static Sheet? JoinedDown(Sheet sheet, HeaderRun header, List<int> rows, TriangleOptions options)
    {
        var headings = WideBlock.LabelHeadings(sheet, header, 0);
        var stated = options.OriginColumns.Concat(options.DevelopmentColumns).SelectMany(headings.Matching).ToList();
        var free = headings.Columns
            .Except(options.Arrays.Concat(options.Where.Select(pair => pair.Key)).SelectMany(headings.Matching))
            .ToList();
        var pairs =
            from years in free.Where(column => !headings.Is(column, Role.Summary))
            from parts in free
            where (stated.Count < 2 || stated.Contains(years) && stated.Contains(parts))
                && !(options.Sum && stated.Count == 1)
                && !headings.Is(parts, Role.Development | Role.Lag)
            let isPart = stated.Count > 1 || Headings.Months(headings.Name(parts)) < 12
                || Headings.Key(headings.Name(parts)) == "period"
                    ? (Func<string, bool>)YearPart.IsOne
                    : YearPart.IsNamed
            let inner = rows.FindAll(row => isPart(sheet[row, parts]))
            let named = inner.Count == 0 ? 0 : rows.Select(row => sheet[row, years]).Distinct().Count(YearPart.IsYear)
            where named > 0 && inner.Count > named && inner.DistinctBy(row => sheet[row, parts]).Count() > 1
            orderby Math.Abs(parts - years)
            select (years, parts, inner.ToHashSet());
        if (pairs.FirstOrDefault() is not (var yearColumn, var partColumn, { } partRows))
            return null;

        var (edits, outer, year) = (new Dictionary<Spot, string>(), new HashSet<int>(), "");
        foreach (var (i, row) in rows.Index())
        {
            year = sheet[row, yearColumn] is [_, ..] named ? named : year;
            var under = rows.Skip(i + 1).TakeWhile(below => partRows.Contains(below)
                && (sheet[below, yearColumn] == "" || sheet[below, yearColumn] == year));
            if (partRows.Contains(row))
            {
                edits[new(row, yearColumn)] = YearPart.Join(year, sheet[row, partColumn], headings.Name(partColumn));
                edits[new(row, partColumn)] = "";
            }
            else if (YearPart.IsYear(sheet[row, yearColumn]) && (RowLabels.IsTotal(sheet[row, partColumn])
                || !header.HasNumbers(sheet, row) || Totals.AddsUp(sheet, header, row, [.. under])))
            {
                outer.Add(row);
            }
        }

        return FilledDown(sheet.With(edits).Without(outer), header, rows);
    }

    /// <summary>
    /// Copies an origin that is written only once into the rows of its other measures:
    /// <code>
    /// 2020  Paid      50   80
    ///       Incurred  90  100
    /// </code>
    /// </summary>
    private static Sheet FilledDown(Sheet sheet, HeaderRun header, List<int> rows)
    {
        var columns = Enumerable.Range(0, header.First).ToList();
        var words = rows.SelectMany(row => columns.Select(column => sheet[row, column])).CountBy(text => text)
            .Where(pair => pair.Value > 1 && Headings.IsName(pair.Key)).Select(pair => pair.Key).ToHashSet();
        var edits = new Dictionary<Spot, string>();
        foreach (var row in rows.Where(HasWord))
        {
            foreach (var column in columns.Where(column => sheet[row, column] == ""))
            {
                var above = edits.GetValueOrDefault(new(row - 1, column), sheet[row - 1, column]);
                if (PeriodText.guess(above) is not null && IsAlternating(row))
                    edits[new(row, column)] = above;
            }
        }

        return sheet.With(edits);

        bool HasWord(int row) => columns.Exists(column => words.Contains(sheet[row, column]));

        // A row such as "Factors" under the triangle also has a word and no origin, and must not be given one. It
        // differs in that the row above it has amounts but no such word.
        bool IsAlternating(int row) => columns.Exists(column => words.Contains(sheet[row, column])
            && sheet[row - 1, column] != sheet[row, column]
            && (words.Contains(sheet[row - 1, column]) || !header.HasNumbers(sheet, row - 1)));
    }
}
