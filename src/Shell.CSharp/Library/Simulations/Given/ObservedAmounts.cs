using AutoBalance.Core;
using AutoBalance.Core.Conditional;
using AutoBalance.Files;
using AutoBalance.Models;

namespace AutoBalance.Simulations.Given;

/// <summary>Puts observed claims in a model's cells.</summary>
internal static class ObservedAmounts
{
    private const int MaxProblems = 10;

    /// <summary>For each of the model's cells, its amount; NaN if it was not observed.</summary>
    /// <exception cref="InputException">The model has other cells, or could not produce these amounts.</exception>
    public static double[] Of(Model model, Claims claims)
    {
        var (grid, given) = (model.Grid, claims.Grid);
        if (Math.Abs(grid.PeriodMonths - given.PeriodMonths ?? 0) > 1e-6)
        {
            throw Refusal(
                "different-periods",
                $"The observed developments are {Figures.Plain(given.PeriodMonths!.Value)} months long, and the "
                + $"model's {Figures.Plain(grid.PeriodMonths!.Value)}. Give both the same periods.");
        }

        var calendar = model.Calendar;
        var begun = Enumerable.Range(1, grid.Origins.Count).Count(origin => grid.IsObserved(origin, 1));
        var firstOrigin = First("origin", given.Origins, grid.Origins, calendar.FindOrigins, begun);
        var firstDevelopment =
            First("development", given.Developments, grid.Developments, calendar.FindDevelopments, 0);

        var (amounts, problems) = (new double[model.Cells.Count], new List<Message>());
        Array.Fill(amounts, double.NaN);
        foreach (var (line, array) in claims.Lines.Zip(Arrays(model, claims)))
        {
            foreach (var (place, observation) in line.Cells.Index().Where(each => each.Item.IsIncrement))
            {
                var cell = new Cell(
                    array, firstOrigin + given.OriginAt(place), firstDevelopment + given.DevelopmentAt(place));
                string Name() => given.Describe(given.CellAt(array, place));
                Message OfCell(Message error) => error.About(array, given.Origins[given.OriginAt(place) - 1]);
                var position = model.IndexOf(cell);
                if (position >= 0 && model.Layout.IsObserved(position))
                {
                    amounts[position] = observation.amount;
                }
                else if (position >= 0)
                {
                    throw InputException.Of(OfCell(Error(
                        "amount-after-valuation",
                        $"There is an amount for {Name()}, after the model's valuation. Cut the data back with "
                        + $"{Option("as_of")}, or move the model's 'valuation' on from {grid.Valuation} to the data's "
                        + $"last calendar period.")));
                }
                else if (observation.amount != 0)
                {
                    problems.Add(OfCell(Error(
                        "impossible-amount",
                        $"The model cannot produce {Words.amount(observation.amount)} in {Name()}: it "
                        + $"has no such cell. Add the cell to the model, or take the amount out.")));
                }
            }
        }

        var all = problems.Concat(Plausibility.impossible(model, amounts)).Take(MaxProblems).ToList();
        return all.Count == 0 ? amounts : throw InputException.Of(all);
    }

    /// <summary>Each line's array, by name. A lone line goes with a lone array, whatever their names.</summary>
    private static List<string> Arrays(Model model, Claims claims)
    {
        var names = model.ArrayNames;
        var arrays = claims.Lines.Count == 1 && names.Count == 1 ? [names[0]] : claims.Lines
            .Select(line => LineNames.Find(names, line.Name) ?? throw Refusal(
                "unknown-line",
                $"The model has no array '{line.Name}'. Name each observed line, or its file, after one of "
                + $"{Figures.Quoted(names)}."))
            .ToList();
        return arrays.CountBy(name => name).FirstOrDefault(each => each.Value > 1).Key is { } twice
            ? throw InputException.Of(Error(
                "repeated-name",
                $"Two observed lines are named after the array '{twice}'. Keep one.").About(twice, null))
            : arrays;
    }

    /// <summary>
    /// How many of the model's periods come before the first observed one. If the observed labels name consecutive
    /// periods of the model, they decide. Otherwise either side's labels must be just 1, 2, 3, ..., and the two are
    /// taken to start together.
    /// </summary>
    /// <param name="noun">What the periods are.</param>
    /// <param name="given">The observed labels.</param>
    /// <param name="own">The model's.</param>
    /// <param name="find">Finds a label among the model's.</param>
    /// <param name="least">The fewest observed periods with which the two may be taken to start together.</param>
    private static int First(
        string noun, IReadOnlyList<string> given, IReadOnlyList<string> own, Func<string, IReadOnlyList<int>> find,
        int least)
    {
        static bool IsCounted(IReadOnlyList<string> labels) =>
            labels.Index().All(label => label.Item == $"{label.Index + 1}");

        if (find(given[0]) is [var first]
            && given.Take(own.Count - first + 1).Index().All(x => find(x.Item) is [var at] && at == first + x.Index)
            && (first == 1 || given.Count <= own.Count - first + 1))
        {
            return first - 1;
        }

        return (IsCounted(own) || IsCounted(given)) && given.Count >= least && (least == 0 || given.Count <= own.Count)
            ? 0
            : throw Refusal(
                "different-periods",
                $"The observed {noun}s run from {given[0]} to {given[^1]}, and the model's from "
                + $"{own[0]} to {own[^1]}. Label them alike, or list those labels under '{noun}s' in the model.");
    }
}
