using AutoBalance.Core;

namespace AutoBalance.Backtests;

/// <summary>What actually happened in the cells of one line that were forecast.</summary>
/// <param name="Cells">The outcome of each cell that was forecast and has one.</param>
/// <param name="Beyond">How many later cells were not forecast.</param>
/// <param name="IsRounded">Whether the outcomes seem to be rounded to whole numbers.</param>
internal sealed record Outcomes(KeyValuePair<Cell, double>[] Cells, int Beyond, bool IsRounded)
{
    /// <summary>What each line paid. A future cell that the model leaves out was forecast as 0.</summary>
    public static List<Outcomes> ToUltimate(Hindsight hindsight, Model model) =>
        [.. hindsight.Known.Lines.Select(line => Paid(hindsight, line, model, int.MaxValue))];

    /// <summary>What each line paid up to the year's end, and the later cells' means in a fit made then.</summary>
    /// <exception cref="InputException">The year is not over, or that fit fails.</exception>
    public static List<Outcomes> AfterYear(
        Hindsight hindsight, Model model, int yearEnd, Func<Claims, Model> fit)
    {
        var grid = model.Grid;
        if (hindsight.Latest < Math.Min(yearEnd, hindsight.Known.Grid.Calendars))
        {
            throw Refusal(
                "later-year-incomplete",
                $"A one-year back-test needs 12 later months. Give an earlier {Option("as_of")}.");
        }

        var next = fit(hindsight.Until(yearEnd));

        // An origin that had run off is not scored, although its large claims may still be open.
        var running = model.Layout.Future.Where(cell => !model.IsLargeClaims(cell)).Select(model.Layout.Cell)
            .Select(cell => (cell.Array, cell.Origin)).ToHashSet();
        IEnumerable<Cell> CellsOf(Model some) => some.Cells
            .Select((cell, k) => new Cell(some.ArrayNames[some.LineOf(k)], cell.Origin, cell.Development))
            .Where((cell, k) => !some.IsLargeClaims(k) || running.Contains((cell.Array, cell.Origin)));
        var open = CellsOf(model).Union(CellsOf(next))
            .Where(cell => grid.Calendar(cell.Origin, cell.Development) > yearEnd)
            .ToLookup(cell => cell.Array, cell =>
                KeyValuePair.Create(cell, Positions(next, cell).Sum(at => Moments.mean(next, at))));
        return
        [
            .. from line in hindsight.Known.Lines
            let paid = Paid(hindsight, line, model, yearEnd)
            select new Outcomes(paid.Cells.Length == 0 ? [] : [.. paid.Cells, .. open[line.Name]], paid.Beyond, false),
        ];
    }

    /// <summary>Where a model has a line's cell, and the same cell of the line's large claims.</summary>
    public static int[] Positions(Model model, Cell cell)
    {
        var large = model.IndexOf(new(Lines.NameOfLarge(cell.Array), cell.Origin, cell.Development));
        int[] both = [model.IndexOf(cell), large >= 0 && model.IsLargeClaims(large) ? large : -1];
        return Array.FindAll(both, position => position >= 0);
    }

    /// <summary>
    /// Each outcome times its cell's weight in a model, where the model has that cell. If large claims share the cell,
    /// the two weights are averaged by their means.
    /// </summary>
    public Outcomes Weighted(Model model, double[] weights)
    {
        double Weight(Cell cell) => Positions(model, cell) switch
        {
            [] => 1,
            [var only] => weights[only],
            var both => both.Sum(at => weights[at] * Math.Abs(Moments.mean(model, at)))
                / both.Sum(at => Math.Abs(Moments.mean(model, at))),
        };
        return new(
            Array.ConvertAll(Cells, cell => KeyValuePair.Create(cell.Key, cell.Value * Weight(cell.Key))), Beyond,
            IsRounded: false);
    }

    private static Outcomes Paid(Hindsight hindsight, ClaimLine line, Model model, int until)
    {
        var later = hindsight.PaidLater(line)
            .Where(paid => model.Grid.Calendar(paid.Key.Origin, paid.Key.Development) <= until).ToList();
        var forecast = later.FindAll(paid =>
            hindsight.At(line, paid.Key.Origin, paid.Key.Development).IsFuture || model.IndexOf(paid.Key) >= 0);
        var amounts = WholeClaims.ofLine(hindsight.Known.Grid, line).Cells
            .Where(cell => cell.IsIncrement).Select(cell => cell.amount)
            .Concat(later.Select(paid => paid.Value));
        return new([.. forecast], later.Count - forecast.Count, amounts.All(double.IsInteger));
    }
}
