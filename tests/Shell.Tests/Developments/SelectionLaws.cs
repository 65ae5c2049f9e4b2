using System.Text.Json.Nodes;
using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>What must hold of random books, under random combinations of <c>develop</c>'s options.</summary>
public sealed class SelectionLaws : IDisposable
{
    private const int Books = 100;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Origins_add_up_to_lines_and_lines_to_the_total() => ForAll(book =>
    {
        var development = book.Develop();
        foreach (var line in development.Lines)
        {
            Same(line.Total.Reserve, Sum(line.Origins.Select(origin => origin.Figures.Reserve)));
            Same(line.Total.Ultimate, Sum(line.Origins.Select(origin => origin.Figures.Ultimate)));
            Same(line.Total.Ultimate, line.Total.Paid + line.Total.Reserve);
        }

        Same(development.Reserve, Sum(development.Lines.Select(line => line.Total.Reserve)));
    });

    [Fact]
    public void Selecting_a_method_for_every_origin_is_choosing_it() => ForAll(book =>
    {
        var (chosen, name) = (book.Selection, book.Develop().Lines[0].Origins[0].Selected);
        var selected = chosen with { Basis = null, Method = null, Select = [("..", name)] };
        Same(book.Develop().Lines[0], (book with { Selection = selected }).Develop().Lines[0], 0);
    });

    [Fact]
    public void A_blend_is_the_weighted_mean_of_the_estimates_that_are_shown() => ForAll(book =>
    {
        var blend = book.Selection with { Select = [("last 2", "0.3 paid-cape-cod + 0.7 incurred-chain-ladder")] };
        foreach (var origin in (book with { Selection = blend }).Develop().Lines[0].Origins.TakeLast(2))
        {
            double? Shown(string name) => origin.Estimates.TryGetValue(name, out var ultimate) ? ultimate : null;
            Same(0.3 * Shown("paid-cape-cod") + 0.7 * Shown("incurred-chain-ladder"), origin.Figures.Ultimate);
            Same(origin.Figures.Reserve, origin.Figures.CaseReserves + origin.Figures.Ibnr);
        }
    });

    [Fact]
    public void A_line_alone_matches_itself_in_company() => ForAll(book =>
        Same(book.Develop().Lines[0], (book with { Lines = book.Lines[..1] }).Develop().Lines[0], 0));

    [Fact]
    public void An_immaterial_tail_moves_nothing() => ForAll(book =>
    {
        DevelopedLine With(double? tail) =>
            (book with { Selection = book.Selection with { Tail = null, TailFactor = tail } }).Develop().Lines[0];
        Same(With(null), With(1 + 1e-9), 1e-4);
        Same(With(null), With(1 - 1e-9), 1e-4);
    });

    [Fact]
    public void An_immaterial_unearned_share_moves_nothing() => ForAll(book =>
    {
        DevelopedLine With(Earned? earned) => (book with { Earned = earned }).Develop().Lines[0];
        Same(With(null), With(Earned.OfShare(1)), 0);
        Same(With(null), With(Earned.OfShare(1 - 1e-9)), 1e-6);
    });

    [Fact]
    public void Dropping_a_ratio_that_is_not_used_moves_nothing() => ForAll(book =>
    {
        var line = book.Develop().Lines[0];
        (string, string)[] unused =
        [
            .. line.LinkRatios.Where(ratio => !ratio.Used)
                .Select(ratio => (book.Grid.Origin(ratio.Cell), book.Grid.Development(ratio.Cell))),
        ];
        Same(line, (book with { Selection = book.Selection with { Drop = unused } }).Develop().Lines[0], 0);
    });

    /// <summary>An extrapolated tail is left out, since a loss also changes the factors that it follows.</summary>
    [Fact]
    public void A_large_loss_paid_in_the_part_year_never_lowers_the_paid_reserve() => ForAll(book =>
    {
        book = book with { Selection = book.Selection with { Basis = DevelopmentBasis.Paid, Tail = null } };
        var (line, latest) = (book.Lines[0], book.Lines[0].Known[^1]);
        var loss = Observation.NewIncrement(line.Amount(latest) + 5000);
        var withLoss = line.WithCells(line.Cells.Select((cell, place) => place == latest ? loss : cell));
        var (before, after) = (book.Develop().Lines[0], (book with { Lines = [withLoss] }).Develop().Lines[0]);

        // Factors below 1 make a reserve negative, and then a loss does lower it.
        if (before.Factors.All(factor => factor.ToUltimate >= 1))
            Assert.True(after.Total.Reserve >= before.Total.Reserve - 1e-9);
    });

    [Fact]
    public void The_earned_chain_ladder_is_the_earned_GLM_of_power_1() => ForAll(book =>
    {
        var fit = book.Lines.Select(line => line.WithCaseReserves([])).ToClaims(book.Grid)
            .Fit(new() { Shocks = FitShocks.None, Earned = book.Earned });
        var development = (book with { Selection = new() }).Develop();
        bool IsStopped(IEnumerable<Message> warnings) => warnings.Any(warning => warning.Code == "earned-overpaid");

        Same(development.Reserve, fit.Record.Total.Reserve, 1e-6);
        Same(fit.Origins.Sum(origin => origin.Prediction.Reserve), fit.Record.Total.Reserve);
        Assert.Equal(IsStopped(development.Diagnostics), IsStopped(fit.Diagnostics));
    });

