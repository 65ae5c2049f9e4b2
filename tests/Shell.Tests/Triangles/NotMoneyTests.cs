using static AutoBalance.Tests.Sample;

namespace AutoBalance.Tests;

/// <summary>Subtotals and ratios, which must not be added up as if they were more claims.</summary>
public class NotMoneyTests
{
    private const string Percentages =
        "AY,Premium,1,2,3|2020,20000,0.25%,0.4%,0.45%|2021,10000,0.6%,1%,|2022,10000,0.7%,,";

    [Theory]
    [InlineData("lob")]
    [InlineData("cover")]
    public void Whatever_adds_up_others_is_left_out_wherever_it_stands(string heading)
    {
        // Of 30 parts, a subtotal stands before each ten, two far apart have one, and all have one. Each is rounded.
        var random = new Random(1);
        var text = Long($"{heading},AY,lag,paid", (i, j, _) =>
        {
            var parts = Enumerable.Range(0, 30).Select(_ => 100 + 900 * random.NextDouble()).ToArray();
            var rows = parts.Index().Chunk(10).SelectMany(ten => ten.Select(part => ($"part {part.Index}", part.Item))
                .Prepend(($"group {ten[0].Index}", ten.Sum(part => part.Item))));
            return string.Join('|', rows.Append(("pair", parts[3] + parts[27])).Append(("company", parts.Sum()))
                .Select(row => $"{row.Item1},{2020 + i},{j},{row.Item2:0}"));
        });
        var bare = string.Join('|',
            text.Split('|').Where((row, n) => n == 0 || row.StartsWith("part", StringComparison.Ordinal)));
        var options = Incremental with { Sum = true };

        var reading = Read(text, options);
        Assert.Equal(Read(bare, options).Lines, reading.Lines);
        reading.Warns("'pair' is left out, because in every cell it is the sum of 'part 3', 'part 27'.");
    }

    [Theory]
    [InlineData("cover,", "a,{0}|b,{1}|,{3}|c,{2}")]
    [InlineData("cover,", "a,{0}|b,{1}|,{3}|c,{2}|,{2}|,{4}")]
    [InlineData("cover,", ",{0}|a,{1}|b,{2}")]
    [InlineData("ccy,cover,", "GBP,a,{0}|GBP,b,{1}|GBP,,{3}|GBP,c,{2}|GBP,,{4}")]
    [InlineData("claim,", "a{5},{0}|b{5},{1}|c{5},{2}|,{4}")]
    [InlineData("", "{0}|{1}|{2}|{4}")]
    [InlineData("", "{0}|{1}|{2}")]
    public void A_row_without_a_label_is_left_out_only_if_it_adds_up_others(string heading, string rows)
    {
        var text = Long($"{heading}AY,lag,paid", (i, j, x) =>
        {
            var (a, b) = (670 * x + 300 * i, 70 * x + 500 * j);
            string Row(int amount) => $"{2020 + i},{j},{amount}";
            return string.Format(
                null, rows, Row(a), Row(b), Row(1000 * x - a - b), Row(a + b), Row(1000 * x), $"-{i}-{j}");
        });

        var reading = Read(text, Cumulative with { Sum = true });
        Assert.Equal("50000 30000 10000|60000 40000 F|70000 F F", reading.Cells());
        Assert.Equal(rows.Contains("{3}") || rows.Contains("{4}"), reading.Warnings.Any(w => w.Contains("left out")));
    }

    [Theory]
    [InlineData("a,2020,30,45,50|,2021,35,70|,2022,55|b,2020,20,35,40|,2021,25,30|,2022,15"
        + "|,2020,50,80,90|,2021,60,100|,2022,70")]
    [InlineData("a,2020,30,45,50|b,2020,20,35,40|,2020,50,80,90|a,2021,35,70|b,2021,25,30|,2021,60,100"
        + "|a,2022,55|b,2022,15|,2022,70")]
    public void A_wide_subtotal_without_a_label_does_not_take_the_one_above(string rows)
    {
        var reading = Read($"cover,AY,1,2,3|{rows}", Cumulative with { Sum = true });
        Assert.Equal(Increments, reading.Cells());
        reading.Warns("unlabelled row 1 is left out, because in every cell it is the sum of 'a', 'b'.");
    }

