using AutoBalance.Core;
using AutoBalance.Reviews;

namespace AutoBalance;

/// <summary>Sets fitted models beside their claims.</summary>
public static class ModelReviewing
{
    /// <summary>
    /// What a reviewer needs to judge a fit; null if the model does not hold the claims that it was fitted to.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="options">Its method, seed and progress serve the fans, and it may lower their replicates.</param>
    /// <param name="cancellation">Stops the calculation.</param>
    /// <exception cref="InputException">An option is out of range, or does not suit the model.</exception>
    public static FitReview? Review(
        this Model model, ReserveOptions? options = null, CancellationToken cancellation = default)
    {
        var cells = Core.Review.cells(model);
        if (cells.Length == 0)
            return null;

        var (fans, replicates) = Fans.Draw(model, cells, options ?? new(), cancellation);
        return new() { Cells = cells, Fans = fans, Replicates = replicates };
    }
}

/// <summary>A fitted model beside its claims. Its lists run by array, then origin, then development.</summary>
public sealed class FitReview
{
    internal FitReview()
    {
    }

    /// <summary>Each past cell's increment, mean and standardised residual.</summary>
    public IReadOnlyList<ReviewedCell> Cells { get; internal init; } = [];

    /// <summary>
    /// Each origin's cumulative amount at each future cell. A very large model has its largest arrays'.
    /// </summary>
    public IReadOnlyList<FanPoint> Fans { get; internal init; } = [];

    /// <summary>How many replicates the fans' percentiles rest on.</summary>
    public int Replicates { get; internal init; }
}
