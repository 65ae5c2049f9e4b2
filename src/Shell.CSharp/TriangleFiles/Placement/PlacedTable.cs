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

    /// <summary>Why the first line that was refused was, if any was.</summary>
    public InputException? Refusal => Lines.Find(line => line.Refusal is not null)?.Refusal;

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

    /// <summary>A line's past cells that have an amount.</summary>
    public List<(int Origin, int Lag)> Known(PlacedLine line) =>
        [.. line.Amounts.Select(pair => pair.Key).Where(IsPast)];

    /// <summary>
    /// What a past cell without an amount means. A list of payments has no row where there were none.
    /// </summary>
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
}
