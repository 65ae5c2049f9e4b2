using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>
/// Gives each row and column of a wide table its whole label. Published and pivoted tables spread a label over several
/// rows or columns, and name an outer label only once.
/// </summary>
internal static class NestedLabels
{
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

    /// <summary>Where each period stands over a column for each measure, each measure becomes a triangle.</summary>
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

    /// <summary>A header with a row of years over a row of their quarters or months.</summary>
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
                column < parts[0] || !Headings.IsTotal($"{sheet[row - 1, column]} {sheet[row, column]}")));
        }

        return sheet;
    }

    /// <summary>
    /// One column holds lines, years and quarters, each heading the next, as in a compact pivot table.
    /// </summary>
    private static Sheet? Unnested(Sheet sheet, HeaderRun header, List<int> rows)
    {
        var column = header.First - 1;
        var labels = rows.Select(row => (Row: row, Text: sheet[row, column]))
            .Where(each => each.Text != "" && !Headings.IsTotal(each.Text) && !Headings.IsPrior(each.Text))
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

            // A word without subtotals is the title of a triangle, which may hold other data than its neighbours.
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

    /// <summary>A column of years, each perhaps named once, beside a column of their quarters or months.</summary>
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
            else if (YearPart.IsYear(sheet[row, yearColumn]) && (Headings.IsTotal(sheet[row, partColumn])
                || !header.HasNumbers(sheet, row) || Totals.AddsUp(sheet, header, row, [.. under])))
            {
                outer.Add(row);
            }
        }

        return FilledDown(sheet.With(edits).Without(outer), header, rows);
    }

    /// <summary>
    /// A period that is named once belongs to each row under it that has a recurring word, such as Paid.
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

        // Under a triangle, a row of factors has a word too, but the origin above it has none of its own.
        bool IsAlternating(int row) => columns.Exists(column => words.Contains(sheet[row, column])
            && sheet[row - 1, column] != sheet[row, column]
            && (words.Contains(sheet[row - 1, column]) || !header.HasNumbers(sheet, row - 1)));
    }
}
