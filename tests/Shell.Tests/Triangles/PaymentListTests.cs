using System.Globalization;
using Parquet;
using Parquet.Schema;
using static AutoBalance.Tests.Sample;

namespace AutoBalance.Tests;

/// <summary>Adding rows up, gathering periods, and exposure.</summary>
public class PaymentListTests
{
    private static readonly TriangleOptions ByYear = Incremental with { Sum = true, Grain = Grain.Year };

    private static readonly TriangleOptions Summed = Cumulative with { Sum = true };

    /// <summary>More rows than the head of a file, so that most are streamed.</summary>
    private static readonly List<(DateTime Loss, DateTime Paid, int Amount)> Payments = Draw(new Random(1));

    [Theory]
    [InlineData("{0:yyyy-MM-dd},{1:yyyy-MM-dd}", Grain.Year)]
    [InlineData("{0:dd/MM/yyyy},{1:dd/MM/yyyy HH:mm:ss}", Grain.Half)]
    [InlineData("{0:M/d/yyyy},{1:M/d/yy}", Grain.Quarter)]
    [InlineData("{0:yyyyMMdd},{1:dd-MMM-yyyy}", Grain.Month)]
    [InlineData("{0:yyyy},{1:O}", Grain.Year)]
    [InlineData("{0:yyyyMM},{1:yyyyMM}", Grain.Quarter)]
    [InlineData("{2},{3}", Grain.Year)]
    public void Dated_payments_are_added_up_by_period(string dates, Grain grain) =>
        Assert.Equal(Expected(grain), Read(List(dates, Payments), ByYear with { Grain = grain }).Cells());

    [Theory]
    [InlineData(Amounts.Incremental)]
    [InlineData(Amounts.Cumulative)]
    public void A_quarterly_triangle_gives_the_yearly_one_of_the_same_payments(Amounts amounts)
    {
        var rows = Expected(Grain.Quarter).Split('|')
            .Select(row => row.Split(' ').Where(x => x != "F").Select(int.Parse).ToArray())
            .Select((row, i) => $"{2020 + i / 4}Q{i % 4 + 1}," + string.Join(',',
                row.Select((x, j) => amounts == Amounts.Cumulative ? row[..(j + 1)].Sum() : x)));
        var text = string.Join('|', rows.Prepend($"origin,{string.Join(',', Enumerable.Range(1, 12))}"));
        var options = new TriangleOptions(amounts) { Grain = Grain.Year };
        Assert.Equal(Expected(Grain.Year), Read(text, options).Cells());
        Assert.Equal(Expected(Grain.Year, 2021), Read(text, options with { AsOf = "2022Q3" }).Cells());
        Assert.Contains("Give a longer grain", Refusal(text, options with { Grain = Grain.Month }));
    }

    [Fact]
    public void Origins_that_are_sparse_by_quarter_may_be_full_by_year() => Assert.Equal(Increments, Read(
        Long("origin,valuation,paid", (i, j, x) => $"{2020 + i}Q2,{2020 + i + j}-12-31,{x}"),
        Cumulative with { Grain = Grain.Year }).Cells());

    [Fact]
    public void A_triangle_that_stops_within_the_grain_is_refused() => Assert.Contains(
        "--as-of 2020.",
        Refusal("origin,1,2,3|2020Q3,5,8,9|2020Q4,6,9|2021Q1,7", Cumulative with { Grain = Grain.Year }));

    [Fact]
    public async Task Parquet_gives_the_same_cells()
    {
        using var scratch = new Scratch();
        var (loss, paid, amount) = (new DataField<DateTime>("loss_date"), new DataField<DateTime>("paid_date"),
            new DataField<double>("amount"));
        await using (var file = File.Create(scratch["a.parquet"]))
        {
            await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema(loss, paid, amount), file);
            foreach (var rows in Payments.Chunk(4000))
            {
                using var group = writer.CreateRowGroup();
                await group.WriteAsync<DateTime>(loss, rows.Select(row => row.Loss).ToArray().AsMemory());
                await group.WriteAsync<DateTime>(paid, rows.Select(row => row.Paid).ToArray().AsMemory());
                await group.WriteAsync<double>(amount, rows.Select(row => (double)row.Amount).ToArray().AsMemory());
            }
        }

