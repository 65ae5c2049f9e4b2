using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>Many replicates: simulated against exact moments.</summary>
internal sealed class SimulatedMomentsTables(Simulation run, CellSelection cells, SimulatedMoments moments)
{
    private IEnumerable<Entry[]> Cells => moments.Cells.Select(cell =>
        (Entry[])[.. CommonEntries.Place(run.Model.Grid, cell.Cell), .. Compare(cell.Moments)]);

    private IEnumerable<Entry[]> Arrays => moments.Arrays.Select(array => Sum(array.Name, array.Moments));

    public ResultTables All() => new(Blocks(), Json, () => Tidy.Of(Cells));

    private static Entry[] Compare(MomentComparison x) =>
    [
        Entry.Amount("mean", "mean", x.Mean),
        Entry.Data("variance", x.Variance),
        Entry.Amount("simulated_mean", "simulated", x.SimulatedMean, x.Mean),
        Entry.Data("simulated_variance", x.SimulatedVariance),
        Entry.Fixed("mean_z", "z", x.MeanZ, 1),
        Entry.Amount(null, "SD", Math.Sqrt(x.Variance)),
        Entry.Amount(null, "simulated", Math.Sqrt(x.SimulatedVariance), Math.Sqrt(x.Variance)),
        Entry.Fixed("variance_z", "z", x.VarianceZ, 1),
    ];

    private Entry[] Sum(string name, MomentComparison sum) =>
        [Entry.Label("name", $"sum of {Figures.Name(cells)} cells", name), .. Compare(sum)];

    private IEnumerable<IBlock> Blocks()
    {
        yield return new ResultTable("cells", "Each cell", Cells);
        yield return new ResultTable("arrays", "Each array’s sum", Arrays) { Foot = [Sum("total", moments.Total)] };

        foreach (var table in GivenTables.Shown(run.Given))
            yield return table;

        var scores = moments.Cells.Select(cell => cell.Moments.MeanZ).OfType<double>().ToList();
        var test = run.Given is not null && scores.Count == 0
            ? "The means and SDs are those given the data, and are not tested against the simulated ones."
            : "z is the simulated mean or variance less the exact one, in standard errors. "
                + $"{scores.Count(z => Math.Abs(z) > 1.96)} of {scores.Count} cell means have |z| above 1.96; "
                + "on average 1 in 20 do.";
        yield return new Prose($"Replicates {run.First} to {run.First - 1 + run.Count} of seed {run.Seed}. {test}");
    }

    private Record Json() => new()
    {
        { "seed", run.Seed },
        { "model_hash", run.ModelHash },
        { "sampler_version", Simulation.SamplerVersion },
        { "first_replicate", run.First },
        { "replicates", run.Count },
        { "total", Record.Of(Compare(moments.Total)) },
        { "arrays", Arrays.Select(Record.Of) },
        { "cells", Cells.Select(Record.Of) },
        GivenTables.Json(run.Given),
    };
}
