using System.Runtime.InteropServices;
using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>Where an amount stands in its row, and what it belongs to.</summary>
internal readonly record struct Claim(Label Origin, Label Development, int Column)
{
    /// <summary>The heading of its column, where each of several columns is a line.</summary>
    public string Measure { get; init; } = "";

    public Label? Witness { get; init; }

    public Spot? Exposure { get; init; }
}

/// <summary>Adds up a table's rows as they stream past, and holds only a figure for each cell.</summary>
internal sealed class Tally
{
    private const int MaxCells = 4_000_000;

    private readonly Sheet sheet;
    private readonly Headings headings;
    private readonly LineColumns lines;
    private readonly TriangleOptions options;
    private readonly List<int> unused;
    private readonly AmountReader amounts;
    private readonly Segments segments;
    private readonly Dictionary<Key, Cell> cells = [];
    private readonly Dictionary<(string Line, string Measure), InputException> refused = [];

    /// <param name="sheet">The sheet that holds the table.</param>
    /// <param name="headings">The headings of its columns of labels.</param>
    /// <param name="lines">The columns that name lines and choose rows.</param>
    /// <param name="taken">The columns of periods and amounts.</param>
    /// <param name="options">How to read it.</param>
    public Tally(Sheet sheet, Headings headings, LineColumns lines, IEnumerable<int> taken, TriangleOptions options)
    {
        (this.sheet, this.headings, this.lines, this.options) = (sheet, headings, lines, options);
        unused = [.. headings.Columns.Except(taken).Except(lines.Columns)];
        amounts = new AmountReader(sheet, options.DecimalMark, "Pass --decimal-mark point or --decimal-mark comma.");
        segments = new Segments(sheet, headings, options.Sum ? unused : []);
    }

    public void Add(SheetRow row, ReadOnlySpan<Claim> claims)
    {
        if (lines.Key(row) is not { } line)
        {
            // Rows that are not wanted still show the decimal mark.
            foreach (var claim in claims)
                amounts.Notice(row.Cell(claim.Column), new Spot(row.Index, claim.Column));
            return;
        }

        var isTotal = segments.IsTotal(row);
        foreach (var claim in claims)
        {
            try
            {
                var (origin, development) = (Checked(claim.Origin, "origin"),
                    Checked(claim.Development, "development"));
                Add(row, claim, new Key(line, claim.Measure, isTotal, origin, development));
            }
            catch (InputException refusal) when (options.ReadsLinesApart && cells.Count <= MaxCells)
            {
                refused.TryAdd((line, claim.Measure), refusal);
            }
        }
    }

    public ClaimTable Table(Remarks remarks)
    {
        var names = lines.Names(remarks);
        var detailed = cells.Keys.Where(key => !key.IsTotal).Select(key => key.Line).ToHashSet();
        var kept = cells.Where(
            pair => names.ContainsKey(pair.Key.Line) && !refused.ContainsKey((pair.Key.Line, pair.Key.Measure))
            && !(pair.Key.IsTotal && detailed.Contains(pair.Key.Line)));
        List<TableEntry> entries = [.. kept.Select(pair => Entry(pair.Key, pair.Value))];
        if (entries.Count == 0 && refused.Count > 0)
            throw refused.Values.First();

        if (entries.Exists(entry => entry.Figure.Parts > 1))
        {
            remarks.Notes.Add(
                segments.Varying.Any() ? $"rows added up over {headings.List(segments.Varying)}" : "rows added up");
        }

        if (cells.Keys.Any(key => key.IsTotal && detailed.Contains(key.Line)))
            remarks.Warnings.Add($"The rows of {Phrase.Names(segments.Totals)} are left out of the sums as totals.");
        if (amounts.Doubt is { } doubt)
            remarks.Warnings.Add(doubt);
        return new ClaimTable(sheet, entries, remarks)
        {
            Unmatched = lines.Unmatched(),
            Refused = [.. refused.Where(pair => names.ContainsKey(pair.Key.Line))
                .Select(pair => (Name(pair.Key.Line, pair.Key.Measure), pair.Value))],
        };

        string Name(string line, string measure) =>
            names[line] == "" ? measure : measure == "" ? names[line] : $"{names[line]} / {measure}";

        TableEntry Entry(Key key, Cell cell) =>
            new(Name(key.Line, key.Measure), key.Origin, key.Development, amounts.Settled(cell.Amount))
            {
                Witnessed = cell.Witnessed,
                Exposure = cell.Exposure is { } given
                    ? (amounts.Settled(given.Sum).Amount, given.Varies ? null : amounts.Settled(given.First).Amount)
                    : null,
            };
    }

