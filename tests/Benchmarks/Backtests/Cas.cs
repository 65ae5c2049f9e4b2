using System.Globalization;
using System.Text;
using AutoBalance.Core;
using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>One insurer's line of business in the CAS Loss Reserve Database.</summary>
internal sealed record Book(string Line, string Insurer)
{
    public string Name => $"{Line} {Insurer}";

    /// <summary>Whether it was kept out of the tuning: the CRC-32 of the insurer's code is odd.</summary>
    public bool IsHeldOut => ~Encoding.ASCII.GetBytes(Insurer).Aggregate(uint.MaxValue, (crc, next) =>
        Enumerable.Range(0, 8).Aggregate(crc ^ next, (x, _) => (x >> 1) ^ (x % 2 * 0xEDB88320))) % 2 == 1;

    public static Book Named(string name) => new(name.Split(' ')[0], name.Split(' ')[1]);
}

/// <summary>The database's paid triangles as they stood in 1997, and as they stood in the end.</summary>
internal sealed record Cas(Triangles Known, Triangles Later)
{
    private static readonly string[] Lines = ["comauto", "medmal", "othliab", "ppauto", "prodliab", "wkcomp"];

    /// <summary>The 200 books that Meyers (2019) chose.</summary>
    public HashSet<Book> Meyers { get; } =
        [.. Rows("meyers-2019-paid-results.csv").Select(row => new Book(row[0], row[1]))];

    public IEnumerable<Book> Books => Known.Lines.Select(line => Book.Named(line.Name));

    /// <summary>Reads all 779, from one origin on.</summary>
    public static Cas Read(int firstOrigin = 1988)
    {
        var options = new TriangleOptions(Amounts.Cumulative)
        {
            Values = ["CumPaidLoss"],
            Arrays = ["GRCODE"],
            Where =
            [
                .. Enumerable.Range(firstOrigin, 1998 - firstOrigin)
                    .Select(year => KeyValuePair.Create("AccidentYear", $"{year}")),
            ],
        };
        return new(ReadAll(options with { AsOf = "1997" }), ReadAll(options));
    }

    /// <summary>A column of percentiles that Meyers published.</summary>
    public static Calibration Published(string file, int column) => new(Rows(file).Select(row =>
        new ForecastScore(row[0]) { Percentile = double.Parse(row[column], CultureInfo.InvariantCulture) / 100 }));

    public Cas OfMeyers => Only(Meyers);

    public Cas Only(ICollection<Book> books) =>
        this with { Known = new(Known.Grid, [.. Known.Lines.Where(line => books.Contains(Book.Named(line.Name)))]) };

    /// <summary>Hides the outcomes of all but the first origins.</summary>
    public Cas OutcomesOfFirst(int origins)
    {
        var shown = origins * Later.Grid.Developments.Count;
        Triangle Hidden(Triangle line) =>
            new(line.Name, [.. line.Cells.Select((cell, place) => place < shown ? cell : Observation.Missing)]);
        return this with { Later = new(Later.Grid, [.. Later.Lines.Select(Hidden)]) };
    }

    public Backtest Backtest(BacktestOptions options) => Known.Backtest(Later, options);

    private static Triangles ReadAll(TriangleOptions options)
    {
        var files = Array.ConvertAll(Lines, line => TriangleFile.Read(PathOf($"{line}_pos.csv"), options).Triangles);
        return new(files[0].Grid,
        [
            .. Lines.Zip(files).SelectMany(file => file.Second.Lines, (file, line) =>
                new Triangle(new Book(file.First, line.Name).Name, line.Cells)),
        ]);
    }

    private static IEnumerable<string[]> Rows(string file) =>
        File.ReadLines(PathOf(file)).Skip(1).Select(row => row.Split(','));

    private static string PathOf(string file) => Path.Combine(
        Repository.Data ?? throw new InvalidOperationException("Set AUTOBALANCE_DATA to the folder that holds cas/."),
        "cas", file);
}
