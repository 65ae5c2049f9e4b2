using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>One wide triangle among whatever else a sheet holds.</summary>
/// <param name="Header">The periods across its top.</param>
/// <param name="Left">The first column that may hold its labels.</param>
/// <param name="SideColumn">The column of periods down its side.</param>
/// <param name="Rows">The rows that have a period in that column.</param>
/// <param name="Others">The rows among or just after those that have numbers but no period, such as totals.</param>
internal sealed record WideBlock(HeaderRun Header, int Left, int SideColumn, List<int> Rows, List<int> Others)
{
    private const int MaxBlocks = 1000;

    /// <summary>
    /// A title ends within this many rows of its header, which allows for a blank row and a header of two rows. It may
    /// begin as many rows higher again.
    /// </summary>
    private const int TitleRows = 3;

    /// <summary>The texts over it that may be its title, the likeliest first.</summary>
    public List<string> Captions { get; init; } = [];

    public string? Title => Captions.FirstOrDefault();

    /// <summary>
    /// The first row of a further table under it that repeats its origins, but whose header is not periods.
    /// </summary>
    public int? NextTable { get; init; }

    /// <summary>The triangles of a sheet, stacked or side by side, in reading order.</summary>
    public static List<WideBlock> In(Sheet sheet, TriangleOptions options)
    {
        var blocks = new List<WideBlock>();
        for (var row = 0; row < sheet.Rows.Count; row++)
        {
            var left = 0;
            foreach (var run in HeaderRun.In(sheet, row))
            {
                var beside = blocks.FindAll(block => block.Header.Row <= row && row <= block.Rows[^1]);
                if (beside.Exists(block => run.First < block.Header.End && block.SideColumn < run.End))
                    continue;

                left = beside.Select(block => block.Header.End).Where(end => end <= run.First).Append(left).Max();
                var shared = beside.Find(block =>
                    block.Header.Row == row && sheet[row, block.Header.First] == sheet[row, run.First]);
                if ((FindSideColumn(sheet, run, left, options) ?? shared?.SideColumn) is not { } sideColumn)
                    continue;

                var found = Under(sheet, run, sideColumn < left ? shared!.Left : left, sideColumn, options);
                if (found.Count > 0)
                    found[0] = found[0] with { Captions = [.. Over(sheet, run, left, blocks), .. found[0].Captions] };
                blocks.AddRange(found);
                if (blocks.Count > MaxBlocks)
                {
                    throw sheet.Refusal("too-many-triangles",
                        $"There are over {MaxBlocks} triangles, the limit. Use one long table.");
                }
            }
        }

        // A caption that every triangle has cannot tell them apart, so it goes last among the candidates for a title.
        var common = blocks.SelectMany(block => block.Captions.Distinct()).CountBy(text => text).ToDictionary();
        blocks = blocks.ConvertAll(block =>
            block with { Captions = [.. block.Captions.OrderBy(text => common[text] == blocks.Count)] });

        // Where titles such as "Motor" repeat, the line above tells them apart: "Paid Motor" and "Incurred Motor".
        var titles = blocks.ToLookup(block => block.Title);
        blocks = blocks.ConvertAll(block => block.Captions is [var title, var above, ..]
            && titles[title].Count() > 1 && common[above] < blocks.Count
                ? block with { Captions = [$"{above} {title}", .. block.Captions] }
                : block);

        // A table headed 12-24, 24-36 holds link ratios, and is dropped unless there is no other kind.
        return blocks.FindAll(block => PeriodText.guess(sheet[block.Header.Row, block.Header.First])
            is not { IsDated: false, Mark: Mark.Range }) is [_, ..] plain ? plain : blocks;
    }

    /// <summary>The headings left of the periods.</summary>
    public static Headings LabelHeadings(Sheet sheet, HeaderRun header, int left) => new(sheet, header.Row,
        [.. Enumerable.Range(0, header.First).Select(column => column < left ? "" : Heading(sheet, header, column))]);

    /// <summary>A column's heading. In a header of two rows it may be in either, or run over both.</summary>
    public static string Heading(Sheet sheet, HeaderRun header, int column)
    {
        var (above, own) = (sheet[header.Row - 1, column], sheet[header.Row, column]);
        var below = sheet[header.Row + 1, header.First] == "" ? sheet[header.Row + 1, column] : "";
        string[] readings = own == "" ? [below, above] : above == "" || above == own ? [] : [$"{above} {own}"];
        return readings.FirstOrDefault(text => Headings.Is(text, Role.Origin | Role.Line)
            || Headings.Is(text, Role.Exposure) && text.Count(' '.Equals) < 4 && PeriodText.guess(own) is null
                && (own == "" ? column != 0 : Headings.Is(own, Role.Exposure)), own);
    }