        Assert.Equal(Expected(Grain.Year), TriangleFile.Read(scratch["a.parquet"], ByYear).Cells());
    }

    [Fact]
    public async Task A_null_in_Parquet_keeps_the_later_values_in_their_rows()
    {
        using var scratch = new Scratch();
        DataField[] fields = [new DataField<string>("origin"), new DataField<int>("lag"), new DataField<double?>("x")];
        await using (var file = File.Create(scratch["a.parquet"]))
        {
            await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), file);
            using var group = writer.CreateRowGroup();
            await group.WriteAsync(fields[0], new[] { "AY2020", null, "AY2020", "AY2021", "AY2021" });
            await group.WriteAsync<int>(fields[1], new[] { 1, 1, 2, 2, 1 }.AsMemory());
            await group.WriteAsync<double>(fields[2], new double?[] { 1.125, null, 3, null, 6 }.AsMemory());
        }

        Assert.Equal("1.125 3|6 F", TriangleFile.Read(scratch["a.parquet"], Incremental).Cells());
    }

    [Fact]
    public void A_list_names_the_flag_that_it_lacks()
    {
        var text = List("{0:yyyy-MM-dd},{1:yyyy-MM-dd}", Payments);
        Assert.Contains("--grain", Refusal(text, ByYear with { Grain = null }));
        Assert.Contains("--sum", Refusal(text, ByYear with { Sum = false }));
        Assert.Contains($"a.csv:{Payments.Count + 2}:4: 'tbc' is not",
            Refusal($"{text}|9,2020-01-01,2020-01-02,tbc", ByYear));
    }

    [Theory]
    [InlineData("2022-09-30", "")]
    [InlineData("2021-12-31", "|9,2020-01-01,2031-12-30,5")]
    public void A_list_that_stops_within_a_period_or_has_a_stray_date_is_refused(string last, string stray)
    {
        var kept = Payments.FindAll(row => row.Paid.Date <= DateTime.Parse(last, CultureInfo.InvariantCulture));
        var text = List("{0:yyyy-MM-dd},{1:yyyy-MM-dd}", kept) + stray;
        Assert.Contains("Cut it off with --as-of 2021.", Refusal(text, ByYear));
        Assert.Equal(Expected(Grain.Year, 2021), Read(text, ByYear with { AsOf = "2021" }).Cells());
    }

    [Fact]
    public void A_list_of_recent_payments_alone_is_not_filled_out_with_zeros() => Assert.Contains(
        "--absent missing if they were not kept",
        Refusal(List("{0:yyyy-MM-dd},{1:yyyy-MM-dd}", Payments.FindAll(row => row.Paid.Year == 2022)), ByYear));

    [Theory]
    [InlineData("{0:yyyy-MM-dd},{1:yyyy-MM-dd}")]
    [InlineData("{0:yyyy},{1:yyyy-MM}")]
    public void A_list_that_begins_within_a_period_has_that_period_missing(string dates)
    {
        var text = List(dates, Payments.FindAll(row => row.Paid >= new DateTime(2021, 10, 1)));
        Assert.Contains("--absent missing if earlier payments were not kept", Refusal(text, ByYear));

        var whole = Expected(Grain.Year).Split('|').Select(row => row.Split(' ')).ToList();
        Assert.Equal($"M M {whole[0][2]}|M {whole[1][1]} F|{whole[2][0]} F F",
            Read(text, ByYear with { Absent = AbsentCells.Missing }).Cells());
        Read(List(dates, Payments.FindAll(row => row.Paid >= new DateTime(2020, 10, 1))), ByYear)
            .Warns("--exclude origin=2020");
    }

    [Fact]
    public void Years_may_develop_by_quarters_up_to_a_quarters_end()
    {
        var kept = Payments.FindAll(row => row.Paid < new DateTime(2022, 4, 1));
        var text = List("{0:yyyy-MM-dd},{1:yyyy-MM-dd}", kept);
        Assert.Contains("To keep it, pass --development-grain quarter.", Refusal(text, ByYear));

        var cells =
            kept.ToLookup(row => (row.Loss.Year, 4 * (row.Paid.Year - row.Loss.Year) + (row.Paid.Month - 1) / 3));
        var expected = string.Join('|', Enumerable.Range(0, 3).Select(i => string.Join(' ', Enumerable.Range(0, 9)
            .Select(j => 4 * i + j < 9 ? $"{cells[(2020 + i, j)].Sum(row => row.Amount)}" : "F"))));
        var options = ByYear with { DevelopmentGrain = Grain.Quarter };
        var byMonths = kept.GroupBy(row => $"{row.Loss:yyyy-MM},{row.Paid:yyyy-MM}", row => row.Amount);
        Assert.Equal(expected, Read(text, options).Cells());
        Assert.Equal(expected,
            Read($"origin,valuation,paid|{string.Join('|', byMonths.Select(cell => $"{cell.Key},{cell.Sum()}"))}",
            options with { Sum = false, Absent = AbsentCells.Zero }).Cells());
        Assert.Equal(0.25, Core.Calendar.Of(Read(text, options).Claims.Grid).Elapsed(3));
    }

    [Theory]
    [InlineData("claim,AY,valuation,paid", "{0},{1},{2}-12-31,{3}")]
    [InlineData("claim,AY,paid", "{0},{1},{3}")]
    public void A_file_for_each_valuation_makes_one_triangle(string header, string row)
    {
        using var scratch = new Scratch();
        int[][] paid = [[50], [80, 60], [90, 100, 70]];
        var paths = paid.Select((diagonal, t) => scratch.Write($"motor_{2020 + t}-12-31.csv", string.Join('\n', diagonal
            .SelectMany((x, i) =>
                new[] { x - 10, 10 }.Select(part => string.Format(null, row, $"K{i}{part}", 2020 + i, 2020 + t, part)))
            .Prepend(header))));
        var reading = TriangleFile.Read(paths, Summed);
        Assert.Equal(("motor", Increments), (Assert.Single(reading.Names()), reading.Cells()));
    }

    [Fact]
    public void A_cell_without_payments_is_zero_and_reversals_cancel()
    {
        var reading = Read("AY,lag,paid|2020,1,2|2020,1,3|2020,3,0.1|2020,3,0.2|2020,3,-0.3|2021,1,6|2021,2,4|2022,1,7",
            Incremental with { Sum = true });
        Assert.Equal("5 0 0|6 4 F|7 F F", reading.Cells());
        reading.Warns("no payments for origin 2020, development 2");
    }

    [Fact]
    public void Segments_are_added_up_without_their_totals()
    {
        var reading = Read(Segments("Total,{0},{1},{2},30"), Summed with { Exposure = "premium" });
        Assert.Equal(Increments, reading.Cells());
        Assert.Equal([30, 30, 30], reading.Triangles.Lines[0].Exposure);
        reading.Warns("'Total' are left out");
        Assert.Contains("differ in column 'region'", Refusal(Segments("")));
    }

    [Fact]
    public void A_cumulative_sum_that_loses_a_segment_is_refused()
    {
        var text = Segments("").Replace("|South,2020,2,10,20", "");
        Assert.Contains("has 1 amount, against 2 earlier", Refusal(text, Summed));
        Assert.StartsWith("50 M M|", Read(text, Summed with { Absent = AbsentCells.Missing }).Cells());
    }

    [Theory]
    [InlineData("AY,Volume,1,2,3|2020,500,50,80,90|2021,,60,100|2022,700,70")]
    [InlineData("AY,1,2,3,Volume|2020,50,80,90,500|2021,60,100,,NA|2022,70,,,700")]
    [InlineData("Lag,2020,2021,2022|Volume,500,,700|1,50,60,70|2,80,100|3,90")]
    [InlineData("AY,lag,x,volume|2020,1,50,500|2020,2,80,0|2020,3,90,|2021,1,60,|2021,2,100,|2022,1,70,700")]
    public void Each_origin_has_its_exposure(string text)
    {
        var reading = Read(text, Cumulative with { Exposure = "volume" });
        Assert.Equal(Increments, reading.Cells());
        Assert.Equal([500, double.NaN, 700], reading.Triangles.Lines[0].Exposure);
        Assert.Empty(reading.Warnings);
    }

    [Fact]
    public void An_exposure_on_every_payment_counts_once() => Assert.Equal([9, 8], Read(
        "AY,lag,paid,premium|2020,1,1,9|2020,1,2,9|2020,2,3,9|2021,1,4,8|2021,1,5,8",
        Incremental with { Sum = true, Exposure = "premium" }).Triangles.Lines[0].Exposure);

    [Fact]
    public void Where_may_match_in_one_file_only()
    {
        string File(string line) => Long("lob,origin,lag,paid", (i, j, x) => $"{line},{2020 + i},{j},{x}");
        Assert.Equal(["y"], Read([File("x"), File("y")], Cumulative with { Where = [new("lob", "y")] }).Names());
    }

    private static string Segments(string extra) => Long("region,AY,lag,paid,premium", (i, j, x) =>
        $"North,{2020 + i},{j + 1},{x - 10},10|South,{2020 + i},{j + 1},10,20|"
            + string.Format(null, extra, 2020 + i, j + 1, x));

    private static List<(DateTime Loss, DateTime Paid, int Amount)> Draw(Random random) =>
    [
        .. Enumerable.Range(0, 14_000).Select(_ => new DateTime(2020, 1, 1).AddDays(random.Next(1096)))
            .Select(loss =>
                (Loss: loss, Paid: loss.AddSeconds(random.Next(1096 * 86_400)), Amount: random.Next(1, 900)))
            .Where(row => row.Paid.Year <= 2022).Append((new(2020, 1, 2), new(2022, 12, 30), 1)),
    ];

    private static string List(string dates, List<(DateTime Loss, DateTime Paid, int Amount)> rows) =>
        string.Join('|', rows
        .Select((row, n) => $"{n}," + string.Format(CultureInfo.InvariantCulture, dates, row.Loss, row.Paid,
            row.Loss.ToOADate(), (int)row.Paid.ToOADate()) + $",{row.Amount}")
                .Prepend("claim_id,date_of_loss,date_paid,amount"));

    private static string Expected(Grain grain, int year = 2022)
    {
        int Period(DateTime date) => ((date.Year - 2020) * 12 + date.Month - 1) / (int)grain;
        var cells = Payments.ToLookup(row => (Period(row.Loss), Period(row.Paid)), row => row.Amount);
        var periods = Enumerable.Range(0, Period(new DateTime(year + 1, 1, 1))).ToList();
        return string.Join('|', periods.Select(i =>
            string.Join(' ', periods.Select(j => i + j < periods.Count ? $"{cells[(i, i + j)].Sum()}" : "F"))));
    }
}