    /// <summary>The refusal of a second row for one cell.</summary>
    public static InputException Repeated(Sheet sheet, TableEntry entry, int firstRow, string differing = "") =>
        sheet.Problem(entry.Figure.Spot, $"Origin {entry.Origin}, development {entry.Development} is also on "
            + $"{sheet.Place(firstRow)}. " + (differing == ""
                ? "Remove one row, or pass --sum if both count."
                : $"The rows differ in column {differing}: choose rows with --where COLUMN=VALUE, make them lines with "
                    + "--array COLUMN, or add them up with --sum."));

    private InputException Repeated(SheetRow row, TableEntry entry, int first)
    {
        var differing = unused.Where(column => first < sheet.Rows.Count && row[column] != sheet[first, column]
            && !Headings.IsAmount(headings.Name(column)) && !Headings.IsExposure(headings.Name(column)));
        return Repeated(sheet, entry, first, headings.List(differing.Take(3)));
    }

    private Label Checked(Label label, string noun)
    {
        if (!label.IsPeriod)
            label.Read(sheet, noun, null);
        return label.Gathered ?? label;
    }

    private void Add(SheetRow row, Claim claim, Key key)
    {
        var amount = amounts.Read(row.Cell(claim.Column), new Spot(row.Index, claim.Column));
        ref var cell = ref CollectionsMarshal.GetValueRefOrAddDefault(cells, key, out var exists);
        if (exists && !options.Sum)
        {
            throw Repeated(row, new TableEntry("", key.Origin, key.Development, amount.Figure),
                cell.Amount.Figure.Spot.Row);
        }

        cell.Amount = exists ? cell.Amount.Plus(amount) : amount;
        if (claim.Witness is { IsPeriod: true } witness && amount.Figure.Written == Written.Amount)
        {
            var (earliest, latest) = cell.Witnessed ?? (witness, witness);
            cell.Witnessed = witness.End < earliest.End ? (witness, latest)
                : witness.End > latest.End ? (earliest, witness)
                : (earliest, latest);
        }

        if (claim.Exposure is { } spot
            && amounts.Read(spot.Row == row.Index ? row.Cell(spot.Column) : sheet.Cell(spot), spot) is var exposure
            && exposure.Figure.Written == Written.Amount)
        {
            cell.Exposure = cell.Exposure?.Add(exposure) ?? new Exposures(exposure);
        }

        if (cells.Count > MaxCells)
            throw sheet.Problem("The table is over the limit of 4 million cells. Use fewer lines, or longer periods.");
    }

    private readonly record struct Key(string Line, string Measure, bool IsTotal, Label Origin, Label Development)
    {
        // This runs for every row, and the generated members take twice as long.
        public bool Equals(Key other) => Origin == other.Origin && Development == other.Development
            && Line == other.Line && Measure == other.Measure && IsTotal == other.IsTotal;

        public override int GetHashCode() =>
            HashCode.Combine(Origin.GetHashCode(), Development.GetHashCode(), Line.GetHashCode());
    }

    private record struct Cell(OpenFigure Amount, (Label, Label)? Witnessed, Exposures? Exposure);

    private sealed class Exposures(OpenFigure first)
    {
        public OpenFigure First { get; } = first;

        public OpenFigure Sum { get; private set; } = first;

        public bool Varies { get; private set; }

        public Exposures Add(OpenFigure next)
        {
            (Sum, Varies) = (Sum.Plus(next), Varies || !next.Figure.Amount.Equals(First.Figure.Amount));
            return this;
        }
    }
}
