using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.TriangleFiles.Layouts;

namespace AutoBalance.Cli;

/// <summary>Many replicates: simulated against exact moments.</summary>
internal sealed class SimulatedMomentsResults(Simulation run, CellSelection cells, SimulatedMoments moments) : IResults
{
    private static readonly string[] Headings = ["mean", "simulated", "z", "SD", "simulated", "z"];

    private static readonly string[] Columns =
        [.. CellColumns.Names, "mean", "variance", "simulated_mean", "simulated_variance", "mean_z", "variance_z"];

    private readonly Grid grid = run.Model.Grid;

    public void Show(Terminal terminal)
    {
        terminal.Table(
            ["array", "origin", "dev", .. Headings],
            moments.Cells.Select(cell => (string[])
                [cell.Cell.Array, grid.Origin(cell.Cell), grid.Development(cell.Cell), .. Rounded(cell.Moments)]),
            labels: 3);
        terminal.Line();
        terminal.Table(
            [$"sum of {cells.ToString().ToLowerInvariant()} cells", .. Headings],
            moments.Arrays.Append(new("total", moments.Total))
                .Select(sum => (string[])[sum.Name, .. Rounded(sum.Moments)]));
        terminal.Line();

        var scores = moments.Cells.Select(cell => cell.Moments.MeanZ).OfType<double>().ToList();
        terminal.Paragraph(
            $"Replicates {run.First} to {run.First - 1 + run.Count} of seed {run.Seed}. "
            + "z is the simulated mean or variance less the exact one, in standard errors. "
            + $"{scores.Count(z => Math.Abs(z) > 1.96)} of {scores.Count} cell means have |z| above 1.96; "
            + "on average 1 in 20 do.");
    }

    public object ToJson() => new
    {
        run.Seed,
        run.ModelHash,
        Simulation.SamplerVersion,
        FirstReplicate = run.First,
        Replicates = run.Count,
        moments.Total,
        Arrays = moments.Arrays.Select(array =>
            Keyed(["name", .. Columns[CellColumns.Names.Length..]], [array.Name, .. Values(array.Moments)])),
        Cells = moments.Cells.Select(cell => Keyed(Columns, Row(cell))),
    };

    public Tidy ToCsv() => new(Columns, moments.Cells.Select(Row));

    private static OrderedDictionary<string, object?> Keyed(string[] keys, object?[] values) =>
        new(keys.Zip(values, KeyValuePair.Create));

    private static object?[] Values(MomentComparison x) =>
        [x.Mean, x.Variance, x.SimulatedMean, x.SimulatedVariance, x.MeanZ, x.VarianceZ];

    private static string[] Rounded(MomentComparison x)
    {
        static string Score(double? z) => z is { } score ? Figures.Fixed(score, 1) : "-";
        var sd = Math.Sqrt(x.Variance);
        return
        [
            Figures.Amount(x.Mean), Figures.Amount(x.SimulatedMean, x.Mean), Score(x.MeanZ),
            Figures.Amount(sd), Figures.Amount(Math.Sqrt(x.SimulatedVariance), sd), Score(x.VarianceZ),
        ];
    }

    private object?[] Row(SimulatedCell cell) => [.. CellColumns.Of(grid, cell.Cell), .. Values(cell.Moments)];
}
