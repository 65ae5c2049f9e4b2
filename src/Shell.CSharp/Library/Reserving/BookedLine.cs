using AutoBalance.Core;

namespace AutoBalance.Reserving;

/// <summary>One line's booked reserve beside the model's: the measure by which its bookings are judged.</summary>
internal sealed class BookedLine
{
    /// <summary>
    /// An origin's factor is at most this multiple of its line's, or of 1 if that is larger. An origin that has nearly
    /// run off has a tiny mean and a huge CV, and scaling it further would let its noise rule the line.
    /// </summary>
    private const double MostFactor = 10;

    /// <summary>A line whose reserve is below this share of all its claims, past and future, has run off.</summary>
    private const double RunOffShare = 1e-4;

    /// <summary>An amount above this share of its line's reserve is material, as is usual in an audit.</summary>
    private const double MaterialShare = 0.05;

    private readonly double size;

    /// <param name="model">The model.</param>
    /// <param name="array">The line's position in it.</param>
    /// <param name="means">The mean of each of the model's cells.</param>
    /// <param name="bookings">The line's bookings.</param>
    public BookedLine(Model model, int array, double[] means, IReadOnlyList<Booking> bookings)
    {
        var modelled = model.Layout.FutureOf(array).Sum(cell => means[cell]);
        var unbooked = modelled - bookings.Sum(booking => booking.Modelled);
        var negligible = RunOffShare * model.Layout.Of(array).Sum(cell => Math.Abs(means[cell]));
        Ratio = Math.Abs(modelled) > negligible ? (unbooked + bookings.Sum(each => each.Booked)) / modelled : null;
        size = Math.Max(
            negligible, Math.Abs(unbooked) + bookings.Sum(x => Math.Max(Math.Abs(x.Booked), Math.Abs(x.Modelled))));
    }

    /// <summary>The line's reserve as booked, over the model's; null if the model has run it off.</summary>
    public double? Ratio { get; }

    /// <summary>The largest factor that any of its bookings is given.</summary>
    public double LargestFactor => MostFactor * Math.Max(1, Ratio ?? 1);

    public bool IsMaterial(double amount) => Math.Abs(amount) > MaterialShare * size;

    /// <summary>
    /// Splits a booking so that booked = factor × the model's reserve + fixed. The factor is the ratio of the two, held
    /// between 0 and the largest, so that a small change in what is booked makes a small change in the risk.
    /// </summary>
    public (double Factor, double Fixed) Split(Booking booking)
    {
        var factor = booking.Modelled == 0 ? 1 : Math.Max(0, Math.Min(booking.Factor, LargestFactor));
        return (factor, factor == booking.Factor ? 0 : booking.Booked - factor * booking.Modelled);
    }
}
