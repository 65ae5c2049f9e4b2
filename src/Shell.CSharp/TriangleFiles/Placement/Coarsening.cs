using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>Gathers a triangle's origins and calendar periods into the longer ones of <c>--grain</c>.</summary>
internal sealed class Coarsening(PlacedTable fine, Timeline coarse)
{
    private readonly Timeline timeline = fine.Timeline;
    private readonly bool isCumulative = fine.Options.Amounts == Amounts.Cumulative;

    /// <param name="table">The table.</param>
    /// <param name="months">The length of a long development, if they are to be gathered too.</param>
    public static PlacedTable Of(PlacedTable table, int? months)
    {
        var origin = Math.Max((int?)table.Options.Grain ?? 0, table.Origins.Months ?? 0);
        if ((months ?? table.PeriodMonths) == table.PeriodMonths && (table.Origins.Months ?? origin) == origin)
            return table;

        var flag = (table.Options.DevelopmentGrain is { } own
            ? $"--development-grain {own}"
            : $"--grain {table.Options.Grain}").ToLowerInvariant();
        var (sheet, length) = (table.Sheet, months ?? table.PeriodMonths ?? 1);
        if (table.Origins.Months is null)
            throw sheet.Problem($"{flag} needs dated origins, but these are only numbered. Date them, or drop it.");
        if (length % table.PeriodMonths != 0 || origin % length != 0)
        {
            throw sheet.Problem($"Periods of {Phrase.Count(table.PeriodMonths!.Value, "month")} cannot be gathered by "
                + $"{flag}. Give a longer {(length > origin ? "--grain" : "grain")}, or drop the flag.");
        }

        return table.Timeline.Coarsened(origin, length) is { } coarse
            ? new Coarsening(table, coarse).Table()
            : throw sheet.Problem(
                $"The periods straddle those of {flag}: one stops at {table.Describe(0)}. Drop the flag.");
    }

    private PlacedTable Table()
    {
        var valuation = coarse.EndedBefore(timeline.EndOf(fine.Valuation));
        var (last, spot) = (timeline.EndedBefore(coarse.EndOf(valuation)), fine.Table.Entries[^1].Figure.Spot);
        var cause = $"The data stop at {fine.Describe(fine.Valuation)}, within a period of the --grain.";
        var isCutOff = fine.Options.AsOf is { } asOf && AsOf.Calendar(fine, asOf) <= fine.Valuation;
        var table = last < fine.Valuation && !isCutOff
            ? PartPeriods.Cut(fine, new PartPeriod(last, spot, cause) { End = timeline.EndOf(fine.Valuation) })
            : fine;
        var origins = fine.Origins.On(coarse);
        if (coarse.Start < timeline.Start)
        {
            table = table.Warned($"The first origin begins only with {fine.Origins.Label(0)}, so it is younger than "
                + $"the others at each development. To ignore it, pass --exclude origin={origins.Label(0)}.");
        }

        var months = coarse.DevelopmentMonths;
        List<string> notes = [.. fine.Table.Remarks.Notes,
            $"gathered from periods of {Phrase.Count(timeline.DevelopmentMonths, "month")}"];
        table = table.Each(line => Gathered(line, last)) with
        {
            Table = fine.Table with { Remarks = fine.Table.Remarks with { Notes = notes } },
            Origins = origins,
            Developments = fine.Developments with
            {
                Label = lag => $"{(lag + 1) * months}",
                Meaning = "ages in months",
                Months = months,
                Shortfall = 0,
            },
            PerOrigin = coarse.PerOrigin,
            Valuation = valuation,
        };
        return table.Cells.Any()
            ? table with { FirstLag = table.Cells.Min(cell => cell.Lag) }
            : throw table.Refusal
                ?? fine.Sheet.Problem("The data do not fill one period of the --grain. Give a shorter one.");
    }

    private PlacedLine Gathered(PlacedLine line, int last)
    {
        var origins = line.Amounts.Select(pair => pair.Key.Origin).Distinct().Order().ToList();
        var lastLag = line.Amounts.Select(pair => pair.Key.Lag).DefaultIfEmpty().Max();
        if (origins.SelectMany(Cells).Where(IsOpenGap).Take(1).ToList() is [var gap])
        {
            return line.Refused(fine.Sheet.Problem($"Origin {fine.Origins.Label(gap.Origin)} has no amount at "
                + $"{fine.Describe(fine.Calendar(gap))}, which --grain needs. Pass --absent zero if nothing was paid "
                + "or if a later row holds it, or else --absent missing."));
        }

        var gathered = line with { Figures = [], Exposure = [] };
        foreach (var parts in origins.GroupBy(Long))
        {
            var rows = parts.Select(part => Row(line, Cells(part))).ToList();
            foreach (var lag in rows.SelectMany(row => row.Keys).Distinct().Order())
            {
                var figures = rows.Select(row => Part(row, lag)).OfType<Figure>().ToList();
                gathered.Figures[(parts.Key, lag)] = figures.FirstOrDefault(
                    figure => figure.Written != Written.Amount, figures.Aggregate((a, b) => a.Plus(b)));
            }
        }

        foreach (var parts in origins.Union(line.Exposure.Keys).GroupBy(Long))
        {
            if (parts.All(line.Exposure.ContainsKey))
                gathered.Exposure[parts.Key] = parts.Sum(part => line.Exposure[part]);
        }

        return gathered;

        int Long(int origin) => coarse.Holding(timeline, origin, 0).Item1;

        IEnumerable<(int Origin, int Lag)> Cells(int origin) => Enumerable.Range(0, lastLag + 1).Skip(fine.FirstLag)
            .Select(lag => (origin, lag)).TakeWhile(cell => fine.Calendar(cell) <= last);

        // Taken as unknown, it would hide the amounts that share its long period.
        bool IsOpenGap((int, int) cell) => !isCumulative && fine.Options.Absent is null
            && line.Figures.GetValueOrDefault(cell) is { Written: not Written.Unknown } figure
            && figure.Or(0, fine.Absent(figure)) is null;

        // A short origin that has run off keeps its cumulative amount.
        Figure? Part(SortedList<int, Figure> row, int lag) => row.TryGetValue(lag, out var figure) ? figure
            : isCumulative && row.Count > 0 && row.Keys[^1] < lag ? row.Values[^1]
            : null;
    }

    /// <summary>A short origin's figure in each long development. An unknown amount makes its sum unknown.</summary>
    private SortedList<int, Figure> Row(PlacedLine line, IEnumerable<(int Origin, int Lag)> cells)
    {
        var (row, before) = (new SortedList<int, Figure>(), (double?)0);
        foreach (var cell in cells)
        {
            var figure = line.Figures.GetValueOrDefault(cell);
            var amount = figure.Or(before, fine.Absent(figure));
            figure = amount is { } known ? new Figure(Written.Amount, known, figure.Spot) : figure;
            before = isCumulative ? amount : 0;

            var (_, lag) = coarse.Holding(timeline, cell.Origin, cell.Lag);
            row[lag] = isCumulative || amount is null || !row.TryGetValue(lag, out var sum) ? figure
                : sum.Written == Written.Amount ? sum.Plus(figure)
                : sum;
        }

        return row;
    }
}
