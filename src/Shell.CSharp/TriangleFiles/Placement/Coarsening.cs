using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// Gathers a triangle's origins and developments into the longer periods of a <see cref="Grain"/>, such as quarters
/// into years. "Fine" is the table as it was read, and "coarse" is the result.
/// </summary>
internal sealed class Coarsening(PlacedTable fine, Timeline coarse)
{
    private readonly Timeline timeline = fine.Timeline;
    private readonly bool isCumulative = fine.Options.Amounts == Amounts.Cumulative;

    /// <param name="table">The table.</param>
    /// <param name="months">
    /// The months in a gathered development, or null to leave the developments as they are.
    /// </param>
    public static PlacedTable Of(PlacedTable table, int? months)
    {
        var origin = Math.Max((int?)table.Options.Grain ?? 0, table.Origins.Months ?? 0);
        if ((months ?? table.PeriodMonths) == table.PeriodMonths && (table.Origins.Months ?? origin) == origin)
            return table;

        var option = table.Options.DevelopmentGrain is { } own
            ? Option("development_grain", $"{own}".ToLowerInvariant())
            : Option("grain", $"{table.Options.Grain}".ToLowerInvariant());
        var (sheet, length) = (table.Sheet, months ?? table.PeriodMonths ?? 1);
        if (table.Origins.Months is null)
        {
            throw sheet.Refusal("grain-needs-dates",
                $"{option} needs dated origins, but these are only numbered. Date them, or drop it.");
        }

        if (length % table.PeriodMonths != 0 || origin % length != 0)
        {
            var grain = length > origin ? Option("grain") : MessagePart.Words("grain");
            throw sheet.Refusal("grain-too-short", $"Periods of {Phrase.Count(table.PeriodMonths!.Value, "month")} "
                + $"cannot be gathered by {option}. Give a longer {grain}, or drop the flag.");
        }

        return table.Timeline.Coarsened(origin, length) is { } coarse
            ? new Coarsening(table, coarse).Table()
            : throw sheet.Refusal("periods-straddle-grain",
                $"The periods straddle those of {option}: one stops at {table.Describe(0)}. Drop the flag.");
    }

