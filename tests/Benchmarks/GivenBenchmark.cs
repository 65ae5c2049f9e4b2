using AutoBalance.Core;
using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>Reserves given observed cells: their speed, and whether their ranges hold over simulated pasts.</summary>
internal sealed class GivenBenchmark : IBenchmark
{
    private const int Pasts = 500;

    public string Name => "given";

    public void Run()
    {
        var folder = Directory.CreateTempSubdirectory("autobalance-");
        var paper = Repository.File("examples/models/data-set-3.yaml");
        var past = Path.Combine(folder.FullName, "past.csv");
        Examples.Load("data-set-3").Simulate(1, 1).Save(past, CellSelection.Observed);
        var run = Command.AutoBalance("reserve", paper, "--given", past, "--incremental", "-n", "10000", "--seed", "1");
        Console.WriteLine(
            $"data set 3, 10,000 replicates: {run.Seconds:F2} s, {run.ProcessorSeconds:F2} s of processor");
        folder.Delete(recursive: true);

        foreach (var lines in new[] { 10, 20, 40, 80 })
        {
            var model = Separate(lines);
            var amounts = Past(model.Simulate(1, 1).Single());
            var start = Environment.CpuUsage.TotalTime;
            _ = new ConditionalModel(model, amounts, [], default).Simulate(10_000, 1).Moments(CellSelection.Future);
            Console.WriteLine(
                $"{10 * lines} connected sets, 10,000 replicates: "
                + $"{(Environment.CpuUsage.TotalTime - start).TotalSeconds:F1} s of processor");
        }

        foreach (var (power, cv) in new[] { (1.5, 0.6), (1.5, 1.5), (1.9, 1.5), (2, 2), (3, 1) })
            Calibrate(power, cv);
    }

    private static double[] Past(Replicate truth) =>
        [.. truth.Values.Select((x, cell) => truth.Model.Layout.IsObserved(cell) ? x : double.NaN)];

    /// <summary>Each of a line's ten rows is a connected set.</summary>
    private static Model Separate(int lines)
    {
        var builder = new ModelBuilder(1.5, origins: 10, developments: 10);
        foreach (var line in Enumerable.Range(1, lines).Select(line => $"line-{line}"))
        {
            builder.AddArray(line, Surface.Constant(100), Surface.Constant(0.2));
            builder.AddShock($"row of {line}", Partition.Of(Pattern.Row), Surface.Constant(0.5), [line]);
        }

        return builder.Build();
    }

    /// <summary>The CVs are large, so that atoms and poles hold much of each posterior.</summary>
    private static void Calibrate(double power, double cv)
    {
        var model = ModelFile.Parse(FormattableString.Invariant($$"""
            { power: {{power}}, origins: 3, developments: 4, basis: total,
              arrays: [{ name: a, mean: 100, cv: {{cv}} }, { name: b, mean: 50 }],
              shocks: [{ name: year, partition: row, share: { a: 0.4, b: 0.3 } },
                       { name: prices, partition: diagonal, share: { a: 0.2, b: 0.15 } },
                       { name: own, partition: row, share: { b: 0.3 } }] }
            """));
        var (future, random) = (model.Layout.Future, new Random(1));
        var trials = model.Simulate(Pasts, 1).Select(truth =>
        {
            var given = new ConditionalModel(model, Past(truth), [], default, chainWork: 0);
            var outcome = future.Sum(cell => truth.Values[cell]);
            var draws = given.Simulate(512, truth.Number + 1).Select(x => future.Sum(cell => x.Values[cell])).ToList();

            // An outcome on an atom takes a random place in it.
            var (below, tied) = (draws.Count(x => x < outcome - 1e-6), draws.Count(x => Math.Abs(x - outcome) <= 1e-6));
            return (Mean: draws.Average(), Percentile: (below + random.NextDouble() * (tied + 1)) / (draws.Count + 1),
                HasWarned: given.Warnings.Count > 0);
        }).ToList();

        var prior = future.Sum(cell => Moments.mean(model, cell));
        var error = Math.Sqrt(trials.Sum(trial => Math.Pow(trial.Mean - prior, 2))) / Pasts;
        var trusted = trials.Where(trial => !trial.HasWarned).Select(trial => trial.Percentile).Order().ToList();
        var distance = trusted.Select((percentile, k) => Math.Abs(percentile - (k + 0.5) / trusted.Count)).Max();
        Console.WriteLine(
            $"p = {power}, CV {cv}, {Pasts} pasts: mean {trials.Average(trial => trial.Mean):F0} ± {error:F0} against "
            + $"{prior:F0}; {Pasts - trusted.Count} drew a warning; the others' KS distance is {distance:F3}, "
            + $"where 5% is {1.36 / Math.Sqrt(trusted.Count):F3}");
    }
}
