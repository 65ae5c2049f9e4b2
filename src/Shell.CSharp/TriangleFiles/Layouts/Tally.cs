using System.Runtime.InteropServices;
using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>One amount of a row: the origin and development that it belongs to, and the column that holds it.</summary>
internal readonly record struct AmountCell(Label Origin, Label Development, int Column)
{
    /// <summary>
    /// If several columns of payments are read as separate lines, the heading that names this amount's line.
    /// </summary>
    public string Heading { get; init; } = "";

    /// <summary>
    /// The measure of its column, if that holds case estimates. If null, the row decides the measure.
    /// </summary>
    public Measure? Measure { get; init; }

    /// <summary>The row's label in the table's <see cref="CheckColumn"/>.</summary>
    public Label? Time { get; init; }

    public Spot? Exposure { get; init; }
}

/// <summary>
/// Adds up a table's rows as they stream past. It keeps one sum for each line, segment and cell, so its memory does not
/// grow with the number of rows.
/// </summary>
internal sealed class Tally
{
    private const int MaxCells = 4_000_000;

    /// <summary>
    /// How many unlabelled rows of a cell are kept apart; later ones are added together. <see cref="Totals"/> can try
    /// every subset of this many.
    /// </summary>
    private const int MaxRank = 18;

    private readonly Sheet sheet;
    private readonly Headings headings;
    private readonly LineColumns lines;
    private readonly TriangleOptions options;
    private readonly List<int> unused;
    private readonly AmountReader amounts;
    private readonly Segments segments;

    /// <summary>The column that names each large claim, whose rows are kept apart from other claims'.</summary>
    private readonly int? largeClaims;

    private readonly Dictionary<Key, Cell> cells = [];
    private readonly Dictionary<Key, int> ranks = [];
    private readonly Dictionary<(LineKey Line, string Heading), InputException> refused = [];

    /// <summary>Each claim's latest case reserve within each cell, and its date.</summary>
    private readonly Dictionary<(string Claim, Key Key), (double Time, PendingValue Balance)> balances = [];

    /// <param name="sheet">The sheet that holds the table.</param>
    /// <param name="headings">The headings of its columns of labels.</param>
    /// <param name="lines">The columns that name lines and choose rows.</param>
    /// <param name="taken">The columns of periods and amounts.</param>
    /// <param name="options">How to read it.</param>
    public Tally(Sheet sheet, Headings headings, LineColumns lines, IEnumerable<int> taken, TriangleOptions options)
    {
        (this.sheet, this.headings, this.lines, this.options) = (sheet, headings, lines, options);
        unused = [.. headings.Columns.Except(taken).Except(lines.Columns)];
        amounts = new AmountReader(sheet, options.DecimalMark,
            $"Pass {Option("decimal_mark", "point")} or {Option("decimal_mark", "comma")}.");
        segments = new Segments(sheet, headings, options.Sum ? unused : [], lines.Head);
        largeClaims = options.AreLargeClaims && headings.With(Role.Claim) is [var claims, ..] ? claims : null;
    }

    /// <summary>Whether the rows are single dated payments. Only those labelled "Total" are then left out.</summary>
    public bool ArePayments { get; init; }

    /// <summary>
    /// The column of claim identifiers, if each row's case reserve replaces the previous one of the same claim.
    /// </summary>
    public int? ClaimColumn { get; init; }

