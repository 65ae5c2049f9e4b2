using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>A table with origins down its side and developments across its top, or the other way round.</summary>
internal static class WideTable
{
    private const int MaxCells = 2_000_000;

    public static List<ClaimTable> Read(Sheet sheet, WideBlock block, TriangleOptions options, Remarks remarks)
    {
        var (header, sideColumn) = (block.Header, block.SideColumn);
        if ((long)block.Rows.Count * header.Count > MaxCells)
        {
            throw sheet.Refusal("table-too-large",
                $"The table is over the limit of 2 million cells. Use fewer lines, or longer periods.");
        }

        var headings = WideBlock.LabelHeadings(sheet, header, block.Left);
        var transposed = IsTransposed(sheet, block, headings, options);
        var isPaid = options.Measure == Measure.Paid;
        foreach (var stated in !isPaid ? [] : transposed ? options.DevelopmentColumns : options.OriginColumns)
            headings.Find(stated, transposed ? Option("development") : Option("origin"));

        var (down, across) = transposed ? ("developments", "origins") : ("origins", "developments");
        var (spots, margins) = Margins(sheet, block, transposed);
        var exposure = margins.Exposure(options) is { } named ? spots[named] : (Spot?)null;
        var latest = options.Estimates
            .Where(each => !transposed && !options.ReadsMovements && margins.Matching(each) is [_])
            .DistinctBy(options.MeasureOf).ToList();
        var estimates = latest.ToDictionary(options.MeasureOf, each => spots[margins.Matching(each)[0]].Column);
        List<int> used = [sideColumn, exposure?.Column ?? sideColumn, .. estimates.Values];
        var place = Phrase.If(sheet.Line(header.Row) > 0, $" {sheet.Place(header.Row)}");
        var exposed = exposure is { } spot ? $", exposure from {margins[spots.IndexOf(spot)]}" : Wording.None;
        remarks.Notes.Add($"wide table, {down} down {headings[sideColumn]}, {across} across{place}{exposed}");
        block.Rows.ForEach(row => sheet.CheckWidth(sheet.Row(row), sheet.Rows[header.Row].Length));
        WideMargins.LeaveOutColumns(sheet, block, used, options, remarks);
        WideMargins.LeaveOutRows(sheet, block, exposure, remarks);

        var sides = block.Rows.ConvertAll(row => sheet[row, sideColumn]);
        var order = options.DateOrder ?? Dates.Order([sides]);
        var grain = !transposed && Dates.AreScattered(sides, order) ? (int?)options.Grain : null;
        var (sideLabels, topLabels) = (new LabelReader(sheet, "origin", order, grain),
            new LabelReader(sheet, "", null, null));
        var tops = header.Columns.Select(column => topLabels.Read(sheet[header.Row, column], new(header.Row, column)))
            .ToList();
        var rows = FilledDown(sheet, block).ToList();
        var lines = new LineColumns(sheet, headings, options.Without(latest), used, rows);
        var tally = new Tally(sheet, headings, lines, used, options);
        foreach (var row in WithOwnSegments(sheet, rows, headings, lines))
        {
            var side = sideLabels.Read(row[sideColumn], new Spot(row.Index, sideColumn));
            var cells = header.Columns.Zip(tops, (column, top) => transposed
                ? new AmountCell(top, side, column) { Exposure = exposure is (var at, _) ? new(at, column) : null }
                : new AmountCell(side, top, column) { Exposure = exposure is (_, var by) ? new(row.Index, by) : null })
                .ToList();

            // A single column of case estimates beside the triangle gives each origin's latest, so it goes in the cell
            // of that origin's latest payment.
            tally.Add(row, [.. cells, .. cells.Where(cell => latest.Count > 0 && Numerals.IsNumber(row[cell.Column]))
                .OrderBy(cell => cell.Development.End).TakeLast(1)
                .SelectMany(_ => estimates, (cell, each) => cell with { Column = each.Value, Measure = each.Key })]);
        }

        var (corner, caption) = (headings.Name(sideColumn), Caption(sheet, header));
        var blank = new ClaimTable(sheet, [], remarks)
        {
            Captions = block.Captions,
            ExposureHeading = exposure is null ? "" : margins.Name(spots.IndexOf(exposure.Value)),
            Headings = !transposed ? (corner, caption) : Headings.IsOrigin(corner) ? (corner, "") : ("", corner),
            Grains = (grain, null),
            Premium = margins.Where(Headings.IsPremium) is [var first, ..] && !transposed ? spots[first].Column : null,
        };
        return tally.Tables(blank, latest).ConvertAll(
            table => estimates.ContainsKey(table.Measure) ? table with { Amounts = Amounts.Cumulative } : table);
    }