    private PlacedTable Table()
    {
        var valuation = coarse.EndedBefore(timeline.EndOf(fine.Valuation));
        var (last, spot) = (timeline.EndedBefore(coarse.EndOf(valuation)), fine.Table.Entries[^1].Value.Spot);
        Wording cause = $"The data stop at {fine.Describe(fine.Valuation)}, within a period of the {Option("grain")}.";
        var isCutOff = fine.Options.AsOf is { } asOf && AsOf.Calendar(fine, asOf) <= fine.Valuation;
        var table = last < fine.Valuation && !isCutOff
            ? PartPeriods.Cut(fine, new PartPeriod(last, spot, cause) { End = timeline.EndOf(fine.Valuation) })
            : fine;
        var origins = fine.Origins.On(coarse);
        if (coarse.Start < timeline.Start)
        {
            table = table.Warned(Warning("partial-first-origin", $"The first origin begins only with "
                + $"{fine.Origins.Label(0)}, so it is younger than the others at each development. To ignore it, pass "
                + $"{Option("exclude", $"origin={origins.Label(0)}")}.").About(null, origins.Label(0)));
        }

        var months = coarse.DevelopmentMonths;
        List<Wording> notes = [.. fine.Table.Remarks.Notes,
            $"gathered from periods of {Phrase.Count(timeline.DevelopmentMonths, "month")}"];

        // Exposure that grows must stop at the same valuation as the amounts.
        if (last < fine.Valuation && fine.Options.ExposureBasis is not null)
        {
            var entries = fine.Table.Entries.ToLookup(entry => fine.Table.NameOf(entry.Line));
            var cut = fine with { Valuation = last };
            table = table.Each(line => line with { Exposure = Exposures.Of(cut, line, entries[line.Name]).Exposure });
        }

        table = table.Each(line => Gathered(line, last)) with
        {
            Table = fine.Table with { Remarks = fine.Table.Remarks with { Notes = notes } },
            Fine = fine,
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
                ?? fine.Sheet.Refusal("grain-too-long",
                    $"The data do not fill one period of the {Option("grain")}. Give a shorter one.");
    }

    private PlacedLine Gathered(PlacedLine line, int last)
    {
        var origins = line.Amounts.Select(pair => pair.Key.Origin).Distinct().Order().ToList();
        var lastLag = line.Amounts.Select(pair => pair.Key.Lag).DefaultIfEmpty().Max();
        if (origins.SelectMany(Cells).Where(IsUnexplainedGap).Take(1).ToList() is [var gap])
        {
            var origin = fine.Origins.Label(gap.Origin);
            return line.Refused(fine.Sheet.Error("gap-within-grain",
                $"Origin {origin} has no amount at {fine.Describe(fine.Calendar(gap))}, which {Option("grain")} needs. "
                + $"Pass {Option("absent", "zero")} if nothing was paid or if a later row holds it, or else "
                + $"{Option("absent", "missing")}."), origin);
        }

        var gathered = line with { Values = [], Exposure = [], ExposureCover = Cover(line, last) };
        foreach (var parts in origins.GroupBy(Long))
        {
            var rows = parts.Select(part => Row(line, Cells(part))).ToList();
            foreach (var lag in rows.SelectMany(row => row.Keys).Distinct().Order())
            {
                var values = rows.Select(row => Part(row, lag)).OfType<CellValue>().ToList();
                gathered.Values[(parts.Key, lag)] = values.FirstOrDefault(
                    value => value.Written != Written.Amount, values.Aggregate((a, b) => a.Plus(b)));
            }
        }

        foreach (var parts in origins.Union(line.Exposure.Keys).Where(i => i * fine.PerOrigin <= last).GroupBy(Long))
        {
            if (parts.All(line.Exposure.ContainsKey))
                gathered.Exposure[parts.Key] = parts.Sum(part => line.Exposure[part]);
        }

        return gathered;

        IEnumerable<(int Origin, int Lag)> Cells(int origin) => Enumerable.Range(0, lastLag + 1).Skip(fine.FirstLag)
            .Select(lag => (origin, lag)).TakeWhile(cell => fine.Calendar(cell) <= last);

        // An increment that is absent, with nothing to say whether it is zero or unknown. Assuming unknown would make
        // the whole coarse cell unknown, and so lose the other amounts in it. The user must choose.
        bool IsUnexplainedGap((int, int) cell) => !isCumulative && fine.Options.Absent is null
            && line.Values.GetValueOrDefault(cell) is { Written: not Written.Unknown } value
            && value.Or(0, fine.Absent(value)) is null;

        // A fine origin whose row has ended still contributes its last cumulative amount to later developments.
        CellValue? Part(SortedList<int, CellValue> row, int lag) => row.TryGetValue(lag, out var value) ? value
            : isCumulative && row.Count > 0 && row.Keys[^1] < lag ? row.Values[^1]
            : null;
    }

    /// <summary>The coarse origin that holds a fine one.</summary>
    private int Long(int origin) => coarse.Holding(timeline, origin, 0).Item1;

    /// <summary>
    /// What the gathered exposure covers at the fine calendar period <paramref name="last"/>. At mid-year, the whole
    /// exposures of two quarters add up to the year's exposure to date, and not to that of the whole year. Within the
    /// second quarter they add up to neither.
    /// </summary>
    private ExposureCover Cover(PlacedLine line, int last)
    {
        var latest = last / fine.PerOrigin;
        return line.ExposureCover != ExposureCover.WholePeriod || Long(latest) != Long(latest + 1) ? line.ExposureCover
            : (last + 1) % fine.PerOrigin == 0 ? ExposureCover.ToDate
            : ExposureCover.Unstated;
    }

    /// <summary>
    /// One fine origin's value in each coarse development: the last cumulative amount in it, or the sum of its
    /// increments. That sum is unknown if any increment is.
    /// </summary>
    private SortedList<int, CellValue> Row(PlacedLine line, IEnumerable<(int Origin, int Lag)> cells)
    {
        var (row, before) = (new SortedList<int, CellValue>(), (double?)0);
        foreach (var cell in cells)
        {
            var value = line.Values.GetValueOrDefault(cell);
            var amount = value.Or(before, fine.Absent(value));
            value = amount is { } known ? new CellValue(Written.Amount, known, value.Spot) : value;
            before = isCumulative ? amount : 0;

            var (_, lag) = coarse.Holding(timeline, cell.Origin, cell.Lag);
            row[lag] = isCumulative || amount is null || !row.TryGetValue(lag, out var sum) ? value
                : sum.Written == Written.Amount ? sum.Plus(value)
                : sum;
        }

        return row;
    }
}
