using AutoBalance.Files;
using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Layouts;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Calendar;

/// <summary>One line's figures by origin and lag, both counted from 0.</summary>
internal sealed record PlacedLine(string Name, Dictionary<(int Origin, int Lag), Figure> Figures)
{
    public IEnumerable<KeyValuePair<(int Origin, int Lag), Figure>> Amounts =>
        Figures.Where(pair => pair.Value.Written == Written.Amount);
}

/// <summary>A table on its own calendar, where a cell lies in period origin × k + lag.</summary>
internal sealed class PlacedTable
{
    private readonly List<string> warnings;

    public PlacedTable(ClaimTable table, TriangleOptions options)
    {
        Table = table;
        warnings = [.. table.Warnings];
        var numerals = new AmountReader(
            Sheet, options.DecimalMark, "Pass --decimal-mark point or --decimal-mark comma.");
        var origins = table.Entries.Select(entry => entry.Origin);
        var developments = table.Entries.Select(entry => entry.Development);
        var order = options.DateOrder ?? PeriodLabels.FindOrder(Sheet, origins, developments);
        Origins = new OriginAxis(Sheet, new PeriodLabels(Sheet, origins, "origin", order));
        var labels = new PeriodLabels(Sheet, developments, "development", order);
        foreach (var spot in table.AllAmounts)
            numerals.Notice(Sheet.Cell(spot), spot);
        var figures = numerals.Read(table.Entries.Select(entry => entry.Amount));
        Developments = DevelopmentAxis.Of(table, labels, Origins, figures, options.PeriodMonths);
        Lines = Place(figures);
        if (!Cells.Any())
            throw Sheet.Problem(table.Entries[0].Amount, "There are no amounts. Check the file, or --value.");

        var staircase = new Staircase(Lines, options.Amounts);
        PerOrigin = Origins.Months / Developments.Months
            ?? (Developments.IsValuation ? 1 : staircase.DevelopmentsPerOrigin(Origins.Months));
        PeriodMonths = Developments.Months ?? Origins.Months / PerOrigin;
        FirstLag = Cells.Min(cell => cell.Lag);
        var latest = Cells.Max(Calendar);
        Valuation = options.AsOf is { } asOf ? CutAt(asOf, latest, order) : WithoutPadding(staircase, latest);

        if (numerals.Doubt is { } doubt)
            warnings.Add(doubt);
        if (Developments.Months is null && !Developments.IsValuation && PerOrigin == 1 && staircase.IsWideRectangle)
        {
            warnings.Add("Nothing shows how long a development period is, so it is taken to be as long as an origin. "
                + "If it is shorter, date the origins and pass --period-months.");
        }

        if (options.AsOf is null && Cells.Max(cell => cell.Origin) + 1 is var next && next < Origins.Count)
            warnings.Add($"There are no amounts from origin {Origins.Label(next)} on, so those origins are left out.");
        if (Sheet.IsEncodingGuessed && table.Entries.Select(entry => entry.Line).FirstOrDefault(IsAccented) is { } name)
        {
            warnings.Add($"The file is not Unicode, and is read as Windows-1252. If {Phrase.Quote(name)} is "
                + "garbled, pass --encoding.");
        }

        static bool IsAccented(string text) => !System.Text.Ascii.IsValid(text);
    }

    public ClaimTable Table { get; }

    public Sheet Sheet => Table.Sheet;

    public OriginAxis Origins { get; }

    public DevelopmentAxis Developments { get; }

    public List<PlacedLine> Lines { get; }

    /// <summary>The cells of every line that have an amount, before any are cut off.</summary>
    public IEnumerable<(int Origin, int Lag)> Cells => Lines.SelectMany(line => line.Amounts).Select(pair => pair.Key);

    /// <summary>The developments in one origin: k.</summary>
    public int PerOrigin { get; }

    public int? PeriodMonths { get; }

    /// <summary>The least lag that has an amount. It is 1 for ages 15, 27, 39.</summary>
    public int FirstLag { get; }

