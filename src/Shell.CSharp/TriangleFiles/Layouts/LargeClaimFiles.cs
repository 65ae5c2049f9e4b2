using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>One claim's amount in a table of large claims; or, if it names no claims, their sum.</summary>
internal sealed record LargeClaimRow(ClaimTable Table, TableEntry Entry);

/// <summary>
/// The files of known large claims. They are read into tables as the claims are. They are too sparse to show a calendar
/// of their own, so their rows are only sorted into the claims' lines here, and are placed on those lines later.
/// </summary>
internal sealed class LargeClaimFiles
{
    private readonly List<ClaimTable> tables = [];
    private readonly Message[] ofNoRows = [];

    /// <param name="options">How the claims are read.</param>
    /// <param name="paymentFiles">How many files hold the claims' payments.</param>
    public LargeClaimFiles(TriangleOptions options, int paymentFiles)
    {
        try
        {
            tables = Read(options, paymentFiles);
        }
        catch (InputException refusal) when (refusal.Diagnostics is [{ Code: "no-rows" }]
            && options.LargeClaims.Count == 1)
        {
            ofNoRows =
            [
                Warning("no-large-claims", $"There are no rows under this header, so no large claims are taken out.")
                    .At(options.LargeClaims[0], null, null),
            ];
        }

        if (tables.SelectMany(table => table.Refused).FirstOrDefault().Refusal is { } fault)
            throw InputException.Of(fault);
    }

    public IEnumerable<Message> Notes => tables.Where(table => table.Measure == Measure.Paid).Select(paid =>
    {
        var names = tables.SelectMany(table => table.NamedBy).Distinct().ToList();
        var estimates = Phrase.If(names.Count > 0, $", with {Phrase.Names(names)}");
        return paid.Sheet.Titled(
            Note("large-claims-read", $"large claims, {Phrase.Join(paid.Remarks.Notes)}{estimates}."));
    });

    public IEnumerable<Message> Warnings =>
        tables.SelectMany(table => table.Remarks.Warnings.Select(table.Sheet.Titled)).Concat(ofNoRows);

    /// <summary>The rows of each of the claims' lines.</summary>
    /// <param name="lines">Their names.</param>
    /// <param name="isUnnamed">Whether there is one line, and it is named only after its file or table.</param>
    /// <exception cref="InputException">An amount belongs to none of them.</exception>
    public ILookup<string, LargeClaimRow> ByLine(List<string> lines, bool isUnnamed)
    {
        var groups = tables.SelectMany(table => table.Entries, (table, entry) => new LargeClaimRow(table, entry))
            .GroupBy(row => (Name: row.Table.NameOf(row.Entry.Line), IsUnnamed: row.Entry.Line == ""))
            .Where(rows => rows.Any(row => row.Entry.Value.Amount != 0 || row.Entry.Value.Gap == Written.Error)
                || lines.Contains(rows.Key.Name))
            .ToList();
        var isOneLine = groups.Count(rows => rows.Any(row => row.Table.Measure == Measure.Paid)) <= 1;

        string? Find(string name, bool isOfFile) =>
            lines.Find(line => line == name) ?? lines.Find(line => Phrase.Same(line, name))
            ?? Only(line => MeasureNames.Stem(name) is [_, ..] stem && MeasureNames.Stem(line) == stem)
            ?? Only(line => isOfFile && MeasureNames.Stem(line) is [_, ..] stem && Bare(name) == stem)
            ?? Only(_ => isOneLine && (isOfFile || isUnnamed));
        string? Only(Predicate<string> test) => lines.FindAll(test) is [var only] ? only : null;

        return groups.SelectMany(rows =>
        {
            var line = Find(rows.Key.Name, rows.Key.IsUnnamed) ?? throw Unknown(rows.First(), lines);
            return rows.Select(row => (line, row));
        }).ToLookup(each => each.line, each => each.row);
    }

    /// <summary>The line that a file's name stands for: "motor" for motor_large_claims.</summary>
    private static string Bare(string file) => MeasureNames.Stem(file).Replace("large", "").Replace("claims", "");

    private static InputException Unknown(LargeClaimRow row, List<string> lines) => row.Entry.Line == ""
        ? row.Table.Sheet.Refusal("large-claims-unknown-line", $"Nothing says which line these large claims belong "
            + $"to. Add a column headed 'line', with one of {Phrase.Names(lines)}.")
        : row.Table.Sheet.Refusal("large-claims-unknown-line", row.Entry.Value.Spot,
            $"There are large claims for {Phrase.Quote(row.Entry.Line)}, but the claims have no such line. Name one of "
            + $"{Phrase.Names(lines)}, or remove its rows.");

    private static List<ClaimTable> Read(TriangleOptions options, int paymentFiles)
    {
        var (paths, apart) = (options.LargeClaims.ToList(), SheetChoice.FilesOfEstimates(options));
        options = options with
        {
            AreLargeClaims = true,
            Sum = options.Sum || options.Amounts == Amounts.Incremental,
            Exposure = null,
            OtherColumns = [.. options.OtherColumns.Append(options.Exposure).OfType<string>()],
        };

        // Where the case estimates have files of their own, the large claims may have the same files, in that order.
        if (apart.Count > 0 && paths.Count == paymentFiles + apart.Count)
        {
            string[] Own(IEnumerable<string> names) =>
                [.. names.Select(name => apart.IndexOf(name) is >= 0 and var k ? paths[paymentFiles + k] : name)];
            return SheetChoice.In(paths[..paymentFiles], options with
            {
                Incurred = Own(options.Incurred),
                Outstanding = Own(options.Outstanding),
                OutstandingMovements = Own(options.OutstandingMovements),
                Ibnr = Own(options.Ibnr),
            });
        }

        // If no option names their case estimates, as when the claims are payments alone, a heading may. Beside
        // increments, case reserves may be balances or movements, so there only incurred amounts are taken.
        var tables = SheetChoice.In(paths, options.Without(apart));
        var heading = tables.SelectMany(table => table.Remarks.Unread).Where(name => MeasureNames.Of(name) switch
        {
            Measure.Outstanding => options.Amounts == Amounts.Cumulative,
            var measure => measure == Measure.Incurred,
        }).MinBy(MeasureNames.Of);
        options = options.Without(options.Estimates);
        return heading is null || tables.Exists(table => table.Measure != Measure.Paid) ? tables : SheetChoice.In(
            paths,
            MeasureNames.Of(heading) == Measure.Incurred
                ? options with { Incurred = [heading] }
                : options with { Outstanding = [heading] });
    }
}