    public void Add(in SheetRow row, ReadOnlySpan<AmountCell> some)
    {
        if (lines.Of(row) is not var (line, measure))
        {
            // A row that is filtered out can still show which decimal mark the table uses.
            foreach (var cell in some)
                amounts.Notice(row.Cell(cell.Column), new Spot(row.Index, cell.Column));
            return;
        }

        // Segments are kept apart only to find subtotals, and only while that takes little of the memory allowed.
        var isNamed = options.Sum && !ArePayments && !options.AreLargeClaims && cells.Count < MaxCells / 4;
        var (segment, isRanked) = (segments.Of(row, isNamed), isNamed && !segments.HasLabel(row));
        foreach (ref readonly var cell in some)
        {
            if (refused.Count > 0 && refused.ContainsKey((line, cell.Heading)))
                continue;

            try
            {
                var key = new Key(line, cell.Heading, cell.Measure ?? measure, segment,
                    Checked(cell.Origin, "origin"), Checked(cell.Development, "development"),
                    largeClaims is { } claim ? row[claim] : null);
                Add(row, cell, isRanked ? Ranked(key) : key);
            }
            catch (InputException refusal)
            {
                refused[(line, cell.Heading)] = refusal;
            }
        }

        if (cells.Count > MaxCells)
        {
            throw sheet.Refusal("table-too-large",
                $"The table is over the limit of 4 million cells. Use fewer lines, or longer periods.");
        }
    }

    /// <summary>
    /// The finished tables, as copies of <paramref name="blank"/> with their entries: first the measure being read,
    /// then any case estimates that were in the same table.
    /// </summary>
    public List<ClaimTable> Tables(ClaimTable blank, IReadOnlyList<string> namedBy)
    {
        AddMovements();
        var (remarks, names) = (blank.Remarks, lines.Names(blank.Remarks));
        var wanted = cells.Where(pair => names.ContainsKey(pair.Key.Line)
            && !refused.ContainsKey((pair.Key.Line, pair.Key.Heading))).ToList();
        if (wanted.Count == 0 && refused.Count > 0)
            throw refused.Values.First();

        var totals = wanted.Where(pair => pair.Key.Measure == options.Measure).GroupBy(pair => pair.Key.Line)
            .SelectMany(line => Subtotals([.. line], remarks), (line, segment) => (line.Key, segment)).ToHashSet();
        var entries = wanted.Where(pair => !totals.Contains((pair.Key.Line, pair.Key.Segment)))
            .GroupBy(pair => pair.Key.Place(), pair => pair.Value)
            .ToLookup(same => same.Key.Measure, same => Entry(same.Key, same.Aggregate((a, b) => a.Plus(b))));
        if (entries[options.Measure].Any(entry => entry.Value.Parts > 1))
        {
            var over = Phrase.If(segments.Varying.Any(), $" over {headings.List(segments.Varying)}");
            remarks.Notes.Add($"rows added up{over}");
        }

        if (amounts.Warning is { } warning)
            remarks.Warnings.Add(warning);
        var table = Of(options.Measure) with
        {
            Unmatched = lines.Unmatched(),
            Refused = [.. refused.Where(pair => names.ContainsKey(pair.Key.Line))
                .Select(pair => (Name(pair.Key.Line, pair.Key.Heading), pair.Value.Diagnostics[0]))],
        };
        return
        [
            table,
            .. namedBy.Concat(lines.Estimates).GroupBy(options.MeasureOf)
                .Select(same => Of(same.Key) with { Remarks = new(), NamedBy = [.. same], IsBesidePayments = true }),
        ];

        ClaimTable Of(Measure measure) => blank with
        {
            Entries = [.. entries[measure]],
            Measure = measure,
            Amounts = measure is Measure.Paid or Measure.Incurred ? options.Amounts
                : options.IsBalance(measure) && ClaimColumn is null ? Amounts.Cumulative
                : Amounts.Incremental,
        };

        string Name(LineKey line, string heading) =>
            names[line] == "" ? heading : heading == "" ? names[line] : $"{names[line]} / {heading}";

        TableEntry Entry(Key key, Cell cell) =>
            new(Name(key.Line, key.Heading), key.Origin, key.Development, amounts.Settled(cell.Amount))
            {
                Claim = key.Claim,
                Times = cell.Times,
                Exposure = cell.Exposure is { } given
                    ? (amounts.Settled(given.Sum), given.Varies ? null : amounts.Settled(given.First).Amount)
                    : null,
            };
    }

