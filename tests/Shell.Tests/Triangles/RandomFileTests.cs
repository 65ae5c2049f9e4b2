using static AutoBalance.Tests.Sample;

namespace AutoBalance.Tests;

/// <summary>Seeded random triangles, saved in random ways and then damaged.</summary>
public class RandomFileTests
{
    private static readonly string[] Junk = ["", "0", "-", "NA", "x", "2019", "1.5", "99", "2021Q1", "\""];

    [Fact]
    public void Every_way_to_save_a_triangle_gives_it_back()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var (rows, options, cells) = Draw(new Random(seed));
            Assert.Equal((seed, cells), (seed, Read(Text(rows), options).Cells()));
        }
    }

    [Fact]
    public void One_damaged_cell_is_refused_or_warned_of_or_changes_no_more_than_its_increments()
    {
        for (var seed = 0; seed < 600; seed++)
        {
            var random = new Random(seed);
            var (rows, options, cells) = Draw(random);
            var row = rows[random.Next(rows.Count)];
            row[random.Next(row.Length)] = Junk[random.Next(Junk.Length)];
            try
            {
                var reading = Read(Text(rows), options);
                var (before, after) = (cells.Split(' ', '|'), reading.Cells().Split(' ', '|'));
                var isLocal = before.Length == after.Length && before.Zip(after).Count(p => p.First != p.Second) <= 2;
                Assert.True(isLocal || reading.Warnings.Count > 0, $"Seed {seed}: {Text(rows)}");
            }
            catch (InputException e)
            {
                Assert.EndsWith("a.csv", e.Problems[0].File);
            }
        }
    }

    private static string Text(List<string[]> rows) => string.Join('|', rows.Select(row => string.Join(',', row)));

    private static (List<string[]> Rows, TriangleOptions Options, string Cells) Draw(Random random)
    {
        var (origins, perOrigin) = (random.Next(4, 8), Pick(1, 1, 2, 4));
        var valuation = (origins - 1) * perOrigin + random.Next(1, perOrigin + 1);
        var developments = random.Next(3 * perOrigin, valuation + 1);
        var increments = Enumerable.Range(0, origins).Select(i => Enumerable.Range(0, developments)
            .TakeWhile(j => i * perOrigin + j < valuation).Select(j => random.Next(500, 900) * 8 / (j + 1)).ToArray())
            .ToArray();
        var (options, months, scheme) = (Pick(Cumulative, Incremental), 12 / perOrigin, random.Next(4));

        List<string[]> rows;
        if (random.Next(2) == 0)
        {
            var cells = increments.SelectMany((row, i) => row.Select((_, j) => new[]
            {
                $"{2015 + i}", scheme == 3 ? $"{new DateTime(2015 + i, 1, 1).AddMonths((j + 1) * months).AddDays(-1):O}"
                    : Development(j), Amount(i, j),
            }));
            rows = [["origin", "development", "paid"], .. cells.OrderBy(_ => random.Next())];
        }
        else
        {
            var (future, lags) = (Pick("", "NA", "-", "0"), Enumerable.Range(0, developments));
            var body = increments.Select((row, i) =>
                lags.Select(j => j < row.Length ? Amount(i, j) : future).Prepend($"{2015 + i}").ToArray());
            rows = [["", .. lags.Select(Development)], .. Pick(body, body.Reverse())];
            if (random.Next(3) == 0)
                rows = [.. rows[0].Select((_, column) => rows.Select(row => row[column]).ToArray())];
        }

        return (rows, options, string.Join('|', increments.Select(row =>
            string.Join(' ', row.Select(x => $"{x}").Concat(Enumerable.Repeat("F", developments - row.Length))))));

        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        string Development(int j) => $"{(scheme < 2 ? j + scheme : (j + 1) * months)}";

        string Amount(int i, int j) => $"{(options == Cumulative ? increments[i][..(j + 1)].Sum() : increments[i][j])}";
    }
}
