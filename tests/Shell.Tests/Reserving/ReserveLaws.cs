using System.Globalization;
using System.Text.Json.Nodes;

namespace AutoBalance.Tests;

/// <summary>What must hold of any book, under any combination of the options of <c>reserve</c>.</summary>
public sealed class ReserveLaws
{
    /// <summary>As a share of the total's TVaR. The exact method aims at 1e-8 of it.</summary>
    private const double Tolerance = 1e-7;

    private const int Books = 18;

    private static readonly Lazy<(int Seed, RandomBook Book, Reserve Reserve)[]> Cases = new(() =>
    [
        .. from seed in Enumerable.Range(0, Books)
           let book = new RandomBook(seed)
           select (seed, book, book.Model.Reserve(book.Options)),
    ]);

    [Fact]
    public void Parts_add_to_totals() => ForAll((_, _, reserve) =>
    {
        var total = reserve.Total;
        foreach (var parts in new[] { reserve.Arrays, reserve.Groups })
        {
            Same(reserve, total.Mean.Value, parts.Sum(part => part.Mean.Value));
            Same(reserve, total.Opening ?? 0, parts.Sum(part => part.Opening ?? 0));
            Same(reserve, total.ExcessInflation ?? 0, parts.Sum(part => part.ExcessInflation ?? 0));
        }

        foreach (var (k, at) in reserve.Allocations.Index())
        {
            Same(reserve, total.Levels[k].Tvar.Value, at.Amounts.Sum(amount => amount.Value));
            Same(reserve, total.Capital.ElementAtOrDefault(k).Value, at.Capital.Sum(amount => amount.Value));
            Same(
                reserve, reserve.Groups.Sum(group => group.Levels[k].Tvar.Value) - total.Levels[k].Tvar.Value,
                at.Diversification.Value);
        }

        var margin = reserve.RiskMargin;
        Same(reserve, margin?.Amount.Value ?? 0, reserve.Arrays.Sum(array => array.RiskMargin ?? 0));
        Same(reserve, reserve.ProcessMean, margin?.RunOff[0].BestEstimate ?? reserve.ProcessMean);
        Same(reserve, total.Ultimate ?? 0, reserve.Arrays.Sum(array => array.Ultimate ?? 0));
    });

    [Fact]
    public void What_is_booked_is_the_mean_and_with_what_is_paid_the_ultimate() => ForAll((_, book, discounted) =>
    {
        var plain = book.Model.Reserve(book.Options with
        {
            Discount = null,
            Curves = [],
            ExcessInflation = [],
            CostOfCapital = null,
            Taper = null,
            By = ReserveGrouping.Origin,
            WithinArrays = true,
        });
        foreach (var booked in book.Options.Booked)
        {
            var sum = booked.Origin is null
                ? plain.Arrays.Single(array => array.Name == booked.Line)
                : plain.Groups.Single(origin => (origin.Array, origin.Name) == (booked.Line, booked.Origin));
            Same(plain, booked.Reserve, sum.Mean.Value);
        }

        foreach (var line in book.Options.Booked.GroupBy(booked => booked.Line))
        {
            var array = discounted.Arrays.Single(array => array.Name == line.Key);
            if (line.Count() == book.Model.Grid.Origins.Count || line.First().Origin is null)
            {
                var booked = line.Sum(each => each.Reserve) + (array.ExcessInflation ?? 0);
                Same(discounted, booked, array.Ultimate - array.Paid ?? booked);
                Same(discounted, array.Opening ?? array.Mean.Value, array.Mean.Value);
            }
        }
    });

    [Fact]
    public void Saved_replicates_give_back_the_total_and_each_group() => ForAll((_, _, reserve) =>
    {
        if (reserve.Replicates is not { Series: var series, Numbers.Count: var count })
            return;

        foreach (var sum in reserve.Groups.Append(reserve.Total))
        {
            var own = series.Where(each => sum == reserve.Total
                || (each.Group ?? each.Array) == sum.Name && (sum.Array ?? each.Array) == each.Array).ToList();
            var values = Enumerable.Range(0, count).Select(i => own.Sum(each => each.Values[i])).Order().ToList();
            Same(reserve, sum.Mean.Value, values.Average());
            Same(reserve, sum.Levels[0].Var.Value, values[(int)Math.Ceiling(sum.Levels[0].Level * count - 1e-9) - 1]);
        }
    });

    [Fact]
    public void The_table_the_JSON_the_CSV_the_page_and_the_workbook_agree() => ForAll((seed, book, reserve) =>
    {
        if (seed >= Books / 3)
            return;

        using var scratch = new Scratch();
        var (tables, report) = (reserve.ToTables(), book.Model.Report("", book.Options));
        report.Save(scratch["r.xlsx"]);
        var json = JsonNode.Parse(tables.ToString(ResultFormat.Json))!;
        var csv = tables.ToString(ResultFormat.Csv).Split('\n').Select(row => row.Split(',')).ToList();
        var sheet = Workbook.Read(scratch["r.xlsx"])["Reserve"];
        foreach (var (n, array) in reserve.Arrays.Index())
        {
            foreach (var (key, heading, figure) in new[] { ("mean", "mean", array.Mean), ("sd", "SD", array.Sd) })
            {
                var row = csv.Single(row => row.Skip(1).Take(3).SequenceEqual(["array", array.Name, key]));
                Assert.Equal(figure.Value, (double)json["arrays"]![n]![key]!);
                Assert.Equal(figure.Value, double.Parse(row[6], CultureInfo.InvariantCulture));
                Assert.Equal(figure.Value, sheet[n + 1][Array.FindIndex(sheet[0], x => heading.Equals(x.Value))].Value);
                Assert.Contains($" {reserve.Format(figure.Value)} ", tables.ToString());
                Assert.Contains($">{reserve.Format(figure.Value)}<", report.Text);
            }
        }

        Same(
            reserve, reserve.Booked.Sum(each => each.Reserve - each.Factor * each.ModelReserve),
            csv.Where(row => row is [_, "booked", _, "fixed", ..])
                .Sum(row => double.Parse(row[6], CultureInfo.InvariantCulture)));
    });

