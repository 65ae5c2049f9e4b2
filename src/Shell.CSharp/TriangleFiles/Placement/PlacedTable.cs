using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>A table on its own calendar, where a cell lies in period origin × k + lag.</summary>
internal sealed record PlacedTable(
    ClaimTable Table, TriangleOptions Options, OriginAxis Origins, DevelopmentAxis Developments)
{
    public Sheet Sheet => Table.Sheet;

    public DateOrder? Order { get; init; }

    public List<PlacedLine> Lines { get; init; } = [];

    /// <summary>The developments in one origin: k.</summary>
    public int PerOrigin { get; init; } = 1;

    /// <summary>The least lag that has an amount. It is 1 for ages 15, 27, 39.</summary>
    public int FirstLag { get; init; }

    /// <summary>The last calendar period of the past.</summary>
    public int Valuation { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public int? PeriodMonths => Developments.Months ?? Origins.Months / PerOrigin;

    /// <summary>The cells of every line that have an amount, before any are cut off.</summary>
    public IEnumerable<(int Origin, int Lag)> Cells => Lines.SelectMany(line => line.Amounts).Select(pair => pair.Key);

    public bool KnowsMonths => Origins.Kind is not (PeriodKind.Number or PeriodKind.FiscalYear);

    /// <summary>Its periods in time, if its origins are not only numbered.</summary>
    public Timeline Timeline =>
        new(Origins.Start, Origins.Step, PeriodMonths!.Value, PeriodMonths.Value - (Developments.Shortfall ?? 0));

    public PlacedTable Warned(params IEnumerable<string> more) => this with { Warnings = [.. Warnings, .. more] };

    /// <summary>The table with each line that has not been refused changed by a rule.</summary>
    public PlacedTable Each(Func<PlacedLine, PlacedLine> rule) =>
        this with { Lines = Lines.ConvertAll(line => line.Refusal is null ? rule(line) : line) };

    public (int Origin, int Lag) Cell(TableEntry entry) => (Origins[entry.Origin], Developments.Lag(entry));

    public int Calendar((int Origin, int Lag) cell) => cell.Origin * PerOrigin + cell.Lag;

    public bool IsPast((int Origin, int Lag) cell) => Calendar(cell) <= Valuation;

    /// <summary>What a past cell without an amount means. A list of payments has no row where there were none.</summary>
    public AbsentCells? Absent(Figure figure) =>
        Options.Absent ?? (Table.IsList && figure.Written == Written.NoRow ? AbsentCells.Zero : null);

    /// <summary>When a calendar period ends, in words that do not claim more than the labels tell.</summary>
    public string Describe(int calendar)
    {
        if (KnowsMonths)
            return $"the end of {PeriodLabel.Holding(Timeline.EndOf(calendar) - 1, 1)}";
        var origin = Math.Clamp((calendar - FirstLag) / PerOrigin, 0, Origins.Count - 1);
        return $"development {Developments.Label(calendar - origin * PerOrigin)} of origin {Origins.Label(origin)}";
    }

    public string Describe((int Origin, int Lag) cell) =>
        $"origin {Origins.Label(cell.Origin)}, development {Developments.Label(cell.Lag)}";

    /// <summary>The last origin and lag of a line: those with an amount, and then those that are known without one.</summary>
    public (int Origin, int Lag) Extent(PlacedLine line, List<(int Origin, int Lag)> known)
    {
        var (first, last, lag) = (known.Min(c => c.Origin), known.Max(c => c.Origin), known.Max(c => c.Lag));
        var latest = (Valuation - FirstLag) / PerOrigin;
        var cells = line.Figures.Where(pair => Options.Absent == AbsentCells.Zero && pair.Key.Origin >= first
                && pair.Value.Written is Written.Blank or Written.Dash).Select(pair => pair.Key)
            .Concat(line.Exposure.Where(pair => pair.Value > 0).Select(pair => (Origin: pair.Key, Lag: FirstLag)))
            .Concat(line.Estimates?.Where(pair => pair.Value > 0).Select(pair => (pair.Key.Origin, Lag: FirstLag)) ?? [])
            .Where(IsPast).Append((Origin: last, Lag: lag)).ToList();

        // A table with a row for every cell may have been cut off at some development. One that skips cells has not.
        var skipsCells = Table.Grains.Development is not null
            || line.Amounts.DistinctBy(pair => pair.Value.Parts).Skip(1).Any() && Table.IsList
            || Enumerable.Range(first, last - first + 1).Any(i => Enumerable.Range(FirstLag, lag - FirstLag + 1)
                .Any(j => IsPast((i, j)) && !line.Figures.ContainsKey((i, j))));
        if (Table is { IsLong: true, Amounts: Amounts.Incremental } && Absent(default) == AbsentCells.Zero)
        {
            if (skipsCells && (Table.Grains.Development is not null || Developments.IsValuation || IsThin()))
                cells.Add((first, Valuation - first * PerOrigin));

            // After more than a year of origins without a payment, the line is taken to be in run-off.
            if (latest - last <= 12 / (Origins.Months ?? 12))
                cells.Add((latest, FirstLag));
        }

        return (cells.Max(cell => cell.Origin), cells.Max(cell => cell.Lag));

        // Lags alone may be cut off too, unless the payments had already thinned out.
        bool IsThin() => Enumerable.Range(first, last - first + 1).Any(i => IsPast((i, lag)) && !line.Figures.ContainsKey((i, lag)))
            || Table.IsList && Rows(lag) <= Rows(FirstLag) / 2;

        double Rows(int j) => line.Amounts.Where(pair => pair.Key.Lag == j).Select(pair => pair.Value.Parts).DefaultIfEmpty().Average();
    }
}
