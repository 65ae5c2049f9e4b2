namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// What the shape of a table's amounts shows when its labels do not: how many developments make an origin, and where
/// the observed cells end if the future is padded.
/// </summary>
internal sealed class TriangleShape
{
    /// <summary>
    /// The cells with amounts. A cell moves if something was paid in it. It falls if its cumulative amount drops to
    /// zero, as it does where padding with zeros begins.
    /// </summary>
    private readonly List<(int Origin, int Lag, bool Moves, bool Falls)> cells = [];

    /// <summary>Whether the last origin has an amount at the last lag, so that the table is a full rectangle.</summary>
    private readonly bool isComplete;
    private readonly int firstLag;

    public TriangleShape(IEnumerable<PlacedLine> lines, Amounts amounts)
    {
        foreach (var line in lines)
        {
            var (row, before) = (-1, 0.0);
            foreach (var ((origin, lag), value) in line.Amounts.OrderBy(pair => pair.Key))
            {
                if (origin != row || amounts == Amounts.Incremental)
                    (row, before) = (origin, 0);
                var amount = value.Amount;
                cells.Add((origin, lag, Moves: amount != 0 && amount != before, Falls: amount == 0 && before != 0));
                before = amount;
            }
        }

        var (lastOrigin, lastLag) = (cells.Max(cell => cell.Origin), cells.Max(cell => cell.Lag));
        firstLag = cells.Min(cell => cell.Lag);
        isComplete = cells.Exists(cell => cell.Origin == lastOrigin && cell.Lag == lastLag);
    }

    /// <summary>
    /// Whether it is a full rectangle at least twice as wide as it is tall, which suggests that developments are
    /// shorter than origins.
    /// </summary>
    public bool IsWideRectangle =>
        isComplete && cells.Max(cell => cell.Lag) - firstLag + 1 >= 2 * (cells.Max(cell => cell.Origin) + 1);

    /// <summary>
    /// The number k of developments in an origin. Each origin's row ends k lags before the previous one's, so it is the
    /// k that puts the most rows' ends on the latest diagonal.
    /// </summary>
    public int DevelopmentsPerOrigin(int? originMonths)
    {
        // In a full rectangle, a row is taken to end at its last movement, or just before it falls to zero.
        var ends = cells.Where(cell => !isComplete || cell.Moves || cell.Falls).GroupBy(cell => cell.Origin)
            .Select(row => (Origin: row.Key, Lag: row.Max(cell => isComplete && cell.Falls ? cell.Lag - 1 : cell.Lag)))
            .ToList();
        var last = cells.Max(cell => cell.Origin);
        return Enumerable.Range(1, 12).Where(k => (originMonths ?? 12) % k == 0).MaxBy(Score);

        int Score(int k)
        {
            var calendars = ends.ConvertAll(end => end.Origin * k + end.Lag);
            var latest = calendars.Append(last * k + firstLag).Max();
            var count = calendars.Count(calendar => calendar == latest);
            var isConvincing = isComplete
                ? count >= 3 && latest < (last + 1) * k + firstLag && IsPadded(k, latest)
                : count >= 2;
            return k == 1 || isConvincing ? count : -1;
        }

        // A line with few payments may stop moving on one diagonal by chance. So padding needs more evidence: two rows
        // that fall to zero just after that diagonal, or movement in most cells before it.
        bool IsPadded(int k, int latest) =>
            cells.Count(cell => cell.Falls && cell.Origin * k + cell.Lag == latest + 1) >= 2
            || cells.Where(cell => cell.Origin * k + cell.Lag <= latest).Average(cell => cell.Moves ? 1 : 0) >= 0.8;
    }

    /// <summary>
    /// The last observed calendar period, if later cells are padded with zeros or with the latest amounts. Otherwise
    /// null.
    /// </summary>
    public int? EndBeforePadding(int k)
    {
        var moves = cells.FindAll(cell => cell.Moves);
        if (moves.Count == 0)
            return null;

        var lastMove = moves.Max(Calendar);
        var falls = cells.Where(cell => cell.Falls && Calendar(cell) > lastMove).Select(Calendar).ToList();
        var stopsWithLastOrigin = lastMove < (cells.Max(cell => cell.Origin) + 1) * k + firstLag;
        var end = falls.Count >= 3 || falls.Count > 0 && isComplete ? falls.Min() - 1
            : isComplete && stopsWithLastOrigin ? lastMove
            : int.MaxValue;
        return end < cells.Max(Calendar) ? end : null;

        int Calendar((int Origin, int Lag, bool, bool) cell) => cell.Origin * k + cell.Lag;
    }
}
