using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Placement;

/// <summary>
/// A table whose labels have become origins and lags, counted from 0. A cell's calendar period is origin × <see
/// cref="PerOrigin"/> + lag.
/// </summary>
internal sealed record PlacedTable(
    ClaimTable Table, TriangleOptions Options, OriginAxis Origins, DevelopmentAxis Developments)
{
    public Sheet Sheet => Table.Sheet;

    public DateOrder? Order { get; init; }

    /// <summary>The table as it was read, if its periods have since been gathered into longer ones.</summary>
    public PlacedTable? Fine { get; init; }

    public List<PlacedLine> Lines { get; init; } = [];

    /// <summary>The number of developments in one origin: 4 for years by quarters.</summary>
    public int PerOrigin { get; init; } = 1;

    /// <summary>The least lag that has an amount. It is 1 for ages 15, 27, 39.</summary>
    public int FirstLag { get; init; }

    /// <summary>The last calendar period that is observed. Later cells are the future.</summary>
    public int Valuation { get; init; }

    public IReadOnlyList<Message> Warnings { get; init; } = [];

    public int? PeriodMonths => Developments.Months ?? Origins.Months / PerOrigin;

    /// <summary>The cells of every line that have an amount, before any are cut off.</summary>
    public IEnumerable<(int Origin, int Lag)> Cells => Lines.SelectMany(line => line.Amounts).Select(pair => pair.Key);

    /// <summary>The refusal of the first line that was refused, if any was.</summary>
    public InputException? Refusal =>
        Lines.Find(line => line.Refusal is not null) is { } line ? InputException.Of(line.About(line.Refusal!)) : null;

    /// <summary>
    /// Whether the origins have real dates. Numbered origins do not, nor do fiscal years, whose first month is unknown.
    /// </summary>
    public bool KnowsMonths => Origins.Kind is not (PeriodKind.Number or PeriodKind.FiscalYear);

    /// <summary>Its periods in time, if its origins are not only numbered.</summary>
    public Timeline Timeline =>
        new(Origins.Start, Origins.Step, PeriodMonths!.Value, PeriodMonths.Value - (Developments.Shortfall ?? 0));

    public PlacedTable Warned(params IEnumerable<Message> more) => this with { Warnings = [.. Warnings, .. more] };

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
    /// What a past cell without an amount means, or null if nothing says. Unless the user says otherwise, a cell that
    /// has no row in a list of payments is zero.
    /// </summary>
    public AbsentCells? Absent(CellValue value) =>
        Options.Absent ?? (Table.IsList && value.Written == Written.NoRow ? AbsentCells.Zero : null);

    /// <summary>
    /// A calendar period in words: "the end of 2024-12" if the origins have dates, and otherwise like "development 1 of
    /// origin 10".
    /// </summary>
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