    /// <summary>The sheet with its columns of labels to the left of its periods, wherever they stood.</summary>
    public static Sheet WithLabelsFirst(Sheet sheet)
    {
        var header = sheet.UsedRows.FirstOrDefault(row => HeaderRun.In(sheet, row).Any(), -1);
        return sheet.WithColumns(
            Enumerable.Range(0, sheet.Width).OrderByDescending(column => Headings.IsName(sheet[header, column])));
    }

    /// <summary>
    /// The sheet without the columns that printed reports use for spacing or for a currency sign. A period that stands
    /// over a sign is moved to the column of amounts on its right.
    /// </summary>
    public static Sheet WithoutSpacers(Sheet sheet)
    {
        var rows = sheet.UsedRows.ToList();
        var table = rows.FindAll(row => row == rows[^1] || !sheet.IsNote(row));
        var spacers = Enumerable.Range(0, sheet.Width).Where(column =>
            table.TrueForAll(row => Numerals.IsSpacer(sheet[row, column]) || IsOverSign(row, column))).ToHashSet();
        var moved = spacers.SelectMany(column => rows.Where(row => IsOverSign(row, column)),
            (column, row) => (new Spot(row, column + 1), sheet[row, column]));
        return sheet.With(moved.ToDictionary()).WithColumns(Enumerable.Range(0, sheet.Width).Except(spacers));

        bool IsOverSign(int row, int column) =>
            sheet[row, column + 1] == "" && PeriodText.guess(sheet[row, column]) is not null
            && rows.Exists(
                below => below > row && sheet[below, column] != "" && Numerals.IsSpacer(sheet[below, column]));
    }

    /// <summary>
    /// The table's rows, with blank names filled in from above. A pivot table writes a line's name only in its first
    /// row, or in the subtotal over its rows.
    /// </summary>
    private static IEnumerable<SheetRow> FilledDown(Sheet sheet, WideBlock block)
    {
        var (labels, rows) = (new SheetCell[block.Header.First], block.Rows.ToHashSet());
        Array.Fill(labels, SheetCell.Blank);
        for (var row = block.Header.Row + 1; row <= block.Rows[^1]; row++)
        {
            var own = sheet.Row(row);
            for (var column = 0; column < labels.Length; column++)
            {
                var isHeading = rows.Contains(row + 1) && !RowLabels.IsSummary(own[column]);
                if (own[column] != "" && (rows.Contains(row) || isHeading))
                    labels[column] = own.Cell(column);
            }

            if (rows.Contains(row))
            {
                var words = labels.Select((label, i) => Numerals.IsWord(label.Text) ? label : own.Cell(i)).ToArray();
                yield return new SheetRow(row, Math.Max(own.Width, words.Length),
                    column => column < words.Length ? words[column] : own.Cell(column));
            }
        }
    }