    /// <summary>The last calendar period of the past.</summary>
    public int Valuation { get; }

    public bool KnowsMonths => Origins.Kind is not (PeriodKind.Number or PeriodKind.FiscalYear);

    public IEnumerable<string> Warnings => warnings.Select(warning => $"{Sheet.Title}: {warning}");

    public int Calendar((int Origin, int Lag) cell) => cell.Origin * PerOrigin + cell.Lag;

    /// <summary>When a calendar period ends, in words that do not claim more than the labels tell.</summary>
    public string Describe(int calendar)
    {
        if (KnowsMonths)
            return $"the end of {new PeriodLabel(PeriodKind.Date, EndOf(calendar) - 1)}";
        var origin = Math.Clamp((calendar - FirstLag) / PerOrigin, 0, Origins.Count - 1);
        return $"development {Developments.Label(calendar - origin * PerOrigin)} of origin {Origins.Label(origin)}";
    }

    /// <summary>The month after a calendar period.</summary>
    public int EndOf(int calendar) =>
        Origins.Start + (calendar + 1) * PeriodMonths!.Value - (Developments.Shortfall ?? 0);

    private List<PlacedLine> Place(List<Figure> figures)
    {
        var lines = new OrderedDictionary<string, PlacedLine>();
        foreach (var (entry, figure) in Table.Entries.Zip(figures))
        {
            if (!lines.TryGetValue(entry.Line, out var line))
                lines[entry.Line] = line = new PlacedLine(entry.Line == "" ? Table.Name : entry.Line, []);

            var cell = (Origin: Origins[entry.Origin], Lag: Developments.Lag(entry));
            if (cell.Lag < 0 && figure.Amount != 0)
            {
                var (origin, valuation) = (Phrase.Quote(Sheet[entry.Origin]), Phrase.Quote(Sheet[entry.Development]));
                throw Sheet.Problem(entry.Amount, $"This amount is valued at {valuation}, before its origin {origin}. "
                    + "Mend the label, or check which column is the origin.");
            }

            if (cell.Lag >= 0 && !line.Figures.TryAdd(cell, figure))
                throw Duplicate(entry, line.Figures[cell].Spot.Row);
        }

        return [.. lines.Values];
    }

    private InputException Duplicate(TableEntry entry, int firstRow)
    {
        var row = entry.Amount.Row;
        var differing = Table.Unused.Where(c => Sheet[row, c.Column] != Sheet[firstRow, c.Column]
            && !Headings.IsAmount(c.Name) && !Headings.IsExposure(c.Name))
            .Select(c => Phrase.Quote(c.Name == "" ? Sheet.Letters(c.Column) : c.Name)).ToList();
        return Sheet.Problem(entry.Amount, $"Origin {Phrase.Quote(Sheet[entry.Origin])}, development "
            + $"{Phrase.Quote(Sheet[entry.Development])} is also on {Sheet.Place(firstRow)}. " + (differing.Count > 0
                ? $"The rows differ in column {Phrase.List(differing, 3)}: choose rows with --where COLUMN=VALUE, or "
                    + "make them lines with --array COLUMN."
                : "Remove one row, or add the two up."));
    }

    private int WithoutPadding(Staircase staircase, int latest)
    {
        if (staircase.EndBeforePadding(PerOrigin) is not { } end)
            return latest;
        warnings.Add($"After {Describe(end)} there are only zeros or repeated amounts, which are read as the future. "
            + "If some were observed, give the valuation with --as-of.");
        return end;
    }

    private int CutAt(string asOf, int latest, DateOrder? order)
    {
        var calendar = AsOf.Calendar(this, asOf.Trim(), order);
        if (calendar < Cells.Min(Calendar))
        {
            throw Sheet.Problem($"--as-of {asOf} leaves no amounts: the first origin is {Origins.Label(0)}. "
                + "Give a later one.");
        }

        if (calendar > latest)
            warnings.Add($"The data stop at {Describe(latest)}, before --as-of {asOf}. Nothing is cut.");
        return Math.Min(calendar, latest);
    }
}
