using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>Reads a table with a row for each cell or payment, in one pass.</summary>
internal sealed class LongTable
{
    private readonly LongHeader header;
    private readonly TriangleOptions options;
    private readonly Remarks remarks = new();
    private readonly DateOrder? order;
    private readonly (int? Origin, int? Development) grains;
    private readonly LabelReader origins;
    private readonly LabelReader developments;

    public LongTable(LongHeader header, TriangleOptions options)
    {
        (this.header, this.options) = (header, options);
        order = options.DateOrder ?? Dates.Order([header.Origin.Sample, header.Development.Sample], Sheet.IsWhole);
        var (dates, heading) = (header.Development, header.Development.Heading);
        var arePayments = options.Amounts == Amounts.Incremental && (Dates.AreScattered(dates.Sample, order)
            || options.Sum && !Headings.IsClosing(heading) && dates.Periods.FirstOrDefault().Kind == PeriodKind.Date);
        var grain = (int?)options.Grain;
        var areLosses = arePayments || Dates.AreScattered(header.Origin.Sample, order);
        grains = (areLosses ? grain : null, arePayments ? grain : null);
        origins = new LabelReader(Sheet, "origin", order, grains.Origin);
        developments = new LabelReader(Sheet, "development", order, grains.Development);
        if (grain is null && !Sheet.IsWhole
            && new[] { header.Origin, header.Development }.FirstOrDefault(HasDays) is { } daily)
        {
            // Later they would be refused too, but only once they had filled the memory.
            throw Headings.Problem($"{daily} holds single days. If the rows are payments, pass --sum and --grain year, "
                + "half, quarter or month.");
        }

        bool HasDays(TimeColumn column) => column.Sample.Count > 100 && Dates.AreScattered(column.Sample, order)
            && column.Periods.Distinct().Count() > 2 * column.Periods.DistinctBy(period => period.Month).Count();
    }

    private Sheet Sheet => header.Sheet;

    private Headings Headings => header.Headings;

    public ClaimTable Read()
    {
        var lines = new LineColumns(Sheet, Headings, options, header.TimeColumns);
        int? exposure = options.Exposure is { } name ? Headings.Find(name, "--exposure") : null;
        List<int> taken = [.. header.TimeColumns, exposure ?? -1];
        var values = Values([.. Headings.Columns.Except(taken).Except(lines.Columns)], taken);
        var witness = grains.Development is null
            ? header.Witness([.. Headings.Columns.Except([.. taken, .. values, .. lines.Columns])])
            : header.Development;
        remarks.Notes.Add($"long table, origins from {header.Origin}, developments from {header.Development}, "
            + $"amounts from {Headings.List(values)}" + (exposure is { } e ? $", exposure from {Headings[e]}" : ""));

        var tally = new Tally(Sheet, Headings, lines, [.. taken, .. values, .. witness?.Columns ?? []], options);
        var times = new LabelReader(Sheet, "valuation", order ?? Dates.Order([witness?.Sample ?? []]), null);
        var (claims, isEmpty) = (new Claim[values.Count], true);
        foreach (var (row, origin, development) in Rows(values))
        {
            var time = witness == header.Development ? development : witness?.Read(row, times);
            for (var i = 0; i < claims.Length; i++)
            {
                claims[i] = new Claim(origin, development, values[i])
                {
                    Measure = claims.Length > 1 ? Headings.Name(values[i]) : "",
                    Witness = time,
                    Exposure = exposure is { } column ? new Spot(row.Index, column) : null,
                };
            }

            tally.Add(row, claims);
            isEmpty = false;
        }

        var table = isEmpty ? throw NoRows() : tally.Table(remarks);
        return table with
        {
            IsLong = true,
            IsList = grains.Development is not null
                || options.Amounts == Amounts.Incremental && table.Entries.Any(entry => entry.Figure.Parts > 1),
            Headings = (header.Origin.Heading, header.Development.Heading),
            Grains = grains,
            Witness = witness is null ? null : new Witness($"{witness}", Headings.IsDevelopment(witness.Heading)),
        };
    }

    /// <summary>Passes over blank rows, repeated headers, totals and notes, but never over a stray amount.</summary>
    public IEnumerable<(SheetRow Row, Label Origin, Label Development)> Rows(List<int> values)
    {
        var (totals, hasPrior, width) = (new List<int>(), false, Sheet.Rows[Headings.Row].Length);
        foreach (var row in Sheet.From(Headings.Row + 1))
        {
            var (origin, development) = (header.Origin.Read(row, origins), header.Development.Read(row, developments));
            if (!origin.IsPeriod || !development.IsPeriod)
            {
                var texts = Array.ConvertAll(row.ToArray(), cell => cell.Text);
                if (texts.Any(Headings.IsTotal)
                    && row[header.Origin.Columns[0]] != Headings.Name(header.Origin.Columns[0]))
                {
                    totals.Add(row.Index);
                    continue;
                }

                if (Headings.IsPrior(origin.Text) && development.IsPeriod)
                {
                    if (!hasPrior)
                        remarks.Warnings.Add(WideMargins.PriorWarning(Sheet, origin));
                    hasPrior = true;
                    continue;
                }

                var isData = texts.Any(Numerals.IsNumber) && texts.Count(text => text != "") > 1
                    || origin.IsPeriod && development.Text != "";
                if (!isData || IsUnpaid(development, values.ConvertAll(row.Cell)))
                    continue;
            }

            Sheet.CheckWidth(row, width);
            yield return (row, origin, development);
        }

        if (totals.Count > 0)
            remarks.Notes.Add($"totals left out ({Phrase.List(totals.Select(Sheet.Place), 3)})");
    }

    /// <summary>A list of claims has those on which nothing has been paid yet.</summary>
    private bool IsUnpaid(Label development, List<SheetCell> amounts) =>
        options.Sum && Numerals.Placeholder(development.Text) is not null
        && amounts.TrueForAll(
            cell => cell.Text != SheetCell.Unsaved && !cell.Text.AsSpan().ContainsAnyInRange('1', '9'));

    private InputException NoRows() =>
        Headings.Problem("There are no rows of data under this header. Check that the export finished.");

    private List<int> Values(List<int> free, List<int> taken)
    {
        if (Sheet.UsedRows.All(row => row <= Headings.Row))
            throw NoRows();

        List<int> values = options.Values.Count > 0
            ? [.. options.Values.Select(name => Headings.Find(name, "--value")).Distinct()]
            : [header.Amounts(free)];
        if (values.Exists(taken.Contains))
        {
            throw Headings.Problem(
                "--value names the origin, the development or the exposure. Name the column of amounts.");
        }

        remarks.Warnings.AddRange(values.Where(column => free.Contains(column + 1) && IsSplit(column))
            .Select(column => $"{Headings[column + 1]} holds only groups of three digits, as if thousands separators "
                + $"had split {Headings[column]} in two. If so, save the file again without them."));

        return values;
    }

    /// <summary>An unquoted 5,265 spills into an empty column on its right without making its row too long.</summary>
    private bool IsSplit(int column)
    {
        static bool IsDigits(string text) => text.TrimStart('-') is { Length: > 0 and <= 3 } d && d.All(char.IsDigit);
        var spilt = TimeColumn.RowsUnder(Sheet, Headings).Where(row => Numerals.IsNumber(Sheet[row, column])
            && Sheet[row, column + 1] != "").ToList();
        return spilt.Count > 2 && spilt.TrueForAll(row =>
            IsDigits(Sheet[row, column]) && Sheet[row, column + 1] is [_, _, _] next && next.All(char.IsDigit));
    }
}
