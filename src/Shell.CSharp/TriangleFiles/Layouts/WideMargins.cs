using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>Tells the rows and columns round a wide triangle from parts of it that have a bad label.</summary>
internal static class WideMargins
{
    public static string PriorWarning(Sheet sheet, Label label) =>
        $"{label} on {sheet.Place(label.Spot.Row)} is not one origin period. It is left out, and so is "
        + "its reserve.";

    /// <summary>Premiums and totals beside the triangle are left out. A period with a bad heading is not.</summary>
    public static void LeaveOutColumns(Sheet sheet, WideBlock block, List<int> used, Remarks remarks)
    {
        var header = block.Header;
        var (before, after, first) = (header.First - 1, header.End, Heading(header.First));

        // A triangle alongside begins with the same periods, perhaps after a column of origins.
        var followsAnother = Enumerable.Range(0, header.First).Any(BeginsHeader);
        var precedesAnother = BeginsHeader(after) || BeginsHeader(after + 1);
        var startsLate = PeriodText.guess(first) is { IsDated: false, Value: 2 or 24 }
            || block.Rows.Exists(row => Numerals.IsNumber(sheet[row, before]) && !header.HasNumbers(sheet, row));
        if (before > block.Stub && !followsAnother)
            CheckNeighbour(before, Heading(before) == "" || startsLate);
        if (!precedesAnother && !Headings.IsOrigin(Heading(after)))
            CheckNeighbour(after, Filled(after) < block.Rows.Count || IsPeriod(after + 1));

        var beside = Enumerable.Range(block.Left, header.First - block.Left)
            .Concat(sheet.Columns(header.Row).Skip(after).TakeWhile(column => !IsPeriod(column)))
            .Where(column =>
                column != block.Stub && !used.Contains(column) && !IsPeriod(column) && Filled(column) > 0).ToList();
        if (beside.Count > 0)
            remarks.Notes.Add($"{Phrase.List(beside.Select(Name))} left out");
        remarks.Unread.AddRange(beside.Select(Heading).Where(heading => MeasureNames.Of(heading) is not null));

        void CheckNeighbour(int column, bool looksLikePart)
        {
            if (Filled(column) == 0 || Headings.IsSummary(Heading(column)) || used.Contains(column))
                return;
            if (Headings.IsPrior(Heading(column)))
            {
                remarks.Warnings.Add(PriorWarning(sheet, new Label(Heading(column), new Spot(header.Row, column))));
                return;
            }

            if (looksLikePart || IsPeriod(column))
            {
                var fault = Heading(column) == ""
                    ? "it has no heading"
                    : $"{Name(column)} does not go on from the periods beside it";
                throw sheet.Problem(new Spot(header.Row, column), "This column looks like part of the triangle, but "
                    + $"{fault}. Head it with its period, or with Total to leave it out.");
            }

            remarks.Warnings.Add($"The numbers in {Name(column)} are left out. If they belong to the triangle, "
                + "head them with their period.");
        }

        bool BeginsHeader(int column) => Heading(column) == first && Heading(column + 1) == Heading(header.First + 1);

        string Heading(int column) => WideBlock.Heading(sheet, header, column);

        string Name(int column) =>
            Heading(column) == "" ? $"column {sheet.Letters(column)}" : Phrase.Quote(Heading(column));

        bool IsPeriod(int column) => PeriodText.guess(Heading(column)) is not null;

        int Filled(int column) => block.Rows.Count(row => Numerals.IsNumber(sheet[row, column]));
    }

    /// <summary>Totals and factors under the triangle are left out. An origin with a bad label is not.</summary>
    public static void LeaveOutRows(Sheet sheet, WideBlock block, Spot? exposure, Remarks remarks)
    {
        var last = block.Rows[^1];
        var others = block.Others.FindAll(row => row != exposure?.Row);
        foreach (var row in others)
        {
            var spot = new Spot(row, block.Stub);
            var isSummary = sheet.Rows[row].Take(block.Header.First).Any(cell => Headings.IsSummary(cell.Text))
                || sheet[spot] == "" && Totals.AddsUp(sheet, block.Header, row, [.. Under(row)]);
            if (Headings.IsPrior(sheet[spot]))
            {
                remarks.Warnings.Add(PriorWarning(sheet, new Label(sheet[spot], spot)));
            }
            else if (!isSummary && (row < last || row == last + 1 && (Filled(row) <= Filled(last) || IsDescending())))
            {
                throw sheet.Problem(spot, "This row looks like part of the triangle, but "
                    + (sheet[spot] == "" ? "it has no label" : $"{Phrase.Quote(sheet[spot])} is not a period")
                    + ". Label it like the other rows, or as Total to leave it out.");
            }
        }

        if (others.Count > 0)
            remarks.Notes.Add($"{Phrase.List(others.Select(sheet.Place), 3)} left out");
        if (block.Sequel is { } sequel)
            remarks.Notes.Add($"the table at {sheet.Place(sequel)} left out");

        int Filled(int row) => block.Header.Columns.Count(column => Numerals.IsNumber(sheet[row, column]));

        IEnumerable<int> Under(int row) =>
            block.Rows.SkipWhile(each => each < row).TakeWhile((each, i) => each == row + 1 + i);

        bool IsDescending() => Filled(block.Rows[0]) < Filled(last);
    }
}