    /// <summary>
    /// If filling down gave a row the same labels as an earlier row, its blanks may mark a subtotal and not a repeated
    /// name. Such a row gets its blanks back, and keeps only the name of its line.
    /// </summary>
    private static List<SheetRow> WithOwnSegments(
        Sheet sheet, List<SheetRow> rows, Headings headings, LineColumns lines)
    {
        var (labels, seen) = (headings.Columns.Except(headings.With(Role.Summary)).ToList(), new HashSet<string>());
        return rows.ConvertAll(row => seen.Add(string.Join('\0', labels.Select(column => row[column]))) ? row : row with
        {
            CellAt = column => lines.Columns.Contains(column) ? row.Cell(column) : sheet.Cell(new(row.Index, column)),
        });
    }

    /// <summary>
    /// The headings from which the exposure or case estimates may be chosen, and their cells. They head the columns
    /// beside the triangle, or the rows if the origins run across.
    /// </summary>
    private static (List<Spot> Spots, Headings Names) Margins(Sheet sheet, WideBlock block, bool transposed)
    {
        var (header, last) = (block.Header, block.Others.Append(block.Rows[^1]).Max());
        var spots = transposed
            ? Enumerable.Range(header.Row + 1, last + 2 - header.Row).Select(row => new Spot(row, block.SideColumn))
            : sheet.Columns(header.Row).Union(sheet.Columns(block.Rows[0])).Skip(block.Left).Except(header.Columns)
                .Select(column => new Spot(header.Row, column));
        var named = spots.Where(spot => Name(spot) != "").ToList();
        return (named, new Headings(sheet, header.Row, named.ConvertAll(Name)));

        string Name(Spot spot) => transposed || sheet[spot] != "" && Headings.Is(sheet[spot], Role.Exposure)
            ? sheet[spot]
            : WideBlock.Heading(sheet, header, spot.Column) is [_, ..] heading ? heading
            : sheet[spot.Row - 1, spot.Column];
    }

    private static string Caption(Sheet sheet, HeaderRun header) =>
        header.Columns.Select(column => sheet[header.Row - 1, column])
            .FirstOrDefault(text => Headings.Is(text, Role.Time))
        ?? sheet[header.Row, header.First];

    private static bool IsTransposed(Sheet sheet, WideBlock block, Headings headings, TriangleOptions options)
    {
        var corner = headings.Name(block.SideColumn);
        if (options.Transposed || options.DevelopmentColumns.SelectMany(headings.Matching).Contains(block.SideColumn))
            return true;

        var side = block.Rows.ConvertAll(row => PeriodText.guess(sheet[row, block.SideColumn])!.Value);
        var top = block.Header.Columns.Select(column => PeriodText.guess(sheet[block.Header.Row, column])!.Value)
            .ToList();

        // Dates across the top with small numbers down the side are origins and lags, even if the corner says "Accident
        // year". Published accounts use that cell as the label of the row of years.
        var isCalendarAcross = top[0].IsDated || top.Exists(label => label.Value < 0);
        if (isCalendarAcross && !side[0].IsDated && side.Min(label => label.Value) is >= 0 and <= 12)
            return true;
        if (options.OriginColumns.Count > 0 || Headings.IsOrigin(corner) || side.Exists(label => label.Value < 0))
            return false;
        if (side[0].IsDated != top[0].IsDated)
            return top[0].IsDated;
        if (!side[0].IsDated)
        {
            return Headings.Is(corner, Role.Time) || Headings.IsOrigin(sheet[block.Header.Row - 1, block.Header.First])
                || side[0].Mark is Mark.Worded or Mark.Range
                || Headings.Is(string.Concat(sheet[block.Rows[0], block.SideColumn].Where(char.IsLetter)), Role.Time)
                || AxisModule.step(side.ConvertAll(label => (int)label.Value)) is 3 or 6 or 12;
        }

        // Both axes are dates. An amount's valuation is never before its origin, so the axis that is mostly the later
        // one holds the valuations.
        return block.Rows.SelectMany((row, i) => block.Header.Columns.Select((column, j) =>
            sheet[row, column].AsSpan().ContainsAnyInRange('1', '9') ? Math.Sign(side[i].Value - top[j].Value) : 0))
            .Sum() > 0;
    }
}
