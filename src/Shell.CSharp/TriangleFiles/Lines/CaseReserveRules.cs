using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Lines;

/// <summary>
/// Compares a line's case reserves with its payments, to catch amounts that are swapped, in another unit, or of another
/// measure than the user said.
/// </summary>
internal static class CaseReserveRules
{
    /// <summary>The fewest cells that count as evidence. Fewer could show any pattern by chance.</summary>
    private const int MinCount = 3;

    /// <summary>
    /// Case reserves that are this many times more or less than what is later paid are in another unit. Real ones are
    /// seldom out by a factor of ten, and amounts in thousands are out by a thousand.
    /// </summary>
    private const double MaxMismatch = 100;

    /// <summary>
    /// The calendar period from which a line's case reserves are all zero, if that looks like a valuation that was not
    /// loaded: every earlier valuation had some, and either an origin has begun and had payments since, or several
    /// close together at the latest valuation. A line in run-off has no new origins, and closes one or two at a time.
    /// </summary>
    public static int? Vanishing(LineOnGrid line)
    {
        // Incurred amounts that were not loaded are zero, or else the same as the payments.
        var (grid, areIncurred) = (line.Grid, line.Table.Options.EstimatesMeasure == Measure.Incurred);
        bool IsOpen(int place) =>
            line.CaseReserves[place] != 0 && !(areIncurred && line.CaseReserves[place] == -line.Paid[place]);
        var valuations = Enumerable.Range(0, line.CaseReserves.Length)
            .Where(place => !double.IsNaN(line.CaseReserves[place])).GroupBy(grid.CalendarAt)
            .OrderBy(places => places.Key).SkipWhile(places => !places.Any(IsOpen)).ToList();
        var first = valuations.FindIndex(places => !places.Any(IsOpen));
        if (first < 0 || valuations[first..].Exists(places => places.Any(IsOpen)))
            return null;

        var hasNewOrigin = valuations[^1].Any(place =>
            line.Paid[place] > 0 && grid.Calendar(grid.OriginAt(place), 1) > valuations[first - 1].Key);
        var closeTogether = first == valuations.Count - 1 && valuations[first - 1].Count(IsOpen) >= MinCount;
        return hasNewOrigin || closeTogether ? valuations[first].Key : null;
    }

    /// <summary>An error, if the amounts cannot be the measure that the user said.</summary>
    public static Message? Fault(LineOnGrid line) => (Cause(line) ?? Unexplained(line)) is { } cause
        ? line.Table.Sheet.Located(cause.Reworded($"In {Phrase.Quote(line.Name)}, the {cause}"))
        : null;

    private static Wording IfIncurred(LineOnGrid line) => line.Table.Options.ReadsMovements
        ? Wording.Of($"If they are balances, pass {Option("outstanding")} in place of "
            + $"{Option("outstanding_movements")}. If they include the payments, pass {Option("incurred")}.")
        : $"If they include the payments, pass {Option("incurred")} in place of {Option("outstanding")}.";

    /// <summary>
    /// An error if the case reserves vanish, and the user has not said why. What a back-test reads only to compare
    /// with, it does not fit, so there they do no harm.
    /// </summary>
    private static Message? Unexplained(LineOnGrid line) =>
        line is { CaseReservesVanish: { } period, Table.Options: { Absent: null, CutsPartPeriod: false } }
            ? Error("case-reserves-vanish", $"case reserves are all zero from {line.DescribeCalendar(period)}, and "
                + $"never before. Pass {Option("absent", "missing")} if they were not loaded, or "
                + $"{Option("absent", "zero")} if every claim is closed.")
            : null;

    private static Message? Cause(LineOnGrid line)
    {
        var cells = Cells(line);
        var areHuge = AreMost(cells, cell => cell.Paid > 0 && cell.Open > 20 * cell.Paid, 0.9);
        var late = cells.FindAll(cell => 2 * cell.Development > line.Developments);
        var (negative, positive) = (cells.Count(cell => cell.Open < 0), cells.Count(cell => cell.Open > 0));
        if (line.Table.Options.EstimatesMeasure == Measure.Incurred)
        {
            if (AreMost(cells, cell => cell.Open < -0.95 * cell.Paid, 0.9) || areHuge && HasRunOff(line))
            {
                return Error("incurred-in-other-unit",
                    $"incurred amounts and payments are of quite different sizes. Give them in one unit.");
            }

            if (AreMost(late, cell => cell.Open < -cell.Paid / 2, 0.5))
            {
                var amounts = line.Table.Options.Amounts.ToString().ToLowerInvariant();
                return Error("incurred-falls-away", $"incurred amounts fall far below the payments as they develop. If "
                    + $"they are case reserves, pass {Option("outstanding")} in place of {Option("incurred")}. "
                    + $"Incurred amounts must be {amounts}, as the payments are.");
            }

            var ibnr = Phrase.If(line.Table.Options.Ibnr.Count > 0, $" If they hold no IBNR, drop {Option("ibnr")}.");
            return negative >= MinCount && negative > 2 * positive && cells.Sum(cell => cell.Open) < 0
                ? Error("incurred-below-paid", $"incurred amounts are below the payments in {negative} of "
                    + $"{cells.Count} cells. If the two are swapped, exchange them.{ibnr}")
                : null;
        }

        if (negative >= MinCount && 2 * negative > positive)
        {
            var mend = line.Table.Options.ReadsMovements
                ? Wording.Of($"once their movements are added up. Include the movement that opens each claim.")
                : $"as their movements would be. If they are, pass {Option("outstanding_movements")} in place of "
                    + $"{Option("outstanding")}.";
            return Error("case-reserve-movements",
                $"case reserves are negative in {negative} of {cells.Count} cells, {mend}");
        }

        var share = ShareOfLaterPayments(line, cells);
        if (share < 1 / MaxMismatch || areHuge && (share > MaxMismatch || HasRunOff(line)))
        {
            return Error("case-reserves-in-other-unit",
                $"case reserves and payments are of quite different sizes. Give them in one unit.");
        }

        if (line is { Table.Options.Amounts: Amounts.Cumulative, Looks: Amounts.Incremental }
            && late.Sum(cell => cell.Open) > late.Sum(cell => cell.Paid))
        {
            return Error("case-reserves-swapped",
                $"payments fall as they develop, and the case reserves do not. If they are swapped, exchange them.");
        }

        return HasRunOff(line) && HoldPayments(line)
            ? Error("case-reserves-look-incurred",
                $"case reserves stay as large as the payments, which have run off. {IfIncurred(line)}")
            : null;
    }

