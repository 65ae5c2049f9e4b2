using System.Globalization;
using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>
/// Claims are added to a book and to its file of large claims. Every figure must be the book's own, plus those claims.
/// </summary>
public sealed class LargeClaimLaws
{
    private const int Size = 6, First = 2020;

    /// <summary>The latest case reserves and payments of the <see cref="Large"/> claims.</summary>
    private const double Open = 7000 + 4500.25 + 3000 + 2000, Paid = 1500.1 + 9000 + 500;

    /// <summary>
    /// Each claim's cumulative payments and case reserves, from the development in which it is reported.
    /// </summary>
    private static readonly (string Line, int Origin, int Reported, (double Paid, double Case)[] Balances)[] Large =
    [
        ("a", 2020, 5, [(0, 6000), (0, 7000)]),
        ("a", 2022, 2, [(0, 3000), (1500.1, 4000), (1500.1, 4500.25)]),
        ("a", 2022, 1, [(0, 8000), (9000, 0), (9000, 0), (9000, 0)]),
        ("b", 2022, 4, [(0, 3000)]),
        ("b", 2025, 1, [(500, 2000)]),
    ];

    private static readonly TriangleOptions Payments = new(Amounts.Cumulative) { Values = ["paid"] };
    private static readonly TriangleOptions Incurred = Payments with { Incurred = ["incurred"] };

    private static readonly Lazy<(FittedModel Own, FittedModel Whole)[]> Fits = new(() =>
    [
        Fit(Payments, new()),
        Fit(Payments, new() { Power = 1.5, Tail = 2, Exclude = [Exclusion.Parse("a:cell=2022:2")] }),
        Fit(Payments, new() { Power = 0, Earned = Earned.OfShare(0.6) }),
        Fit(Incurred, new() { IsCompared = false }),
    ]);

    [Fact]
    public void Large_claims_move_a_fit_by_their_case_reserves_and_their_own_variance() => ForAll((own, whole) =>
    {
        var (before, after) = (own.Record.Total, whole.Record.Total);
        var variance = 0.25 * (7000.0 * 7000 + 4500.25 * 4500.25 + 3000 * 3000 + 2000 * 2000);

        Near.Equal(before.Reserve + Open, after.Reserve, 1e-9);
        Near.Equal(before.ProcessSd * before.ProcessSd + variance, after.ProcessSd * after.ProcessSd, 1e-9);
        Near.Equal(before.EstimationSd, after.EstimationSd, 1e-6);
        Assert.All(own.Origins.Zip(whole.Origins), origin => Near.Equal(
            origin.First.Prediction.Reserve + CaseReserves(origin.First.Array, origin.First.Origin),
            origin.Second.Prediction.Reserve, 1e-9));
        Near.Equal(after.Reserve, whole.Record.Arrays.Sum(line => line.Prediction.Reserve), 1e-9);
    });

    [Fact]
    public void Large_claims_are_paid_on_their_lines_pattern_or_else_at_once()
    {
        var model = Fits.Value[0].Whole.Model;
        double Mean(string array, int i, int j) => model.Moments(new Cell(array, i, j)).Mean;
        var share = Mean("a", 3, 5) / (Mean("a", 3, 5) + Mean("a", 3, 6));

        Near.Equal(4500.25 * share, Mean("a (large claims)", 3, 5), 1e-12);
        Near.Equal(7000, Mean("a (large claims)", 1, Size + 1), 1e-12);
    }

    [Fact]
    public void A_fit_with_large_claims_its_file_and_its_reserve_agree() => ForAll((own, whole) =>
    {
        var saved = ModelFile.Parse(ModelFile.ToYaml(whole.Model)).Fitted()!;
        ReserveOptions options =
            new() { Method = ReserveMethod.Simulation, Replicates = 50, Seed = 1, By = ReserveGrouping.Origin };
        var reserve = saved.Reserve(options with { WithinArrays = true });

        Assert.True(saved.IsCurrent && saved.Model.Check().Balanced);
        Assert.Equal(["a", "b"], reserve.Arrays.Select(line => line.Name));
        Near.Equal(whole.Record.Total.Reserve, reserve.ProcessMean, 1e-9);
        Near.Equal(whole.Record.Total.ProcessSd, reserve.ProcessSd, 1e-9);
        Near.Equal(own.Reserve(options).Total.Paid!.Value + Paid, reserve.Total.Paid!.Value, 1e-12);
        Near.Equal(Open, reserve.Total.LargeClaims!.Value, 1e-12);
        Near.Equal(reserve.Total.Mean.Value, reserve.Groups.Sum(origin => origin.Mean.Value), 1e-9);
        Assert.All(reserve.Groups, x => Near.Equal(CaseReserves(x.Array!, x.Name), x.LargeClaims!.Value, 1e-12));
    });

