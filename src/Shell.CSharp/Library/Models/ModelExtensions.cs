using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance;

/// <summary>A model's exact moments and its balance.</summary>
public static class ModelExtensions
{
    /// <summary>Whether the model is auto-balanced, and if not, why.</summary>
    /// <param name="model">The model.</param>
    /// <param name="tolerance">A share is constant when max - min ≤ tolerance × max.</param>
    public static Verdict Check(this Model model, double tolerance = Core.Balance.DefaultTolerance) =>
        Core.Balance.check(tolerance, model);

    /// <summary>The nearest auto-balanced model with the same partitions and cell means, and what moved.</summary>
    /// <exception cref="InputException">The model has over 1,000 shares, or the search did not converge.</exception>
    public static Balancing Balance(this Model model) => Nearest.find(model).OrThrow();

    /// <summary>
    /// For each of the model's cells, its equivalence class, from 1 in each array; 0 for a fixed amount.
    /// </summary>
    public static IReadOnlyList<int> Classes(this Model model) => Core.Classes.ofCells(model);

    /// <summary>Every cell's exact moments, in the order of the model's cells.</summary>
    public static IEnumerable<CellMoments> Moments(this Model model) => Core.Moments.ofCells(model);

    /// <summary>One cell's exact moments.</summary>
    /// <exception cref="ArgumentException">The model has no such cell.</exception>
    public static CellMoments Moments(this Model model, Cell cell) => Core.Moments.ofCell(model, model.Find(cell));

    /// <summary>The covariance of two cells.</summary>
    /// <exception cref="ArgumentException">The model has no such cell.</exception>
    public static double Covariance(this Model model, Cell a, Cell b) =>
        Core.Moments.covariance(model, model.Find(a), model.Find(b));

    /// <summary>The correlation of two cells; null if either is a fixed amount.</summary>
    /// <exception cref="ArgumentException">The model has no such cell.</exception>
    public static double? Correlation(this Model model, Cell a, Cell b) =>
        Core.Moments.correlation(model, model.Find(a), model.Find(b));

    private static int Find(this Model model, Cell cell) => model.IndexOf(cell) is >= 0 and var index
        ? index
        : throw new ArgumentException($"The model has no cell ({cell.Origin}, {cell.Development}) in '{cell.Array}'.");
}
