using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>`balance` as a whole process, on ever more arrays that two shocks tie together.</summary>
internal sealed class BalanceBenchmark : IBenchmark
{
    public string Name => "balance";

    public void Run()
    {
        foreach (var arrays in new[] { 50, 200, 500 })
        {
            using var scratch = new Scratch();
            var (free, capped) = (Seconds(scratch, arrays, first: 5), Seconds(scratch, arrays, first: 10_000));
            Console.WriteLine($"| {arrays} | {free:F2} | {capped:F2} |");
        }
    }

    /// <summary>A large coefficient presses the first array's shares against their cap, which takes a search.</summary>
    private static double Seconds(Scratch scratch, int arrays, int first)
    {
        var lines = Enumerable.Range(0, arrays).ToList();
        string Shock(string partition, double cv, string pattern) =>
            $"  - {{ name: {partition}, partition: {partition}, cv: {cv}, coefficient: {{ "
            + $"L0: {{ level: {first}, by_development: [{pattern}] }}, "
            + $"{string.Join(", ", lines.Skip(1).Select(n => $"L{n}: 5"))} }} }}";

        var model = scratch.Write("model.yaml", string.Join('\n',
        [
            "power: 1.5", "origins: 6", "developments: 6", "arrays:",
            .. lines.Select(n => $"  - name: L{n}\n"
                + $"    mean: {{ level: {100 + n}, by_development: [1, 0.7, 0.49, 0.343, 0.2401, 0.16807] }}\n"
                + $"    cv: {{ level: {0.1 + n / 1000.0}, by_development: [1, 1.3, 1.6, 1.9, 2.2, 2.5] }}"),
            "shocks:", Shock("diagonal", 0.5, "1, 0, 0, 0, 0, 0"), Shock("row", 0.6, "0, 1, 1, 1, 1, 1"),
        ]));
        return Command.AutoBalance("balance", model, "--out", model + ".json").ProcessorSeconds;
    }
}