    /// <summary>
    /// The year holds all of the oldest origin's variance, and of each other's the share that it pays.
    /// </summary>
    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void The_range_covers_large_claims_at_both_horizons(int fit)
    {
        var (own, whole) = Fits.Value[fit];
        ReserveOptions options = new() { Replicates = 4000, Seed = 1 }, year = options with
        {
            Horizon = ReserveHorizon.OneYear,
        };
        var model = whole.Model;
        var inYear = model.Moments().Zip(model.Cells)
            .Where(cell => cell.Second.Array.Length > 1 && cell.Second.Origin + cell.Second.Development == Size + 2)
            .Sum(cell => cell.First.Variance);

        Near.Equal(whole.Record.Total.PredictionError, whole.Reserve(options).Total.Sd.Value, 0.05);
        var (rest, all) = (own.Reserve(year).Total.Sd.Value, whole.Reserve(year).Total.Sd.Value);
        Near.Equal(Math.Sqrt(rest * rest + inYear), all, 0.05);
    }

    [Fact]
    public void Large_claims_are_discounted_on_their_lines_curve()
    {
        DiscountCurve Flat(string line, double rate) => new([new(30, rate)]) { Line = line };
        var lines = Fits.Value[0].Whole.Reserve(new()
        {
            Method = ReserveMethod.Simulation,
            Replicates = 50,
            Curves = [Flat("a", 0.1), Flat("b", 0)],
            CostOfCapital = 0.06,
        }).Arrays;

        // The oldest origin's are paid after half a year, and the others after half a year or one and a half.
        Assert.InRange(lines[0].LargeClaims!.Value * Math.Sqrt(1.1), 7000 + 4500.25 / 1.1, 7000 + 4500.25);
        Near.Equal(5000, lines[1].LargeClaims!.Value, 1e-12);
    }

    [Theory]
    [InlineData(DevelopmentBasis.Paid, true)]
    [InlineData(DevelopmentBasis.Incurred, false)]
    public void Large_claims_move_a_development_by_their_amounts_and_it_can_be_booked(
        DevelopmentBasis basis, bool byOrigin)
    {
        var options = new DevelopOptions { Selections = [new() { Basis = basis, TailFactor = 1.02 }] };
        var (own, whole) = (Read(Incurred, false).Develop(options), Read(Incurred, true).Develop(options));
        var booked = Fits.Value[0].Whole.Reserve(new() { Booked = whole.Booked(byOrigin), Replicates = 200, Seed = 1 });
        double Moved(Func<DevelopedReserve, double?> figure) =>
            whole.Lines.Sum(line => figure(line.Total)!.Value) - own.Lines.Sum(line => figure(line.Total)!.Value);

        Near.Equal(Open, Moved(line => line.Reserve), 1e-9);
        Near.Equal(Paid, Moved(line => line.Paid), 1e-9);
        Near.Equal(Paid + Open, Moved(line => line.Ultimate), 1e-9);
        Near.Equal(basis == DevelopmentBasis.Paid ? Paid : Paid + Open, Moved(line => line.Latest), 1e-9);
        Near.Equal(own.Lines[0].Total.MackError!.Value, whole.Lines[0].Total.MackError!.Value, 1e-9);
        Assert.All(whole.Lines.Zip(booked.Arrays), line =>
        {
            Near.Equal(line.First.Total.Reserve!.Value, line.Second.Mean.Value, 1e-9);
            Near.Equal(line.First.Total.Ultimate!.Value, line.Second.Ultimate!.Value, 1e-9);
            Near.Equal(line.First.Total.LargeClaims, line.Second.LargeClaims!.Value, 1e-9);
        });
        Assert.DoesNotContain(booked.Diagnostics, each => each.Code == "partly-booked");
    }

    [Fact]
    public void A_booking_that_leaves_out_the_large_claims_is_warned_of()
    {
        var fit = Fits.Value[0].Whole;
        var little = new BookedReserve { Line = fit.Record.Arrays[0].Name, Reserve = 1 };
        var booked = fit.Reserve(new() { Booked = [little], Replicates = 200, Seed = 1 });

        Assert.Contains(booked.Diagnostics, each => each.Code == "booked-below-large-claims");
        Assert.DoesNotContain(booked.Diagnostics, each => each.Code == "large-fixed-amounts");
    }

