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
        var open = model.Cells.Union(next.Cells).Where(cell => grid.Calendar(cell.Origin, cell.Development) > yearEnd)
            .ToLookup(cell => cell.Array, cell =>
                KeyValuePair.Create(cell, next.IndexOf(cell) < 0 ? 0 : next.Moments(cell).Mean));
        return
        [
            .. from line in hindsight.Known.Lines
            let paid = Paid(hindsight, line, model, yearEnd)
            select new Outcomes(paid.Cells.Length == 0 ? [] : [.. paid.Cells, .. open[line.Name]], paid.Beyond, false),
        ];
    }

    /// <summary>Each outcome times its cell's weight in a model, where the model has that cell.</summary>
    public Outcomes Weighted(Model model, double[] weights) => new(
        Array.ConvertAll(Cells, cell =>
            KeyValuePair.Create(cell.Key, cell.Value * (model.IndexOf(cell.Key) is >= 0 and var at ? weights[at] : 1))),
        Beyond, IsRounded: false);

    private static Outcomes Paid(Hindsight hindsight, ClaimLine line, Model model, int until)
    {
        var later = hindsight.PaidLater(line)
            .Where(paid => model.Grid.Calendar(paid.Key.Origin, paid.Key.Development) <= until).ToList();
        var forecast = later.FindAll(paid =>
            hindsight.At(line, paid.Key.Origin, paid.Key.Development).IsFuture || model.IndexOf(paid.Key) >= 0);
        var amounts = line.Cells.Where(cell => cell.IsIncrement).Select(cell => cell.amount)
            .Concat(later.Select(paid => paid.Value));
        return new([.. forecast], later.Count - forecast.Count, amounts.All(double.IsInteger));
    }
}
