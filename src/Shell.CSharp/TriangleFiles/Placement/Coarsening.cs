using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>Gathers a triangle's origins and calendar periods into the longer ones of <c>--grain</c>.</summary>
internal sealed class Coarsening
{
    private readonly PlacedTable fine;
    private readonly int grain;

    /// <summary>The first month of the first long origin.</summary>
    private readonly int start;

    /// <summary>The months in a long origin. Origins that are longer than the grain stay as they are.</summary>
    private readonly int length;

    private Coarsening(PlacedTable fine, int grain)
    {
        (this.fine, this.grain, length) = (fine, grain, Math.Max(grain, fine.Origins.Step));
        start = fine.Origins.Start - (fine.Origins.Step < grain ? fine.Origins.Start % grain : 0);
    }

    public static PlacedTable Of(PlacedTable table)
    {
        if ((int?)table.Options.Grain is not { } grain || table.PeriodMonths == grain)
            return table;

        var (months, flag) = (table.PeriodMonths, $"--grain {table.Options.Grain.ToString()!.ToLowerInvariant()}");
        if (table.Origins.Months is null)
        {
            throw table.Sheet.Problem(
                $"{flag} needs dated origins, but these are only numbered. Date them, or drop the flag.");
        }

        if (grain % months != 0)
        {
            throw table.Sheet.Problem($"Periods of {Phrase.Count(months!.Value, "month")} cannot be gathered by "
                + $"{flag}. Give a longer grain, or drop the flag.");
        }

        var coarsening = new Coarsening(table, grain);
        return (table.EndOf(0) - coarsening.start) % months != 0
            || (table.Origins.Start - coarsening.start) % table.Origins.Step != 0
            ? throw table.Sheet.Problem(
                $"The periods straddle those of {flag}: one stops at {table.Describe(0)}. Drop the flag.")
            : coarsening.Table();
    }

    private PlacedTable Table()
    {
        var last = fine.Valuation - (fine.EndOf(fine.Valuation) - start) % grain / fine.PeriodMonths!.Value;
        if (last < fine.Valuation
            && (fine.Options.AsOf is null || AsOf.Calendar(fine, fine.Options.AsOf.Trim()) > fine.Valuation))
        {
            LastDiagonal.Cut(fine, new PartPeriod(last, fine.Table.Entries[^1].Figure.Spot,
                $"The data stop at {fine.Describe(fine.Valuation)}, within a period of the --grain."));
        }

        if (start < fine.Origins.Start)
        {
            fine.Warn($"The first origin begins only with {fine.Origins.Label(0)}, so it is younger than the others at "
                + $"each development. To ignore it, pass --exclude origin={PeriodLabel.Holding(start, grain)}.");
        }

        var entries = fine.Lines.SelectMany(line => Entries(line, last)).ToList();
        if (entries.Count == 0)
            throw fine.Sheet.Problem("The data do not fill one period of the --grain. Give a shorter one.");

        var remarks = new Remarks(
            [.. fine.Table.Remarks.Notes,
                $"gathered from periods of {Phrase.Count(fine.PeriodMonths.Value, "month")}"],
            [.. fine.Warnings]);
        var table = new ClaimTable(fine.Sheet, entries, remarks)
        {
            Name = fine.Table.Name,
            IsLong = fine.Table.IsLong,
            Refused = fine.Refused,
        };
        return new PlacedTable(
            table, fine.Options with { AsOf = null, PeriodMonths = grain, Sum = false, DateOrder = fine.Order });
    }

    private IEnumerable<TableEntry> Entries(PlacedLine line, int last)
    {
        var lastLag = line.Amounts.Select(pair => pair.Key.Lag).DefaultIfEmpty().Max();
        foreach (var parts in line.Amounts.Select(pair => pair.Key.Origin).Distinct().Order().GroupBy(LongOrigin))
        {
            var first = start + parts.Key * length;
            var origin = Label(
                length == fine.Origins.Step ? fine.Origins.Label(parts.Key) : $"{PeriodLabel.Holding(first, grain)}");
            double? exposure = parts.All(line.Exposure.ContainsKey) ? parts.Sum(part => line.Exposure[part]) : null;
            var rows = parts.Select(part => Row(line, part, lastLag, last, first)).ToList();
            foreach (var lag in rows.SelectMany(row => row.Keys).Distinct().Order())
            {
                var figures = rows.Select(row => Part(row, lag)).OfType<Figure>().ToList();
                var sum = figures.FirstOrDefault(
                    figure => figure.Written != Written.Amount, figures.Aggregate((a, b) => a.Plus(b)));
                yield return new TableEntry(line.Name, origin, Label($"{(lag + 1) * grain}"), sum with { Parts = 1 })
                {
                    Exposure = exposure is { } total ? (total, total) : null,
                };
            }
        }

        // A short origin that has run off keeps its cumulative amount.
        Figure? Part(SortedList<int, Figure> row, int lag) => row.TryGetValue(lag, out var figure) ? figure
            : fine.Options.Amounts == Amounts.Cumulative && row.Count > 0 && row.Keys[^1] < lag ? row.Values[^1]
            : null;
    }

    /// <summary>A short origin's figure in each long development. An unknown amount makes its sum unknown.</summary>
    private SortedList<int, Figure> Row(PlacedLine line, int origin, int lastLag, int last, int first)
    {
        var (row, before, isCumulative) = (new SortedList<int, Figure>(), (double?)0,
            fine.Options.Amounts == Amounts.Cumulative);
        for (var lag = fine.FirstLag; lag <= lastLag && fine.Calendar((origin, lag)) <= last; lag++)
        {
            var figure = line.Figures.GetValueOrDefault((origin, lag));
            var amount = figure.Or(before, fine.Absent(figure));
            if (!isCumulative && amount is null && figure.Written != Written.Unknown && fine.Options.Absent is null)
            {
                // Taken as unknown, it would hide the amounts that share its long period.
                var when = fine.Describe(fine.Calendar((origin, lag)));
                throw fine.Sheet.Problem(
                    $"Origin {fine.Origins.Label(origin)} has no amount at {when}, which --grain needs. Pass "
                    + "--absent zero if nothing was paid or if a later row holds it, or else --absent missing.");
            }

            figure = amount is { } known ? new Figure(Written.Amount, known, figure.Spot) : figure;
            before = isCumulative ? amount : 0;

            var longLag = (fine.EndOf(fine.Calendar((origin, lag))) - 1 - first) / grain;
            row[longLag] = isCumulative || amount is null || !row.TryGetValue(longLag, out var sum) ? figure
                : sum.Written == Written.Amount ? sum.Plus(figure)
                : sum;
        }

        return row;
    }

    private int LongOrigin(int origin) => (fine.Origins.Start + origin * fine.Origins.Step - start) / length;

    private Label Label(string text) => new(text, fine.Origins.Labels.First.Spot);
}
