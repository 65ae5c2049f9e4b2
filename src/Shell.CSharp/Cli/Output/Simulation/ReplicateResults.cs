using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Cli;

/// <summary>One replicate: its triangles, and each shock's realised share.</summary>
internal sealed class ReplicateResults(Simulation run, CellSelection cells, bool components) : IResults
{
    private readonly Model model = run.Model;
    private readonly IReadOnlyList<int> positions = cells.RequiredPositions(run.Model);
    private readonly Replicate replicate = run.Single();

    public void Show(Terminal terminal)
    {
        var view = new TriangleView(terminal, model.Grid);
        var amounts = Amounts(components);
        var shares = replicate.Shares(cells).Where(share => share.Average.HasValue).ToLookup(share => share.Array);
        terminal.Line($"Replicate {replicate.Number} of seed {run.Seed}. Cells to the right of | are the future.");
        foreach (var array in positions.GroupBy(position => model.Cells[position].Array))
        {
            foreach (var (name, values) in amounts)
            {
                var rows = model.Grid.Origins.Select(_ => new double?[model.Grid.Developments.Count]).ToArray();
                foreach (var position in array)
                    rows[model.Cells[position].Origin - 1][model.Cells[position].Development - 1] = values[position];
                terminal.Line();
                terminal.Line($"{array.Key}: {name}");
                view.Amounts(rows);
            }

            foreach (var share in shares[array.Key])
            {
                terminal.Line();
                terminal.Line(
                    $"{array.Key}: % of each cell from {share.Shock} "
                    + $"(average {Figures.Percent(share.Average!.Value, 2)}, "
                    + $"share of the mean {Figures.Percent(share.Expected!.Value, 2)})");
                view.HeatMap(share.Rows);
            }
        }
    }

    public object ToJson()
    {
        var amounts = Amounts(withComponents: true);
        return new
        {
            run.Seed,
            run.ModelHash,
            Simulation.SamplerVersion,
            Replicate = replicate.Number,
            Cells = positions.Select(position => new OrderedDictionary<string, object?>(
                CellColumns.Names.Zip(CellColumns.Of(model.Grid, model.Cells[position]), KeyValuePair.Create))
            {
                ["value"] = replicate.Values[position],
                ["components"] = amounts.Skip(1).ToDictionary(part => part.Name, part => part.Values[position]),
            }),
            Shares = replicate.Shares(cells),
        };
    }

    public Tidy ToCsv()
    {
        var amounts = Amounts(components);
        return new(
            SavedRun.Columns(model, components),
            positions.Select(position => (object?[])
            [
                replicate.Number,
                .. CellColumns.Of(model.Grid, model.Cells[position]),
                .. amounts.Select(column => column.Values[position]),
            ]));
    }

    private List<(string Name, IReadOnlyList<double> Values)> Amounts(bool withComponents) =>
    [
        ("value", replicate.Values),
        .. model.ComponentNames.Where(_ => withComponents).Select(name => (name, replicate.Component(name))),
    ];
}
