using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Models;

namespace AutoBalance.Reserving;

/// <summary>A user's booked reserves, matched to a model's future cells.</summary>
internal sealed class Bookings
{
    /// <summary>Beyond this factor, or its reciprocal, the model's CV is hardly that of the booked reserve.</summary>
    private const double LargeFactor = 1.5;

    /// <summary>A steady sample's mean is within a few percent of the model's, and well within this factor.</summary>
    private const double LargeBias = 1.1;

    /// <summary>A sample's mean that is further than this factor from the model's says nothing of its centre.</summary>
    private const double MostBias = 2;

    private readonly Model model;
    private readonly double[] means;
    private readonly List<(BookedFactor Named, Booking Booking)> items = [];

    /// <exception cref="InputException">A reserve matches nothing, overlaps another, or has no factor.</exception>
    public Bookings(Model model, double[] means, double[]? earned, IReadOnlyList<BookedReserve> reserves)
    {
        double[] OfEarned(double[] all) => earned is null ? all : [.. all.Zip(earned, (x, share) => x * share)];
        (this.model, this.means, Earned) = (model, OfEarned(means), earned);
        foreach (var reserve in reserves)
            items.Add(Match(reserve));
        Scales = OfEarned(BookingModule.scales(model, Sets, items.Select(item => item.Booking.Factor)));
    }

    /// <summary>For each of the model's cells, its factor times its earned share.</summary>
    public double[] Scales { get; }

    /// <summary>Each cell's earned share, which is all that is booked; null if all is earned.</summary>
    public double[]? Earned { get; }

    public IReadOnlyList<BookedFactor> Factors => [.. items.Select(item => item.Named)];

    public IEnumerable<string> Warnings
    {
        get
        {
            var large = Factors.Where(each => each.Factor is > LargeFactor or < 1 / LargeFactor)
                .Select(each => $"{Name(each.Line, each.Origin)} ({Figures.Fixed(each.Factor, 2)})").ToList();
            if (large.Count > 0)
            {
                yield return "The booked reserve is far from the model's, by a large factor, for "
                    + $"{Figures.List(large)}. Check the units. The model's CV may not suit so different a reserve.";
            }

            var (layout, isBooked) = (model.Layout, Factors.Select(each => each.Line).ToHashSet());
            var rest = items.Count == 0 ? [] : layout.Future.Except(Sets.SelectMany(cells => cells))
                .Where(cell => means[cell] != 0).Select(layout.Cell)
                .Select(cell => Name(cell.Array, isBooked.Contains(cell.Array) ? model.Grid.Origin(cell) : null))
                .Distinct().ToList();
            if (rest.Count > 0)
                yield return $"No reserve is booked for {Figures.List(rest)}, so the model's own stands there.";
        }
    }

    /// <summary>Each booked reserve's cells.</summary>
    public int[][] Sets => [.. items.Select(item => item.Booking.Cells)];

    /// <summary>The factors under which a sample's means are the booked reserves.</summary>
    /// <param name="sampleMean">The mean of one of the <see cref="Sets"/> in the sample, before its factor.</param>
    /// <param name="yearEnd">The sample's horizon.</param>
    public (BookedFactor[] Factors, List<string> Warnings) Centre(Func<int, double> sampleMean, int? yearEnd)
    {
        var ratios = Factors.Select((each, k) => (Booked: each, Value: each.ModelReserve / sampleMean(k))).ToList();
        static bool IsUsable(double ratio) => ratio is > 1 / MostBias and < MostBias;

        var (sample, warnings) = (yearEnd is null ? "sample's" : "one-year sample's", new List<string>());
        var astray = ratios.Where(ratio => !IsUsable(ratio.Value) && ratio.Booked.Reserve != 0)
            .Select(ratio => Name(ratio.Booked.Line, ratio.Booked.Origin)).ToList();
        if (astray.Count > 0)
            warnings.Add($"The {sample} mean for {Figures.List(astray)} is too far off to be centred on the booking.");

        BookedFactor[] factors =
            [.. ratios.Select(ratio => ratio.Booked with { Centring = IsUsable(ratio.Value) ? ratio.Value : 1 })];
        var large = factors.Where(each => each.Centring is > LargeBias or < 1 / LargeBias)
            .Select(each => $"{Name(each.Line, each.Origin)} by {Figures.Fixed(each.Centring, 2)}").ToList();
        if (large.Count > 0)
        {
            warnings.Add($"The {sample} mean is far from the model's reserve, so centring it on what is booked also "
                + $"multiplies {Figures.List(large)}. The SD and the tail move as much.");
        }

        return (factors, warnings);
    }

    private static string Quoted(string line) => $"'{line}'";

    private static string Name(string line, string? origin) =>
        origin is null ? Quoted(line) : $"origin {origin} of {Quoted(line)}";

    private (BookedFactor, Booking) Match(BookedReserve reserve)
    {
        InputException Refusal(string message) => new(message, reserve.File, reserve.Row);
        var (names, grid) = (model.ArrayNames, model.Grid);

        if (LineNames.Find(names, reserve.Line) is not { } line)
        {
            throw Refusal(
                $"The model has no line {Quoted(reserve.Line)}. Name one of {Figures.List(names.Select(Quoted))}.");
        }

        var origins = reserve.Origin is null
            ? [.. Enumerable.Range(0, grid.Origins.Count)]
            : Calendar.Of(grid).FindOrigins(reserve.Origin).Select(origin => origin - 1).ToList();
        if (origins.Count == 0)
        {
            throw Refusal(
                $"The model has no origin '{reserve.Origin}'. Name one from {grid.Origins[0]} to {grid.Origins[^1]}.");
        }

        var name = Name(line, reserve.Origin);
        var cells = model.Layout.FutureOf(names.ToList().IndexOf(line))
            .Where(cell => origins.Contains(model.Layout.Origin(cell) - 1));
        var booking = Booking.Of(means, [.. cells], reserve.Reserve);
        if (items.Find(item => item.Booking.Cells.Intersect(booking.Cells).Any()).Named is { } other)
        {
            throw Refusal($"The reserves of {name} and of {Name(other.Line, other.Origin)} overlap. Book each line "
                + "once: as a whole, or by origin.");
        }

        if (booking.Factor is not (>= 0 and < double.PositiveInfinity))
        {
            throw Refusal(
                $"The model's reserve for {name} is {Figures.Amount(booking.Modelled)}, and no positive factor makes "
                + $"that {Words.amount(reserve.Reserve)}. " + (booking.Cells.Length == 0
                    ? "Fit with --tail to give it future cells, or book the line as a whole."
                    : "Check the sign, or book the line as a whole."));
        }

        var named = new BookedFactor
        {
            Line = line,
            Origin = reserve.Origin,
            ModelReserve = booking.Modelled,
            Reserve = booking.Booked,
            Factor = booking.Factor,
        };
        return (named, booking);
    }
}
