using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>
/// Checks the rows and columns round a wide triangle. Totals, premiums and factors are left out. A row or a column that
/// seems to be part of the triangle, but has a bad label, is refused.
/// </summary>
internal static class WideMargins
{
    public static Message PriorWarning(Sheet sheet, Label label) => Warning("prior-origins-left-out",
        $"{label} on {sheet.Place(label.Spot.Row)} is not one origin period. It is left out, and so is its reserve.");

    /// <summary>Notes the columns that are left out, and refuses a period with a bad heading.</summary>
    public static void LeaveOutColumns(
        Sheet sheet, WideBlock block, List<int> used, TriangleOptions options, Remarks remarks)
    {
        var header = block.Header;
        var (before, after, first) = (header.First - 1, header.End, Heading(header.First));

        // Columns that belong to another triangle alongside are not checked. Its header begins with the same periods,
        // perhaps after a column of origins.
        var followsAnother = Enumerable.Range(0, header.First).Any(BeginsHeader);
        var precedesAnother = BeginsHeader(after) || BeginsHeader(after + 1);
        var startsLate = PeriodText.guess(first) is { IsDated: false, Value: 2 or 24 }
            || block.Rows.Exists(row => Numerals.IsNumber(sheet[row, before]) && !header.HasNumbers(sheet, row));
        if (before > block.SideColumn && !followsAnother)
            CheckNeighbour(before, Heading(before) == "" || startsLate);
        if (!precedesAnother && !Headings.IsOrigin(Heading(after)))
            CheckNeighbour(after, Filled(after) < block.Rows.Count || IsPeriod(after + 1));

        var beside = Enumerable.Range(block.Left, header.First - block.Left)
            .Concat(sheet.Columns(header.Row).Skip(after).TakeWhile(column => !IsPeriod(column)))
            .Where(column => column != block.SideColumn && !used.Contains(column) && !IsPeriod(column)
                && Filled(column) > 0).ToList();
        if (beside.Count > 0)
            remarks.Notes.Add($"{Phrase.List(beside.Select(Name))} left out");
        remarks.Unread.AddRange(beside.Select(Heading).Where(heading => MeasureNames.Of(heading) is not null));

        void CheckNeighbour(int column, bool looksLikePart)
        {
            if (Filled(column) == 0 || RowLabels.IsSummary(Heading(column)) || used.Contains(column))
                return;
            if (RowLabels.IsPrior(Heading(column)))
            {
                remarks.Warnings.Add(PriorWarning(sheet, new Label(Heading(column), new Spot(header.Row, column))));
                return;
            }

            if (looksLikePart || IsPeriod(column))
            {
                var fault = Heading(column) == ""
                    ? "it has no heading"
                    : $"{Name(column)} does not go on from the periods beside it";
                throw sheet.Refusal("bad-column-label", new Spot(header.Row, column), $"This column looks like part of "
                    + $"the triangle, but {fault}. Head it with its period, or with Total to leave it out.");
            }

            if (!options.OtherColumns.Any(other =>
                Headings.Key(Heading(column)).StartsWith(Headings.Key(other), StringComparison.Ordinal)))
            {
                remarks.Warnings.Add(Warning("columns-left-out", $"The numbers in {Name(column)} are left out. If they "
                    + $"belong to the triangle, head them with their period."));
            }
        }

        bool BeginsHeader(int column) => Heading(column) == first && Heading(column + 1) == Heading(header.First + 1);

        string Heading(int column) => WideBlock.Heading(sheet, header, column);

        string Name(int column) =>
            Heading(column) == "" ? $"column {sheet.Letters(column)}" : Phrase.Quote(Heading(column));

        bool IsPeriod(int column) => PeriodText.guess(Heading(column)) is not null;

        int Filled(int column) => block.Rows.Count(row => Numerals.IsNumber(sheet[row, column]));
    }

    /// <summary>Notes the rows under the triangle that are left out, and refuses an origin with a bad label.</summary>
    public static void LeaveOutRows(Sheet sheet, WideBlock block, Spot? exposure, Remarks remarks)
    {
        var others = block.Others.FindAll(row => row != exposure?.Row);
        foreach (var row in others)
        {
            var spot = new Spot(row, block.SideColumn);
            switch (RowKinds.InWideTable(sheet, block, row))
            {
                case RowKind.Prior:
                    remarks.Warnings.Add(PriorWarning(sheet, new Label(sheet[spot], spot)));
                    break;
                case RowKind.Data:
                    var fault = sheet[spot] == "" ? "it has no label" : $"{Phrase.Quote(sheet[spot])} is not a period";
                    throw sheet.Refusal("bad-row-label", spot, $"This row looks like part of the triangle, but "
                        + $"{fault}. Label it like the other rows, or as Total to leave it out.");
            }
        }

        if (others.Count > 0)
            remarks.Notes.Add($"{Phrase.Join(others.Select(sheet.Place), 3)} left out");
        if (block.NextTable is { } next)
            remarks.Notes.Add($"the table at {sheet.Place(next)} left out");
    }
}
