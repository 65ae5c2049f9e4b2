using AutoBalance.Core;
using AutoBalance.Simulations.Saving;

namespace AutoBalance;

/// <summary>Saves a run's draws, with one row for each replicate and cell.</summary>
public static class SavedRun
{
    /// <summary>
    /// Writes a <c>.csv</c> or <c>.parquet</c> file, whole or not at all. The run's record goes, as JSON, into a
    /// Parquet file's metadata, and beside a CSV file under its name followed by <c>.json</c>.
    /// </summary>
    /// <param name="simulation">The run.</param>
    /// <param name="path">The file.</param>
    /// <param name="cells">The cells to write.</param>
    /// <param name="components">Whether to add a column for each of the model's <c>ComponentNames</c>.</param>
    /// <exception cref="InputException">The path cannot be written to, or no cell is selected.</exception>
    public static RunRecord Save(
        this Simulation simulation, string path, CellSelection cells = CellSelection.All, bool components = false)
    {
        var paths = Paths(path);
        foreach (var output in paths)
            OutputFile.CheckWritable(output);

        var table = new DrawTable(simulation, cells, components);
        if (paths is [_, var beside])
        {
            OutputFile.Write(path, stream => CsvDraws.Write(table, stream), simulation.Cancellation);
            // An earlier run's record must not stay beside these draws, even if the new one cannot be written.
            File.Delete(beside);
            OutputFile.Write(beside, table.Record.WriteJson, simulation.Cancellation);
        }
        else
        {
            OutputFile.Write(path, stream => ParquetDraws.Write(table, stream), simulation.Cancellation);
        }

        return table.Record;
    }

    /// <summary>Writes the draws to a stream as CSV, in UTF-8.</summary>
    /// <exception cref="InputException">No cell is selected.</exception>
    public static RunRecord WriteCsv(
        this Simulation simulation, Stream stream, CellSelection cells = CellSelection.All, bool components = false)
    {
        var table = new DrawTable(simulation, cells, components);
        CsvDraws.Write(table, stream);
        return table.Record;
    }

    /// <summary>
    /// The columns, in order. A shock whose name is taken, such as <c>calendar</c>, gains <c>shock_</c> before it.
    /// </summary>
    internal static IReadOnlyList<string> Columns(Model model, bool components)
    {
        List<string> columns = [.. DrawTable.LabelColumns, "value"];
        foreach (var name in components ? model.ComponentNames : [])
        {
            var column = name;
            while (columns.Contains(column) || column != name && model.ShockNames.Contains(column))
                column = "shock_" + column;
            columns.Add(column);
        }

        return columns;
    }

    /// <summary>The files that <see cref="Save"/> writes for this path.</summary>
    /// <exception cref="InputException">The path ends in neither <c>.csv</c> nor <c>.parquet</c>.</exception>
    public static IReadOnlyList<string> Paths(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".csv" => [path, path + ".json"],
        ".parquet" => [path],
        _ => throw Refusal(
            "unknown-output-format", $"Draws are saved as CSV or Parquet. End the name in .csv or .parquet.", path),
    };
}