    [Fact]
    public void Two_equal_payments_that_lack_a_label_both_count()
    {
        var text = Long("cover,AY,lag,paid", (i, j, x) => $"a,{2020 + i},{j},{x}") + "|,2022,0,500|,2022,0,500";
        var reading = Read(text, Incremental with { Sum = true });

        Assert.Equal("50 80 90|60 100 F|1070 F F", reading.Cells());
        Assert.Single(reading.Warnings, warning => warning.Contains("is not the sum of others"));
    }

    [Fact]
    public void A_total_net_of_recoveries_is_left_out_though_it_is_the_smaller() => Assert.Equal(["a", "b"], Read(
        Long("lob,AY,lag,paid",
            (i, j, x) => $"a,{2020 + i},{j},{x}|b,{2020 + i},{j},{-i - j}|c,{2020 + i},{j},{x - i - j}")).Names());

    [Fact]
    public void A_name_is_enough_only_for_the_total_of_one()
    {
        string File(string name) =>
            Long("lob,AY,lag,paid", (i, j, x) => $"a,{2020 + i},{j},{x}|{name},{2020 + i},{j},{x}");
        Assert.Equal(["a"], Read(File("Motor total")).Names());
        Assert.Equal(["a", "b"], Read(File("b")).Names());
    }

    [Theory]
    [InlineData("AY,Premium,1,2,3|2020,200,25%,40%,45%|2021,100,60%,100%,|2022,100,70%,,", "percent signs")]
    [InlineData("AY,Premium,1,2,3|2020,200,0.25,0.4,0.45|2021,100,0.6,1,|2022,100,0.7,,", "size beside the premiums")]
    [InlineData("Paid loss ratios|AY,Premium,1,2,3|2020,200,25,40,45|2021,100,60,100,|2022,100,70,,",
        "'Paid loss ratios' says")]
    [InlineData("Lag,2020,2021,2022|Premium,200,100,100|1,25%,60%,70%|2,40%,100%|3,45%", "percent signs")]
    public void Loss_ratios_are_refused_until_their_premium_is_named(string text, string sign)
    {
        Assert.Matches($"{sign}.*--exposure", Refusal(text));
        var reading = Read(text, Cumulative with { Exposure = "premium" });
        Assert.Equal([50, 30, 10, 60, 40, 70], reading.Triangles.Lines[0].Cells.Where(cell => cell.IsIncrement)
            .Select(cell => Math.Round(cell.amount, 9)));
        reading.Warns("and are multiplied by it");
    }

    [Theory]
    [InlineData("0.6%", "60", "mixes percentages with amounts")]
    [InlineData("2021,10000", "2021,", "Give origin 2021 the exposure")]
    public void Ratios_that_cannot_be_multiplied_are_refused(string from, string to, string cause) =>
        Assert.Contains(cause, Refusal(Percentages.Replace(from, to), Cumulative with { Exposure = "premium" }));

    [Theory]
    [InlineData(Amounts.Cumulative)]
    [InlineData(Amounts.Incremental)]
    public void Link_ratios_are_refused_but_amounts_in_millions_are_not(Amounts amounts)
    {
        const string Ratios = "|2020,1.85,1.21,1.04|2021,1.92,1.25|2022,1.78";
        foreach (var header in new[] { "AY,12-24,24-36,36-48", "AY,1-2,2-3,3-4", "AY,1,2,3" })
            Assert.Contains("link ratios", Refusal(header + Ratios, new(amounts)));
        var millions = amounts == Amounts.Cumulative ? "1.01,1.21,1.24|2021,0.92,1.25"
            : "1.85,1.21,0.44|2021,1.92,1.25";
        Assert.Single(Read($"AY,1,2,3|2020,{millions}|2022,1.78", new(amounts)).Lines);
    }
}
