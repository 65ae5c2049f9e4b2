using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Simulations.Saving;

/// <summary>A run as a table with one row for each replicate and selected cell, whatever the file's format.</summary>
internal sealed class DrawTable
{
    public static readonly string[] LabelColumns =
        ["replicate", "array", "origin", "development", "calendar", "observed"];

    private readonly Simulation simulation;

    /// <exception cref="InputException">No cell is selected.</exception>
    public DrawTable(Simulation simulation, CellSelection cells, bool components)
    {
        this.simulation = simulation;
        Positions = cells.RequiredPositions(Model);
        Workers = simulation.NewWorkers();
        AmountColumns = [.. SavedRun.Columns(Model, components).Skip(LabelColumns.Length)];
        Record = new(
            simulation.Seed, simulation.ModelHash, Simulation.SamplerVersion,
            Product.Version, simulation.First, simulation.Count, cells,
            components, long.CreateSaturating((Int128)simulation.Count * Positions.Length));
    }

    public RunRecord Record { get; }

    public Model Model => simulation.Model;

    /// <summary>The selected cells, by their positions in the model.</summary>
    public int[] Positions { get; }

    public Workers Workers { get; }

    public string[] AmountColumns { get; }

    /// <summary>What a row holds in one of the <see cref="AmountColumns"/>.</summary>
    public static double Amount(Replicate replicate, int cell, int column) =>
        column == 0 ? replicate.Value(cell) : replicate.Part(cell, column - 1);

    /// <summary>The rows in order, so many at a time. A page may hold many replicates, or a part of one.</summary>
    public IEnumerable<Page> Pages(int rowsPerPage)
    {
        var page = new Page();
        foreach (var replicate in simulation.Replicates(Workers))
        {
            for (var done = 0; done < Positions.Length;)
            {
                var count = Math.Min(Positions.Length - done, rowsPerPage - page.Rows);
                page.Runs.Add(new Run(replicate, done, count));
                page.Rows += count;
                done += count;
                if (page.Rows == rowsPerPage)
                {
                    yield return page;
                    page = new Page();
                }
            }
        }

        if (page.Rows > 0)
            yield return page;
    }

    /// <summary>Consecutive rows of one replicate, as a range of <see cref="Positions"/>.</summary>
    public sealed record Run(Replicate Replicate, int Start, int Count);

    public sealed class Page
    {
        public List<Run> Runs { get; } = [];

        public int Rows { get; set; }
    }
}
