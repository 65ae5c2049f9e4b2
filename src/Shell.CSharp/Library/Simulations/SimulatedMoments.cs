using AutoBalance.Core;

namespace AutoBalance;

/// <summary>An amount's simulated mean and variance, beside the exact ones.</summary>
/// <param name="Mean">The exact mean.</param>
/// <param name="Variance">The exact variance.</param>
/// <param name="SimulatedMean">The sample mean.</param>
/// <param name="SimulatedVariance">The unbiased sample variance.</param>
/// <param name="MeanZ">How many standard errors the sample mean lies above the exact one; null if it is fixed.</param>
/// <param name="VarianceZ">The same for the variance, with its standard error from the exact fourth cumulant.</param>
public readonly record struct MomentComparison(
    double Mean, double Variance, double SimulatedMean, double SimulatedVariance, double? MeanZ, double? VarianceZ);

/// <summary>The moments of one cell.</summary>
/// <param name="Cell">The cell.</param>
/// <param name="Moments">Its simulated and exact moments.</param>
public sealed record SimulatedCell(Cell Cell, MomentComparison Moments);

/// <summary>The moments of the sum of one array's selected cells.</summary>
/// <param name="Name">The array's name.</param>
/// <param name="Moments">The sum's simulated and exact moments.</param>
public sealed record SimulatedArray(string Name, MomentComparison Moments);

/// <summary>A run's moments. The variances of the sums show whether the covariances are right.</summary>
/// <param name="Cells">Each selected cell.</param>
/// <param name="Arrays">Each array's sum over its selected cells.</param>
/// <param name="Total">The sum of all selected cells.</param>
public sealed record SimulatedMoments(
    IReadOnlyList<SimulatedCell> Cells, IReadOnlyList<SimulatedArray> Arrays, MomentComparison Total);
