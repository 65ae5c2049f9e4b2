using System.Globalization;

namespace AutoBalance.Benchmarks;

/// <summary>The time and memory in which a long list of payments becomes a fit.</summary>
internal sealed class ReadBenchmark : IBenchmark
{
    private const int Rows = 10_000_000;

    public string Name => "read";

    public void Run()
    {
        var path = Path.GetTempFileName();
        try
        {
            File.WriteAllLines(
                path, Payments().Take(Rows).Prepend("claim_id,lob,region,accident_date,payment_date,amount"));
            var run = Command.AutoBalance("fit", path, "--incremental", "--sum", "--grain", "year");
            Console.WriteLine($"{Rows:N0} payments in {new FileInfo(path).Length >> 20} MB (target 15 s and 300 MB): "
                + $"{run.Seconds:N1} s, {run.ProcessorSeconds:N1} s of processor time, {run.PeakMegabytes} MB");
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static IEnumerable<string> Payments()
    {
        string[] lines = ["Motor", "Home", "Liability"], regions = ["North", "South", "East", "West"];
        var random = new Random(1);
        for (var claim = 0; ; claim++)
        {
            var loss = new DateOnly(2014, 1, 1).AddDays(random.Next(3652));
            var paid = loss.AddDays((int)(-500 * Math.Log(1 - random.NextDouble())));
            if (paid.Year < 2024)
            {
                var amount = (random.Next(100, 500_000) / 100.0).ToString(CultureInfo.InvariantCulture);
                yield return $"C{claim},{lines[claim % 3]},{regions[claim % 4]},{loss:O},{paid:O},{amount}";
            }
        }
    }
}
