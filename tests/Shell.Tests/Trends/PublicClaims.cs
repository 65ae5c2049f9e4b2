using System.Globalization;
using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>One line of public data: cumulative paid and incurred amounts, by origin and development from 1.</summary>
internal sealed record PublicClaims(
    string Name, Dictionary<(int Origin, int Development), (double Paid, double Incurred)> Amounts)
{
    /// <summary>The CAS Loss Reserve Database's lines of business.</summary>
    public static readonly string[] CasLines = ["comauto", "medmal", "othliab", "ppauto", "prodliab", "wkcomp"];

    public int Origins => Amounts.Keys.Max(cell => cell.Origin);

    /// <summary>Each insurer's book in one of those, such as "comauto 353". Incurred amounts leave out IBNR.</summary>
    public static IEnumerable<PublicClaims> Cas(string line) =>
        from row in Rows($"cas/{line}_pos.csv")
        // A name may hold a comma, so the other columns count from the end.
        group row by row[0] into book
        select new PublicClaims($"{line} {book.Key}", book.ToDictionary(
            row => ((int)Number(row[^11]) - 1987, (int)Number(row[^9])),
            row => (Number(row[^7]), Number(row[^8]) - Number(row[^6]))));

    /// <summary>A CAS book such as "comauto 353", or a long file's, such as "USAA".</summary>
    public static PublicClaims Named(string name) => name.Split(' ') is [var line, _]
        ? Cas(line).Single(book => book.Name == name)
        : Long(name.ToLowerInvariant());

    /// <summary>The triangles that have both amounts, in a file of several countries': "world" or "recent".</summary>
    public static IEnumerable<PublicClaims> Several(string file) =>
        from row in Rows($"long/{file}.csv")
        where row[4] != "" && row[5] != ""
        group row by row[1] into book
        select new PublicClaims(book.Key, book.ToDictionary(
            row => ((int)Number(row[2]), (int)Number(row[3])), row => (Number(row[4]), Number(row[5]))));

    /// <summary>From a file of valuation years, origin years, incurred and paid.</summary>
    public static PublicClaims Long(string name)
    {
        var rows = Rows($"long/{name}.csv").Select(row => Array.ConvertAll(row, Number)).ToList();
        var first = rows.Min(row => row[1]);
        return new(name, rows.ToDictionary(
            row => ((int)(row[1] - first) + 1, (int)(row[0] - row[1]) + 1), row => (row[3], row[2])));
    }

    public static IEnumerable<string[]> Rows(string file) => File.ReadLines(Path.Combine(
        Repository.Data ?? throw new InvalidOperationException("Set AUTOBALANCE_DATA to the folder of public data."),
        file)).Skip(1).Select(row => row.Split(','));

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>Books at a valuation, for so many origins from one on, and so many developments.</summary>
    public static Claims At(IEnumerable<PublicClaims> books, int first, int origins, int developments, int valuation)
    {
        static string[] Labels(int count) => [.. Enumerable.Range(1, count).Select(k => $"{k}")];
        var grid = new Grid(Labels(origins), Labels(developments), 1, valuation, 12);
        return books.Select(book => book.On(grid, first)).ToClaims(grid);
    }

    /// <summary>The book's upper triangle.</summary>
    public Claims Known() => At([this], 1, Origins, Origins, Origins);

    /// <summary>
    /// The book with each cell's paid and incurred amounts changed, given its origin and development.
    /// </summary>
    public PublicClaims With(Func<int, int, double, double, (double Paid, double Incurred)> change) => this with
    {
        Amounts = Amounts.ToDictionary(
            x => x.Key, x => change(x.Key.Origin, x.Key.Development, x.Value.Paid, x.Value.Incurred)),
    };

    private ClaimLine On(Grid grid, int first)
    {
        var places = Enumerable.Range(0, grid.Size).ToList();
        var known = places.ConvertAll(place => grid.CalendarAt(place) > grid.Valuation
            ? (Paid: double.NaN, Incurred: double.NaN)
            : Amounts.GetValueOrDefault(
                (grid.OriginAt(place) + first - 1, grid.DevelopmentAt(place)),
                (Paid: double.NaN, Incurred: double.NaN)));
        Observation Observe(int place) =>
            (known[place].Paid - (grid.DevelopmentAt(place) == 1 ? 0 : known[place - 1].Paid)) switch
            {
                _ when grid.CalendarAt(place) > grid.Valuation => Observation.Future,
                double.NaN => Observation.Missing,
                var amount => Observation.NewIncrement(amount),
            };

        return new ClaimLine(Name, places.Select(Observe))
            .WithCumulative(known.Select(x => x.Paid)).WithCaseReserves(known.Select(x => x.Incurred - x.Paid));
    }
}
