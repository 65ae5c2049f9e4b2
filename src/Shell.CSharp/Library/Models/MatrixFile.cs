using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance;

/// <summary>Saves the dense matrices of cells by cells, as CSV with a header row and a column of names.</summary>
public static class MatrixFile
{
    /// <summary>The most cells that a matrix may have. One of this size takes 800 MB in R or NumPy.</summary>
    private const int MaxCells = 10_000;

    /// <summary>Saves the covariance of every pair of cells, whole or not at all.</summary>
    /// <exception cref="InputException">The model has over 10,000 cells.</exception>
    public static void SaveCovariance(this Model model, string path, CancellationToken cancellation = default) =>
        Save(model, path, (a, b) => Moments.covariance(model, a, b), cancellation);

    /// <summary>Saves the correlation of every pair of cells, whole or not at all. A fixed amount has none.</summary>
    /// <exception cref="InputException">The model has over 10,000 cells.</exception>
    public static void SaveCorrelation(this Model model, string path, CancellationToken cancellation = default) =>
        Save(model, path, (a, b) => Moments.correlation(model, a, b), cancellation);

    private static void Save(Model model, string path, Func<int, int, double?> entry, CancellationToken cancellation)
    {
        var count = model.Cells.Count;
        if (count > MaxCells)
        {
            throw Refusal(
                "matrix-too-large",
                $"A matrix of {count} cells would take {Figures.Fixed(8e-9 * count * count, 1)} GB of memory to read, "
                + $"and the limit is {MaxCells} cells. Use a smaller model, or the library for single pairs.", path);
        }

        var grid = model.Grid;
        var names = model.Cells.Select(cell => $"{cell.Array}:{grid.Origin(cell)}:{grid.Development(cell)}").ToList();
        var rows = names.Select((name, a) =>
        {
            cancellation.ThrowIfCancellationRequested();
            return Enumerable.Range(0, count).Select(b => (object?)entry(a, b)).Prepend(name);
        });
        OutputFile.WriteText(path, writer => Csv.Write(writer, names.Prepend("cell"), rows), cancellation);
    }
}