    [Fact]
    public void Large_claims_of_zero_move_nothing()
    {
        using var scratch = new Scratch();
        var zeros = scratch.Write("large.csv", "line,origin,development,paid,incurred\na,2022,4,0,0\n");
        var fit = TriangleFile.Read(Write(scratch, false), Payments with { LargeClaims = [zeros] }).Claims.Fit();

        Assert.Equal(Fits.Value[0].Own.Record.Total, fit.Record.Total);
        Assert.Equal(["a", "b"], fit.Model.ArrayNames);
    }

    [Fact]
    public void A_users_own_line_is_never_taken_for_large_claims()
    {
        var claims = Read(Payments, false);
        var fit = new[] { claims.Lines[0], claims.Lines[1].WithName("a (large claims)") }.ToClaims(claims.Grid).Fit();

        Assert.Equal(2, fit.Reserve(new() { Replicates = 50 }).Arrays.Count);
        Assert.True(fit.IsCurrent);
    }

    /// <summary>
    /// At the end of 2023 only 'a' knows of a large claim, with a case reserve of 3,000. In 2024 that pays 1,500.1 and
    /// is put up to 4,000. The claim of 2020 is reported then too, but its origin has run off, and is not scored.
    /// </summary>
    [Theory]
    [InlineData(ReserveHorizon.Ultimate, 1500.1)]
    [InlineData(ReserveHorizon.OneYear, 5500.1)]
    public void A_backtest_forecasts_the_large_claims_then_known_and_scores_the_whole_outcome(
        ReserveHorizon horizon, double outcome)
    {
        using var scratch = new Scratch();
        var reading = Payments with { AsOf = "2023" };
        var options = new BacktestOptions { Horizon = horizon, Replicates = 2000 };
        var own = Backtesting.Run([Write(scratch, false)], reading, options).Lines;
        var whole = Backtesting.Run(
            [Write(scratch, true)], reading with { LargeClaims = [scratch["large.csv"]] }, options).Lines;

        Near.Equal(3000, whole[0].Score.Forecast - own[0].Score.Forecast, 0.05);
        Near.Equal(outcome, whole[0].Score.Actual - own[0].Score.Actual, 1e-9);
        Near.Equal(own[0].Score.PaidToDate + 9000, whole[0].Score.PaidToDate, 1e-12);
        Near.Equal(own[1].Score.Forecast, whole[1].Score.Forecast, 0.02);
    }

    private static void ForAll(Action<FittedModel, FittedModel> law) =>
        Assert.All(Fits.Value, fits => law(fits.Own, fits.Whole));

    private static double CaseReserves(string line, string origin) =>
        Large.Where(claim => claim.Line == line && $"{claim.Origin}" == origin).Sum(claim => claim.Balances[^1].Case);

    private static (FittedModel, FittedModel) Fit(TriangleOptions reading, FitOptions options) =>
        (Read(reading, false).Fit(options), Read(reading, true).Fit(options));

    private static Claims Read(TriangleOptions options, bool withLarge)
    {
        using var scratch = new Scratch();
        return TriangleFile.Read(
            Write(scratch, withLarge), options with { LargeClaims = withLarge ? [scratch["large.csv"]] : [] }).Claims;
    }

    /// <summary>Writes the book, and beside it the large claims. It returns the book's path.</summary>
    private static string Write(Scratch scratch, bool withLarge)
    {
        static string Row(string line, int origin, int development, double paid, double open) =>
            string.Create(CultureInfo.InvariantCulture, $"{line},{origin},{development},{paid},{paid + open}");

        var large = Large.Where(_ => withLarge).SelectMany((claim, id) => claim.Balances.Select((at, k) =>
            (Id: id, Cell: (claim.Line, claim.Origin, Development: claim.Reported + k), at.Paid, at.Case))).ToList();
        var (random, rows) = (new Random(1), new List<string> { "line,origin,development,paid,incurred" });
        foreach (var (line, origin) in from name in "ab" from i in Enumerable.Range(First, Size) select ($"{name}", i))
        {
            for (var (j, paid) = (1, 0); origin + j <= First + Size; j++)
            {
                int Amount() => (int)(4000 * Math.Pow(0.6, j) * (0.8 + 0.4 * random.NextDouble()));
                var own = large.FindAll(row => row.Cell == (line, origin, j));
                paid += Amount();
                rows.Add(Row(line, origin, j, paid + own.Sum(x => x.Paid), Amount() + own.Sum(x => x.Case)));
            }
        }

        File.WriteAllLines(scratch["large.csv"], large
            .Select(x => $"{x.Id},{Row(x.Cell.Line, x.Cell.Origin, x.Cell.Development, x.Paid, x.Case)}")
            .Prepend($"claim,{rows[0]}"));
        return scratch.Write("claims.csv", string.Join('\n', rows));
    }
}