    [Fact]
    public void The_JSON_the_CSV_and_the_booked_file_agree() => ForAll(book =>
    {
        var development = book.Develop();
        development.Save(scratch["booked.csv"]);
        var tables = development.ToTables();
        var inJson = JsonNode.Parse(tables.ToString(ResultFormat.Json))!["arrays"]!.AsArray()
            .SelectMany(line => line!["origins"]!.AsArray(), (_, origin) => (double?)origin!["reserve"])
            .OfType<double>().ToList();
        var rows = tables.ToString(ResultFormat.Csv).Split('\n').Select(row => row.Split(',')).ToList();
        var column = Array.IndexOf(rows[0], "reserve");
        var inCsv = rows.Where(row => row[0] == "origin").Select(row => row[column]);

        Assert.Equal(inJson, inCsv.Where(text => text != "").Select(Number));
        Assert.Equal(inJson, File.ReadLines(scratch["booked.csv"]).Skip(1).Select(row => Number(row.Split(',')[^1])));
    });

    private static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

    private static void ForAll(Action<Book> law) =>
        Assert.All(Enumerable.Range(1, Books), seed => law(Book.Of(new Random(seed))));

    private static double? Sum(IEnumerable<double?> amounts) => amounts.Aggregate((sum, amount) => sum + amount);

    /// <summary>The books' amounts are about 1,000, so the tolerance is relative to at least that.</summary>
    private static void Same(double? expected, double? actual, double tolerance = 1e-12) => Assert.True(
        expected == actual || Math.Abs(expected - actual ?? double.NaN) <= tolerance * (1000 + Math.Abs(expected ?? 0)),
        $"expected {expected}, got {actual}");

    private static void Same(DevelopedLine expected, DevelopedLine actual, double tolerance)
    {
        Same(expected.Total.Reserve, actual.Total.Reserve, tolerance);
        Same(expected.Total.MackError, actual.Total.MackError, tolerance);
        Same(expected.Total.OneYearError, actual.Total.OneYearError, tolerance);
    }

    /// <summary>Two lines at an annual or a quarterly grain. Some late developments are recoveries.</summary>
    private sealed record Book(Grid Grid, ClaimLine[] Lines, Selection Selection, Earned? Earned)
    {
        public static Book Of(Random random)
        {
            T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
            var (origins, perOrigin) = (random.Next(5, 9), Any(1, 1, 4));
            var valuation = origins * perOrigin - random.Next(perOrigin);
            var developments = valuation - Any(0, 0, perOrigin);
            string[] Labels(int count) => [.. Enumerable.Range(1, count).Select(label => $"{label}")];
            var grid = new Grid(Labels(origins), Labels(developments), perOrigin, valuation, 12.0 / perOrigin);

            ClaimLine Line(string name)
            {
                var (decay, recovery) = (Any(0.2, 0.5, 0.8), Any(0, 0, developments - 1));
                double Amount(int place) => random.Next(300, 1700) * (grid.DevelopmentAt(place) == recovery ? -0.1 : 1)
                    * Math.Pow(decay, (grid.DevelopmentAt(place) - 1.0) / perOrigin);
                var places = Enumerable.Range(0, grid.Size).ToList();
                var cells = places.Select(place =>
                    grid.CalendarAt(place) > valuation ? Observation.Future : Observation.NewIncrement(Amount(place)));
                return new ClaimLine(name, cells)
                    .WithCaseReserves(places.Select(place => 1.5 * Math.Abs(Amount(place))))
                    .WithExposure(grid.Origins.Select(_ => 1.0 * perOrigin * random.Next(2000, 4000)));
            }

            var method = Any([DevelopmentMethod.ChainLadder, .. Enum.GetValues<DevelopmentMethod>()]);
            var selection = Any<Selection>(new(), new() { Tail = 3 }, new() { TailFactor = Any(0.98, 1.05) }) with
            {
                Method = method,
                LossRatio = method is DevelopmentMethod.ChainLadder or DevelopmentMethod.CapeCod ? null : 0.7,
                Basis = Any(Enum.GetValues<DevelopmentBasis>()),
                Average = Any(Enum.GetValues<LinkAverage>()),
                Sigma = Any(Enum.GetValues<SigmaRule>()),
                Last = Any<int?>(null, 2, 4),
                DropExtremes = Any(true, false),
                Factors = Any<(string, double)[]>([], [], [("2", 1.2)]),
            };
            return new(grid, [Line("a"), Line("b")], selection, Core.Earned.OfShare(Any(0.1, 0.5, 0.75, 1)));
        }

        public Development Develop() =>
            Lines.ToClaims(Grid).Develop(new() { Selections = [Selection], Earned = Earned });
    }
}
