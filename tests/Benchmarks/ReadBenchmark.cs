using System.Globalization;
using AutoBalance.Files;
using AutoBalance.Tests;
using Parquet.Schema;

namespace AutoBalance.Benchmarks;

/// <summary>The time and memory in which a long list of payments becomes a fit.</summary>
internal sealed class ReadBenchmark : IBenchmark
{
    private const int Rows = 10_000_000;

    /// <summary>About what pyarrow puts in a row group.</summary>
    private const int GroupRows = 1_000_000;

    public string Name => "read";

    public void Run()
    {
        using var scratch = new Scratch();
        File.WriteAllLines(scratch["payments.csv"], Payments().Take(Rows)
            .Select(x => string.Create(
                CultureInfo.InvariantCulture, $"{x.Claim},{x.Line},{x.Region},{x.Loss:O},{x.Paid:O},{x.Amount}"))
            .Prepend("claim_id,lob,region,accident_date,payment_date,amount"));
        Time(scratch["payments.csv"], "10 s and 100 MB");

        ParquetColumn<Payment[]>[] columns =
        [
            Text("claim_id", x => x.Claim), Text("lob", x => x.Line), Text("region", x => x.Region),
            Column(new DataField<DateOnly>("accident_date"), x => x.Loss),
            Column(new DataField<DateOnly>("payment_date"), x => x.Paid),
            Column(new DataField<double>("amount"), x => x.Amount),
        ];
        using (var file = File.Create(scratch["payments.parquet"]))
            ParquetTable.Write(file, columns, Payments().Take(Rows).Chunk(GroupRows));
        Time(scratch["payments.parquet"], "15 s and 300 MB");
    }

    private static void Time(string path, string target)
    {
        var run = Command.AutoBalance("fit", path, "--incremental", "--sum", "--grain", "year");
        Console.WriteLine($"{Path.GetFileName(path)}, {Rows:N0} rows in {new FileInfo(path).Length >> 20} MB (target "
            + $"{target}): {run.Seconds:N1} s, {run.ProcessorSeconds:N1} s of processor time, "
            + $"{run.PeakMegabytes} MB");
    }

    private static ParquetColumn<Payment[]> Column<T>(DataField field, Func<Payment, T> value) where T : struct =>
        new(field, (group, page) => group.WriteAsync<T>(field, page.Select(value).ToArray().AsMemory()));

    private static ParquetColumn<Payment[]> Text(string name, Func<Payment, string> text) =>
        Column(new DataField<string>(name, nullable: false), payment => text(payment).AsMemory());

    private static IEnumerable<Payment> Payments()
    {
        string[] lines = ["Motor", "Home", "Liability"], regions = ["North", "South", "East", "West"];
        var random = new Random(1);
        for (var claim = 0; ; claim++)
        {
            var loss = new DateOnly(2014, 1, 1).AddDays(random.Next(3652));
            var paid = loss.AddDays((int)(-500 * Math.Log(1 - random.NextDouble())));
            if (paid.Year < 2024)
            {
                var amount = random.Next(100, 500_000) / 100.0;
                yield return new($"C{claim}", lines[claim % 3], regions[claim % 4], loss, paid, amount);
            }
        }
    }

    private sealed record Payment(
        string Claim, string Line, string Region, DateOnly Loss, DateOnly Paid, double Amount);
}