    /// <summary>The warnings, each worded to follow the line's name.</summary>
    public static IEnumerable<Message> Warnings(LineOnGrid line)
    {
        if (line.CaseReserves.Length == 0)
        {
            yield return Warning("line-without-case-reserves", $"has no case reserves, and is read as payments alone.");
            yield break;
        }

        if (line.Table.Options.EstimatesMeasure == Measure.Outstanding && HoldPayments(line))
        {
            yield return Warning("case-reserves-look-incurred",
                $"has case reserves as large as its payments throughout. {IfIncurred(line)}");
        }

        if (line is { CaseReservesVanish: { } period, Table.Options.Absent: AbsentCells.Zero })
        {
            yield return Warning("case-reserves-vanish", $"has no case reserves left from "
                + $"{line.DescribeCalendar(period)}, so every claim is taken to be closed.");
        }

        var unknown = line.Known.Order()
            .Where(cell => double.IsNaN(line.CaseReserves[line.Grid.Place(cell.Origin, cell.Development)])).ToList();
        var start = line.Known.Except(unknown).Select(line.Calendar).DefaultIfEmpty().Min();
        if (unknown.RemoveAll(cell => line.Calendar(cell) < start) > 0)
        {
            yield return Warning("case-reserves-start-late",
                $"has no case reserves before {line.DescribeCalendar(start)}.");
        }

        if (unknown.Count > 0)
        {
            var mayBeZero = line.Table.Options is { Absent: null, EstimatesMeasure: Measure.Outstanding };
            var mend = Phrase.If(mayBeZero, $" If nothing was open there, pass {Option("absent", "zero")}.");
            yield return Warning("missing-case-reserves",
                $"has no case reserve for {line.Describe(unknown)}. Such cells are read as unknown.{mend}");
        }
    }

    private static List<Cell> Cells(LineOnGrid line) =>
    [
        .. line.CaseReserves.Select((open, place) => new Cell(line.Grid.DevelopmentAt(place), line.Paid[place], open))
            .Where(cell => double.IsFinite(cell.Paid + cell.Open) && (cell.Paid, cell.Open) != (0, 0)),
    ];

    /// <summary>
    /// The positive case reserves as a multiple of what is usually paid after their developments, which is the sum of
    /// the later developments' mean increments. NaN if there is too little to compare.
    /// </summary>
    private static double ShareOfLaterPayments(LineOnGrid line, List<Cell> cells)
    {
        var increments = line.Increments;
        var means = line.Known.GroupBy(cell => cell.Development).ToDictionary(same => same.Key, same => same
            .Select(cell => increments[line.Grid.Place(cell.Origin, cell.Development)]).Where(double.IsFinite)
            .DefaultIfEmpty().Average());
        var later = Enumerable.Range(0, line.Developments + 1)
            .Select(development => means.Where(mean => mean.Key > development).Sum(mean => mean.Value)).ToList();
        var open = cells.FindAll(cell => cell.Open > 0);
        return open.Count >= MinCount && open.Sum(cell => later[cell.Development]) is > 0 and var paid
            ? open.Sum(cell => cell.Open) / paid
            : double.NaN;
    }

    private static bool AreMost(List<Cell> cells, Func<Cell, bool> test, double share) =>
        cells.Count >= MinCount && cells.Count(test) > share * cells.Count;

    /// <summary>
    /// Whether the case reserves are about as large as the payments or larger, even in the later developments. They
    /// then probably include the payments, and are really incurred amounts.
    /// </summary>
    private static bool HoldPayments(LineOnGrid line) => Cells(line) is var cells
        && AreMost(cells, cell => cell.Open >= 0.9 * cell.Paid, 0.95)
        && AreMost(cells.FindAll(cell => 2 * cell.Development > line.Developments && cell.Paid > 0),
            cell => cell.Open >= 0.9 * cell.Paid, 0.9);

    /// <summary>Whether the oldest origin's payments grow little over the last third of the developments.</summary>
    private static bool HasRunOff(LineOnGrid line) =>
        line.Paid.AsSpan(line.Grid.Place(line.First, 1), line.Developments) is { Length: >= 4 } oldest
        && oldest[^1] < 1.25 * oldest[2 * oldest.Length / 3 - 1];

    /// <summary>A cell's cumulative payments and its case reserves, which are what is still open.</summary>
    private sealed record Cell(int Development, double Paid, double Open);
}