    [Fact]
    public void A_discount_rate_of_zero_moves_nothing() => ForAll((_, book, _) =>
    {
        var options = book.Options with { Discount = null, Curves = [] };
        Same(book.Model.Reserve(options), book.Model.Reserve(options with { Discount = 0 }));
    });

    [Fact]
    public void Excess_inflation_of_zero_moves_nothing() => ForAll((_, book, reserve) =>
    {
        if (book.Options.ExcessInflation is [])
            Same(reserve, book.Model.Reserve(book.Options with { ExcessInflation = [new(0)] }));
    });

    /// <summary>The ultimate is not discounted, and nor is the margin's capital, so those are left out.</summary>
    [Fact]
    public void Excess_inflation_at_the_discount_rate_gives_the_undiscounted_figures() => ForAll((_, book, _) =>
    {
        var options = book.Options with { CostOfCapital = null, Taper = null };
        ExcessInflation[] same =
            options.Discount is { } rate ? [new(rate)] : [.. options.Curves.Select(x => new ExcessInflation(x))];
        if (same is [])
            return;

        var (plain, both) =
            (book.Model.Reserve(Plain(options)), book.Model.Reserve(options with { ExcessInflation = same }));
        Same(plain, both, withUltimates: false);
        Same(plain, plain.Total.Ultimate + both.Total.ExcessInflation ?? 0, both.Total.Ultimate ?? 0);
    });

    /// <summary>This is of the exact method, since a sample is centred on what is booked.</summary>
    [Fact]
    public void Booking_the_models_own_reserves_moves_nothing() => ForAll((_, book, reserve) =>
    {
        if (reserve.Method != ReserveMethod.Exact)
            return;

        var options = book.Options with { Booked = [] };
        var origins = book.Model.Reserve(
            Plain(options) with { By = ReserveGrouping.Origin, WithinArrays = true }).Groups;
        BookedReserve[] own =
            [.. origins.Select(x => new BookedReserve { Line = x.Array!, Origin = x.Name, Reserve = x.Mean.Value })];
        Same(book.Model.Reserve(options), book.Model.Reserve(options with { Booked = own }));
    });

    [Fact]
    public void An_immaterial_line_moves_nothing() => ForAll((seed, book, reserve) =>
    {
        // Another line changes a sample's random numbers.
        if (reserve.Method != ReserveMethod.Exact || book.Model.IsFitted())
            return;

        var larger = new RandomBook(seed, hasTinyLine: true);
        var other = larger.Model.Reserve(larger.Options);
        Same(reserve, other with { Arrays = [.. other.Arrays.SkipLast(1)] }, withGroups: false);
    });

    /// <summary>The unit is a power of 2, so that rounding seldom changes a sampler's path.</summary>
    [Fact]
    public void Scaling_all_amounts_scales_all_figures() => ForAll((seed, _, reserve) =>
    {
        var scaled = new RandomBook(seed, unit: 1024);
        var other = scaled.Model.Reserve(scaled.Options);
        Same(reserve, other, 1024);
        Assert.Equal(reserve.Diagnostics.Select(each => each.Code), other.Diagnostics.Select(each => each.Code));
    });

    [Fact]
    public void Fixed_amounts_are_tried_under_each_method_and_with_observed_cells()
    {
        var reserves = Cases.Value.Select(each => each.Reserve).Where(x => x.Booked.Any(y => y.Fixed != 0)).ToList();
        Assert.Equal(3, reserves.DistinctBy(x => x.Method).Count());
        Assert.Equal(2, reserves.Where(x => x.Given is not null).DistinctBy(x => x.Method).Count());
    }

    private static ReserveOptions Plain(ReserveOptions options) =>
        options with { Discount = null, Curves = [], ExcessInflation = [] };

    private static void ForAll(Action<int, RandomBook, Reserve> law) =>
        Assert.All(Enumerable.Range(0, Books), seed => law(seed, Cases.Value[seed].Book, Cases.Value[seed].Reserve));

    private static void Same(Reserve reserve, double expected, double actual) =>
        Assert.Equal(expected, actual, Tolerance * Math.Abs(reserve.Total.Levels[0].Tvar.Value));

    private static void Same(
        Reserve expected, Reserve actual, double unit = 1, bool withGroups = true, bool withUltimates = true)
    {
        IEnumerable<double> Amounts(Reserve reserve) =>
        [
            .. reserve.Arrays.Append(reserve.Total).Concat(withGroups ? reserve.Groups : []).SelectMany(sum => new[]
            {
                sum.Mean.Value, sum.Sd.Value, sum.Levels[^1].Var.Value, sum.Levels[^1].Tvar.Value, sum.Opening ?? 0,
                withUltimates ? sum.Ultimate ?? 0 : 0, sum.RiskMargin ?? 0,
            }),
            .. withGroups ? reserve.Allocations[^1].Amounts.Select(amount => amount.Value) : [],
            reserve.RiskMargin?.Amount.Value ?? 0,
        ];

        Assert.Equal(Amounts(expected).Count(), Amounts(actual).Count());
        foreach (var (one, other) in Amounts(expected).Zip(Amounts(actual)))
            Same(expected, one, other / unit);
    }
}