    /// <summary>The error of a second row for one cell. <paramref name="mend"/> replaces the usual advice.</summary>
    public static Message Repeated(Sheet sheet, TableEntry entry, int firstRow, Wording? mend = null)
    {
        mend ??= $"Remove one row, or pass {Option("sum")} if both count.";
        return sheet.Error("repeated-cell", entry.Value.Spot, $"Origin {entry.Origin}, development {entry.Development} "
            + $"is also on {sheet.Place(firstRow)}. {mend}").About(null, entry.Origin.Text);
    }

    private InputException Repeated(SheetRow row, TableEntry entry, int first)
    {
        var differing = unused.FindAll(column => first < sheet.Rows.Count && row[column] != sheet[first, column]
            && !headings.Is(column, Role.Amount | Role.Exposure));
        var hint = MeasureNames.CaseReserveHint(
            differing.SelectMany(column => new[] { row[column], sheet[first, column] }));
        Wording mend = $"The rows differ in {Phrase.List(differing.Take(3).Select(headings.Column))}: choose rows with "
            + $"{Option("where", "COLUMN=VALUE")}, make them lines with {Option("array", "COLUMN")}, or add them up "
            + $"with {Option("sum")}.{hint}";
        return InputException.Of(Repeated(sheet, entry, first, differing.Count > 0 ? mend : null));
    }

    /// <summary>
    /// Numbers the unlabelled rows of a cell in order, so that a row that is always the sum of the others can be found.
    /// </summary>
    private Key Ranked(Key key)
    {
        var rank = ranks[key] = Math.Min(ranks.GetValueOrDefault(key) + 1, MaxRank);
        return key with { Segment = key.Segment with { Rank = rank } };
    }

    private Label Checked(Label label, string noun)
    {
        if (!label.IsPeriod)
            label.Read(sheet, noun, null);
        return label.Gathered ?? label;
    }

    private void Add(in SheetRow row, in AmountCell at, in Key key)
    {
        var amount = amounts.Read(row, at.Column);
        var isKnown = amount.WithPoint.Written == Written.Amount;
        if (ClaimColumn is { } claims && options.IsBalance(key.Measure))
        {
            if (amount.WithPoint.Written == Written.Error)
                throw InputException.Of(AmountReader.NotNumber(sheet, amount.WithPoint.Spot, row[at.Column]));

            var claim = (row[claims], key with { Segment = key.Segment with { Name = "" } });
            if (isKnown && !key.Segment.IsTotal && balances.GetValueOrDefault(claim).Time <= at.Development.End)
                balances[claim] = (at.Development.End, amount);
            return;
        }

        var exposure = at.Exposure is { } spot
            && amounts.Read(spot.Row == row.Index ? row.Cell(spot.Column) : sheet.Cell(spot), spot)
                is { WithPoint.Written: Written.Amount } given ? new Exposures(given, given, Varies: false) : null;
        var time = isKnown && at.Time is { IsPeriod: true } ? at.Time : null;
        ref var cell = ref CollectionsMarshal.GetValueRefOrAddDefault(cells, key, out var exists);
        if (!exists)
            cell = new Cell(amount, time is null ? null : (time, time), exposure);
        else if (options.Sum)
            cell.Add(amount, time, time, exposure);
        else
            throw Repeated(row, new("", key.Origin, key.Development, amount.WithPoint), cell.Amount.WithPoint.Spot.Row);
    }

    /// <summary>
    /// Turns each claim's successive case reserves into movements, and adds those to the cells. Balances at different
    /// dates cannot be added up, but movements can.
    /// </summary>
    private void AddMovements()
    {
        foreach (var claim in balances.GroupBy(pair => (pair.Key.Claim, pair.Key.Key.Line, pair.Key.Key.Heading,
            pair.Key.Key.Measure, pair.Key.Key.Origin)))
        {
            var before = default(PendingValue);
            foreach (var ((_, key), (_, balance)) in claim.OrderBy(pair => pair.Value.Time))
            {
                var movement = new Cell(balance.Minus(before), null, null);
                (cells[key], before) = (cells.TryGetValue(key, out var sum) ? sum.Plus(movement) : movement, balance);
            }
        }
    }

