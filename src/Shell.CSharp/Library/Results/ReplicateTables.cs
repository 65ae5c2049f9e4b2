using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>One replicate: its triangles, and each shock's realised share.</summary>
internal sealed class ReplicateTables(Simulation run, CellSelection cells, bool components)
{
    private readonly Model model = run.Model;
    private readonly IReadOnlyList<int> positions = cells.RequiredPositions(run.Model);
    private readonly Replicate replicate = run.Single();

    public ResultTables All() => new(Blocks(), Json, Csv);

    private IEnumerable<IBlock> Blocks()
    {
        var (grid, amounts) = (model.Grid, Amounts(components));
        var shares = replicate.Shares(cells).Where(share => share.Average.HasValue).ToLookup(share => share.Array);
        yield return new Prose(
            $"Replicate {replicate.Number} of seed {run.Seed}. Cells to the right of | are the future.");
        foreach (var array in positions.GroupBy(position => model.Cells[position].Array))
        {
            foreach (var (name, values) in amounts)
            {
                var rows = grid.Origins.Select(_ => new double?[grid.Developments.Count]).ToArray();
                foreach (var position in array)
                    rows[model.Cells[position].Origin - 1][model.Cells[position].Development - 1] = values[position];
                yield return new TriangleBlock($"{array.Key}: {name}", grid, rows);
            }

            foreach (var share in shares[array.Key])
            {
                var title = $"{array.Key}: % of each cell from {share.Shock} "
                    + $"(average {Figures.Percent(share.Average!.Value, 2)}, "
                    + $"share of the mean {Figures.Percent(share.Expected!.Value, 2)})";
                yield return new TriangleBlock(title, grid, share.Rows, IsHeatMap: true);
            }
        }

        foreach (var table in GivenTables.Shown(run.Given))
            yield return table;
    }

    private Record Json()
    {
        var parts = Amounts(withComponents: true)[1..];
        Record Cell(int position) => new()
        {
            CommonEntries.Place(model.Grid, model.Cells[position]),
            { "value", replicate.Values[position] },
            { "components", Record.Of(model.ComponentNames, parts.Select(part => part.Values[position])) },
        };

        return new()
        {
            { "seed", run.Seed },
            { "model_hash", run.ModelHash },
            { "sampler_version", Simulation.SamplerVersion },
            { "replicate", replicate.Number },
            { "cells", positions.Select(Cell) },
            { "shares", replicate.Shares(cells).Select(Json) },
            GivenTables.Json(run.Given),
        };
    }

    private static Record Json(RealisedShare share) => new()
    {
        { "array", share.Array },
        { "shock", share.Shock },
        { "rows", share.Rows },
        { "average", share.Average },
        { "expected", share.Expected },
    };

    private Tidy Csv()
    {
        var amounts = Amounts(components);
        return new(
            SavedRun.Columns(model, components),
            positions.Select(position => (object?[])
            [
                replicate.Number,
                .. CommonEntries.Place(model.Grid, model.Cells[position]).Select(entry => entry.Value),
                .. amounts.Select(column => column.Values[position]),
            ]));
    }

    private List<(string Name, IReadOnlyList<double> Values)> Amounts(bool withComponents) =>
    [
        ("value", replicate.Values),
        .. model.ComponentNames.Where(_ => withComponents).Select(name => (name, replicate.Component(name))),
    ];
}