    /// <summary>
    /// Of the columns to the left of the header, the one that holds the rows' periods. Others may hold premiums or row
    /// numbers. From best to worst: a column that an option names, one headed as an origin, evenly spaced dates or
    /// marked labels, single days, and evenly spaced plain numbers.
    /// </summary>
    private static int? FindSideColumn(Sheet sheet, HeaderRun run, int left, TriangleOptions options)
    {
        if (Enumerable.Range(left, run.First - left).Any(column => Numerals.IsNumber(sheet[run.Row, column])))
            return null;

        var headings = LabelHeadings(sheet, run, left);
        var stated = options.OriginColumns.Concat(options.DevelopmentColumns).SelectMany(headings.Matching);
        return headings.Columns.Skip(left)
            .Where(column => PeriodText.guess(sheet[run.Row, column]) is null or { Mark: Mark.Relative })
            .Select(column => (Column: column, Labels: Enumerable.Range(run.Row + 1, 12)
                .Select(row => PeriodText.guess(sheet[row, column])).OfType<PeriodLabel>().ToList()))
            .Select(c => (c.Column, Rank: c.Labels.Count == 0 ? 0
                : stated.Contains(c.Column) ? 5
                : headings.Is(c.Column, Role.Origin) ? 4
                : headings.Is(c.Column, Role.Summary) ? 0
                : c.Labels.Exists(label => label.Day > 0) && c.Labels.Distinct().Count() > 1 ? 2
                : !HeaderRun.AreRegular(c.Labels) ? 0
                : c.Labels[0].IsDated || c.Labels[0].Mark != Mark.None ? 3 : 1))
            .Where(c => c.Rank > 0).OrderBy(c => c.Rank).Select(c => (int?)c.Column).LastOrDefault();
    }

    /// <summary>
    /// The triangles under one header. It alternates between runs of rows that have a period and gaps of rows that have
    /// none. A new triangle begins when the periods after a gap repeat those already seen.
    /// </summary>
    private static List<WideBlock> Under(Sheet sheet, HeaderRun run, int left, int sideColumn, TriangleOptions options)
    {
        var headings = LabelHeadings(sheet, run, left);
        var hasLines = options.Arrays.Count + options.Where.Count > 0 || headings.With(Role.Line).Count > 0;
        var blocks = new List<WideBlock> { new(run, left, sideColumn, [], []) };
        var (seen, gap) = (new HashSet<string>(), new List<int>());
        for (var row = run.Row + 1; row < sheet.Rows.Count;)
        {
            var periodRows = Enumerable.Range(row, sheet.Rows.Count - row)
                .TakeWhile(below => PeriodText.guess(sheet[below, sideColumn]) is not null).ToList();
            if (!periodRows.Exists(HasNumbers))
            {
                if (IsHeader(row))
                    break;
                gap.AddRange(periodRows.DefaultIfEmpty(row));
                row = gap[^1] + 1;
                continue;
            }

            if (!hasLines && periodRows.Exists(below => seen.Contains(sheet[below, sideColumn])))
            {
                if (gap.Exists(above => run.Columns.Count(column => Numerals.IsWord(sheet[above, column])) > 1
                    || !IsSummary(above) && run.Columns.Any(column => sheet[above, column] != "")))
                {
                    blocks[^1] = blocks[^1] with { NextTable = row };
                    break;
                }

                var title = gap.Where(above => !HasNumbers(above)).SelectMany(Labels).TakeLast(1);
                blocks.Add(new WideBlock(run, left, sideColumn, [], []) { Captions = [.. title] });
                seen.Clear();
            }
            else
            {
                blocks[^1].Others.AddRange(gap.Where(HasNumbers));
            }

            blocks[^1].Rows.AddRange(periodRows);
            seen.UnionWith(periodRows.Select(below => sheet[below, sideColumn]));
            gap.Clear();
            row += periodRows.Count;
        }

        blocks[^1].Others.AddRange(gap.TakeWhile(HasNumbers));
        return blocks.FindAll(block => block.Rows.Count > 0).ConvertAll(block => block with
        {
            Captions = [.. block.Captions, .. Enumerable.Range(left, sideColumn - left)
                .Select(column => sheet[block.Rows[0], column]).Where(text => text != "" && !Numerals.IsNumber(text))],
        });

        bool HasNumbers(int row) => run.HasNumbers(sheet, row);

        IEnumerable<string> Labels(int row) =>
            Enumerable.Range(left, run.First - left).Select(column => sheet[row, column]).Where(text => text != "");

        bool IsSummary(int row) => Labels(row).Any(RowLabels.IsSummary);

        bool IsHeader(int row) => HeaderRun.In(sheet, row).Any(next => next.First <= run.First && run.First < next.End
            && (!IsSummary(row) || sheet[row, next.First] == sheet[run.Row, run.First]));
    }

    /// <summary>
    /// The texts in the rows above a header, nearest first, and then the one in its corner. They may be its title.
    /// </summary>
    private static IEnumerable<string> Over(Sheet sheet, HeaderRun run, int left, List<WideBlock> earlier)
    {
        var top = Math.Max(0, run.Row - TitleRows);
        while (top > run.Row - 2 * TitleRows && HasText(top) && HasText(top - 1))
            top--;
        var floor = earlier
            .Where(block => block.Rows[^1] < run.Row && block.SideColumn < run.End && left < block.Header.End)
            .SelectMany(block => block.Others.Append(block.Rows[^1])).Append(top - 1).Max();
        var above = Enumerable.Range(floor + 1, Math.Max(0, run.Row - floor - 1)).Reverse()
            .Select(row => Enumerable.Range(left, run.End - left).Select(column =>
                row == run.Row - 1 && column < run.First && Heading(sheet, run, column) != sheet[run.Row, column]
                    ? ""
                    : sheet[row, column]).ToList())
            .Where(texts => !texts.Exists(Numerals.IsNumber)).SelectMany(texts => texts);
        return above.Append(run.First > left ? Heading(sheet, run, run.First - 1) : "")
            .Where(text => text != "" && !Headings.Is(text, Role.Origin | Role.Time));

        bool HasText(int row) => Enumerable.Range(left, run.End - left).Any(column => sheet[row, column] != "");
    }
}