    /// <summary>
    /// The segments of one line that are totals of others, by their label or by their amounts. They are left out.
    /// </summary>
    private List<Segment> Subtotals(List<KeyValuePair<Key, Cell>> line, Remarks remarks)
    {
        var all = line.Select(pair => pair.Key.Segment).Distinct().ToList();
        var (named, others) = (all.FindAll(segment => segment.IsTotal), all.FindAll(segment => !segment.IsTotal));
        if (named.Count > 0)
        {
            if (!cells.Keys.Any(key => key.Line == line[0].Key.Line && !key.Segment.IsTotal))
                return [];
            var names = Phrase.Names(named.Select(segment => segment.Name).Distinct());
            remarks.Warnings.Add(Warning("total-left-out", $"The rows of {names} are left out of the sums as totals."));
        }

        var places = others.Count < 2 ? [] : line.Select(pair => pair.Key.Place()).Distinct().ToList();
        if (places.Count == 0 || (long)others.Count * places.Count > MaxCells)
            return named;

        var rows = line.ToLookup(pair => pair.Key.Segment.Rank == 0, pair => (long)pair.Value.Amount.WithPoint.Parts);
        var areMostLabelled = rows[true].Sum() >= rows[false].Sum();
        var series = others.ConvertAll(segment =>
            segment.ToSeries([.. places.Select(place => Amount(place with { Segment = segment }))], areMostLabelled));
        var found = Totals.Among(series);
        remarks.Warnings.AddRange(Totals.Warnings(series, found));
        return [.. named, .. found.Keys.Select(n => others[n])];

        double Amount(Key key) => cells.TryGetValue(key, out var cell)
            ? amounts.Settled(cell.Amount).Or(0, AbsentCells.Zero) ?? double.NaN
            : 0;
    }

    private readonly record struct Key(
        LineKey Line, string Heading, Measure Measure, Segment Segment, Label Origin, Label Development, string? Claim)
    {
        /// <summary>The key of the whole cell, whatever the segment.</summary>
        public Key Place() => this with { Segment = Segment.None };

        // Equals and GetHashCode run for every row. They are written out because the compiler's take twice as long.
        public bool Equals(Key other) => Origin == other.Origin && Development == other.Development
            && Line == other.Line && Heading == other.Heading && Measure == other.Measure && Segment == other.Segment
            && Claim == other.Claim;

        public override int GetHashCode() =>
            (((Origin.GetHashCode() * 31 + Development.GetHashCode()) * 31 + Line.Number) * 31 + Segment.Rank) * 31
            + (Segment.Name == "" ? 0 : Segment.Name.GetHashCode()) + (Claim?.GetHashCode() ?? 0);
    }

    private record struct Cell(PendingValue Amount, (Label First, Label Last)? Times, Exposures? Exposure)
    {
        /// <summary>Adds in place, because this runs for every row and the struct is slow to copy.</summary>
        public void Add(in PendingValue amount, Label? from, Label? to, Exposures? exposure)
        {
            Amount = Amount.Plus(amount);
            if (exposure is not null)
                Exposure = Exposure?.Plus(exposure) ?? exposure;
            if (from is null || to is null)
                return;

            if (Times is not var (first, last))
                Times = (from, to);
            else if (from.End < first.End || to.End > last.End)
                Times = (from.End < first.End ? from : first, to.End > last.End ? to : last);
        }

        public readonly Cell Plus(in Cell other)
        {
            var sum = this;
            sum.Add(other.Amount, other.Times?.First, other.Times?.Last, other.Exposure);
            return sum;
        }
    }

    private sealed record Exposures(PendingValue First, PendingValue Sum, bool Varies)
    {
        public Exposures Plus(Exposures other) => new(First, Sum.Plus(other.Sum),
            Varies || other.Varies || !First.WithPoint.Amount.Equals(other.First.WithPoint.Amount));
    }
}
