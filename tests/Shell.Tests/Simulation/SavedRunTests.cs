using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using AutoBalance.Files;
using AutoBalance.Simulations.Saving;

namespace AutoBalance.Tests;

public class SavedRunTests
{
    private static readonly string Awkward = SmallModel.Text(1.4)
        .Replace("home", "'Häuser, \"alt\"'").Replace("[2022,", "[2022 Q4,");

    [Fact]
    public void The_fast_writer_spells_what_the_plain_one_does()
    {
        // Enough rows for several pages, which end in the middle of a replicate.
        var run = ModelFile.Parse(Awkward.Replace("motor", "=motor")).Simulate(1200, seed: 1);
        var (model, grid) = (run.Model, run.Model.Grid);
        using var expected = new StringWriter();
        Csv.Write(
            expected,
            "replicate array origin development calendar observed value idiosyncratic inflation weather shock_calendar"
                .Split(),
            from replicate in run
            let parts = model.ComponentNames.Select(replicate.Component).ToList()
            from cell in model.Cells
            let calendar = cell.Origin + cell.Development - 1
            select (object?[])
            [
                replicate.Number, cell.Array, grid.Origins[cell.Origin - 1], cell.Development, calendar, calendar <= 4,
                replicate[cell], .. parts.Select(part => part[model.IndexOf(cell)]),
            ]);

        using var actual = new MemoryStream();
        run.WriteCsv(actual, components: true);
        Assert.Equal(expected.ToString(), Encoding.UTF8.GetString(actual.ToArray()));
    }

    [Fact]
    public void Numbers_are_spelt_as_the_framework_spells_them()
    {
        var random = new Random(1);
        double[] landmarks = [.. Enumerable.Range(-20, 75).SelectMany(k => new[] { Math.Pow(10, k), Math.Pow(2, k) })];
        var numbers = landmarks.SelectMany(x => new[] { x, Math.BitIncrement(x), Math.BitDecrement(x), 1.5 * x })
            .Concat(Enumerable.Range(0, 200_000).Select(_ => Math.Pow(10, 22 * random.NextDouble() - 6)))
            .Concat(Enumerable.Range(0, 50_000).Select(_ => Math.Round(1000 * random.NextDouble(), random.Next(8))))
            .Concat([double.Epsilon, double.MaxValue, 2.2250738585072014e-308]);

        var text = new byte[ShortestDecimal.Room];
        foreach (var number in numbers.Where(x => x > 0).SelectMany(x => new[] { x, -x }).Append(0))
        {
            var spelt = Encoding.UTF8.GetString(text, 0, ShortestDecimal.Write(number, text));
            Assert.Equal(number, double.Parse(spelt, CultureInfo.InvariantCulture));
            // Where two spellings are equally short and equally near, either may be chosen.
            Assert.Equal(number.ToString(CultureInfo.InvariantCulture)[..^1], spelt[..^1]);
        }
    }

    [Fact]
    public void A_CSV_file_has_its_record_beside_it()
    {
        using var scratch = new Scratch();
        var run = SmallModel.Of(2).Simulate(10, seed: 0).Shard(2, 2);
        run.Save(scratch["draws.csv"], CellSelection.Future);

        var record = JsonNode.Parse(File.ReadAllText(scratch["draws.csv.json"]))!;
        Assert.Equal(
            ["0", run.ModelHash, "1", "6", "5", "future", "30"],
            "seed model_hash sampler_version first_replicate replicates cells rows".Split()
                .Select(key => $"{record[key]}"));
        Assert.Equal(31, File.ReadLines(scratch["draws.csv"]).Count());
    }

    [Theory]
    [InlineData("draws.csv")]
    [InlineData("draws.parquet")]
    public void A_cancelled_run_keeps_the_earlier_file(string name)
    {
        using var scratch = new Scratch();
        using var stop = new CancellationTokenSource(200);
        var path = scratch.Write(name, "earlier");

        Assert.ThrowsAny<OperationCanceledException>(
            () => SmallModel.Of(1).Simulate(1L << 40, 1, stop.Token).Save(path));
        Assert.Equal([path], Directory.GetFiles(scratch.Folder));
        Assert.Equal("earlier", File.ReadAllText(path));
    }

    [FactNeeding(Need.R)]
    public void A_plain_read_csv_gives_the_right_types()
    {
        using var shell = new Shell();
        SmallModel.Of(1.4).Simulate(3, seed: 1).Save(shell.Scratch["draws.csv"]);
        Assert.Equal(
            "69 integer character integer integer integer logical numeric",
            shell.Execute("""Rscript -e 'x <- read.csv("draws.csv"); cat(nrow(x), sapply(x, class))'""").Exits(0).Out);
    }

    [FactNeeding(Need.DuckDb)]
    public void DuckDB_reads_the_same_table_from_Parquet_as_from_CSV()
    {
        using var shell = new Shell();
        var run = ModelFile.Parse(Awkward).Simulate(10_000, seed: 7);
        run.Save(shell.Scratch["draws.csv"], components: true);
        run.Save(shell.Scratch["draws.parquet"], components: true);
        run.Shard(1, 20_000).Save(shell.Scratch["empty.parquet"]);
        shell.Scratch.Write("read.js", """
            require("@duckdb/node-api").DuckDBInstance.create().then(db => db.connect()).then(async connection => {
              for (const query of [
                "SELECT count(*) FROM 'draws.parquet'",
                "SELECT count(*) FROM 'empty.parquet'",
                "SELECT count(DISTINCT row_group_id) FROM parquet_metadata('draws.parquet')",
                `SELECT count(*)
                 FROM (FROM read_csv('draws.csv', types = {origin: VARCHAR}) EXCEPT ALL FROM 'draws.parquet')`,
                "SELECT string_agg(column_type, ' ') FROM (DESCRIBE FROM 'draws.parquet')",
                "SELECT decode(value) FROM parquet_kv_metadata('draws.parquet') WHERE decode(key) = 'autobalance'",
              ]) console.log(String((await connection.runAndReadAll(query)).getRows()[0][0]).trim());
            });
            """);

        Assert.Equal(
            "230000\n0\n2\n0\nBIGINT VARCHAR VARCHAR INTEGER INTEGER BOOLEAN DOUBLE DOUBLE DOUBLE DOUBLE DOUBLE\n"
            + File.ReadAllText(shell.Scratch["draws.csv.json"]),
            shell.Execute("node read.js").Exits(0).Out);
    }
}
