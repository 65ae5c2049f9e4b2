using System.Text;
using AutoBalance.Core;
using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>One insurer's line of business in the CAS Loss Reserve Database.</summary>
internal sealed record Book(string Line, string Insurer)
{
    public string Name => $"{Line} {Insurer}";

    /// <summary>Splits the insurers in two: whether the CRC-32 of the insurer's code is odd.</summary>
    public bool IsOdd => ~Encoding.ASCII.GetBytes(Insurer).Aggregate(uint.MaxValue, (crc, next) =>
        Enumerable.Range(0, 8).Aggregate(crc ^ next, (x, _) => (x >> 1) ^ (x % 2 * 0xEDB88320))) % 2 == 1;

    public static Book Named(string name) => new(name.Split(' ')[0], name.Split(' ')[1]);
}

/// <summary>Claims as they stood at a valuation, and as they stood in the end.</summary>
internal sealed record Cas(Claims Known, Claims Later)
{
    private static readonly Lazy<PublicClaims[]> All =
        new(() => [.. PublicClaims.CasLines.SelectMany(PublicClaims.Cas)]);

    /// <summary>The 200 books that Meyers (2019) chose.</summary>
    public static HashSet<Book> Meyers => Listed("meyers-2019-paid-results.csv");

    /// <summary>The 200 that Kuo (2019) took from Meyers (2015).</summary>
    public static HashSet<Book> Kuo => Listed("meyers-2015-companies.csv");

    public IEnumerable<Book> Books => Known.Lines.Select(line => Book.Named(line.Name));

    /// <summary>The same with no case reserves.</summary>
    public Cas PaymentsAlone => this with { Known = Known.With([.. Known.Lines.Select(x => x.WithCaseReserves([]))]) };

    /// <summary>All 779 of the database in 1997, for so many of the last origins.</summary>
    public static Cas Read(int origins = 10) => new(
        PublicClaims.At(All.Value, 11 - origins, origins, origins, origins),
        PublicClaims.At(All.Value, 11 - origins, origins, 10, origins + 9));

    /// <summary>A column of percentiles that Meyers published.</summary>
    public static Calibration Published(string file, int column) => new(PublicClaims.Rows($"cas/{file}").Select(row =>
        new ForecastScore(row[0]) { Percentile = PublicClaims.Number(row[column]) / 100 }));

    public Cas Only(ICollection<Book> books) =>
        this with { Known = Known.With([.. Known.Lines.Where(line => books.Contains(Book.Named(line.Name)))]) };

    public Backtest Backtest(BacktestOptions options) => Known.Backtest(Later, options);

    private static HashSet<Book> Listed(string file) =>
        [.. PublicClaims.Rows($"cas/{file}").Select(row => new Book(row[0], row[1]))];
}
