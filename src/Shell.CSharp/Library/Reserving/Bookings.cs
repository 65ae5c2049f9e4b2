using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Models;

namespace AutoBalance.Reserving;

/// <summary>A user's booked reserves, matched to a model's future cells.</summary>
internal sealed class Bookings
{
    /// <summary>A booking beyond this multiple of the model's reserve, or its reciprocal, gets a warning.</summary>
    private const double LargeFactor = 1.5;

    /// <summary>
    /// A sample's mean is normally within a few percent of the model's reserve. Centring it by more than this factor
    /// gets a warning.
    /// </summary>
    private const double LargeBias = 1.1;

    /// <summary>A sample whose mean is off by more than this factor is too unstable to be centred at all.</summary>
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

    /// <summary>Each cell's earned share; null if all is earned. A booking is of the earned claims alone.</summary>
    public double[]? Earned { get; }

    public IReadOnlyList<BookedFactor> Factors => [.. items.Select(item => item.Named)];

    public IEnumerable<Message> Warnings
    {
        get
        {
            if (Factors.Where(each => each.Factor is > LargeFactor or < 1 / LargeFactor).ToList() is [_, ..] large)
            {
                var named = large.Select(each => $"{Name(each.Line, each.Origin)} ({Figures.Fixed(each.Factor, 2)})");
                yield return About(large.Select(each => (each.Line, each.Origin)), Warning(
                    "booked-far-from-model",
                    $"The booked reserve is far from the model's, by a large factor, for {Figures.List(named)}. "
                    + $"Check the units. The model's CV may not suit so different a reserve."));
            }

            var (layout, isBooked) = (model.Layout, Factors.Select(each => each.Line).ToHashSet());
            var rest = items.Count == 0 ? [] : layout.Future.Except(Sets.SelectMany(cells => cells))
                .Where(cell => means[cell] != 0).Select(layout.Cell)
                .Select(cell => (cell.Array, isBooked.Contains(cell.Array) ? model.Grid.Origin(cell) : null))
                .Distinct().ToList();
            if (rest.Count > 0)
            {
                yield return About(rest, Warning(
                    "partly-booked", $"No reserve is booked for {Names(rest)}, so the model's own stands there."));
            }
        }
    }

    /// <summary>Each booked reserve's cells.</summary>
    public int[][] Sets => [.. items.Select(item => item.Booking.Cells)];

    /// <summary>
    /// Finds each booking's centring factor: the model's reserve over the sample's mean. With it, the sample's mean is
    /// the booked reserve.
    /// </summary>
    /// <param name="sampleMean">The mean of one of the <see cref="Sets"/> in the sample, before its factor.</param>
    /// <param name="yearEnd">The sample's horizon.</param>
    public (BookedFactor[] Factors, List<Message> Warnings) Centre(Func<int, double> sampleMean, int? yearEnd)
    {
        var ratios = Factors.Select((each, k) => (Booked: each, Value: each.ModelReserve / sampleMean(k))).ToList();
        static bool IsUsable(double ratio) => ratio is > 1 / MostBias and < MostBias;

        var (sample, warnings) = (yearEnd is null ? "sample's" : "one-year sample's", new List<Message>());
        var uncentred = ratios.Where(ratio => !IsUsable(ratio.Value) && ratio.Booked.Reserve != 0)
            .Select(ratio => (ratio.Booked.Line, ratio.Booked.Origin)).ToList();
        if (uncentred.Count > 0)
        {
            warnings.Add(About(uncentred, Warning(
                "sample-not-centred",
                $"The {sample} mean for {Names(uncentred)} is too far off to be centred on the booking.")));
        }

        BookedFactor[] factors =
            [.. ratios.Select(ratio => ratio.Booked with { Centring = IsUsable(ratio.Value) ? ratio.Value : 1 })];
        if (factors.Where(each => each.Centring is > LargeBias or < 1 / LargeBias).ToList() is [_, ..] large)
        {
            var named = large.Select(each => $"{Name(each.Line, each.Origin)} by {Figures.Fixed(each.Centring, 2)}");
            warnings.Add(About(large.Select(each => (each.Line, each.Origin)), Warning(
                "large-centring",
                $"The {sample} mean is far from the model's reserve, so centring it on what is booked also "
                + $"multiplies {Figures.List(named)}. The SD and the tail move as much.")));
        }

        return (factors, warnings);
    }

    private static string Name(string line, string? origin) =>
        origin is null ? $"'{line}'" : $"origin {origin} of '{line}'";

    private static string Names(IEnumerable<(string Line, string? Origin)> parts) =>
        Figures.List(parts.Select(part => Name(part.Line, part.Origin)));

    /// <summary>Says which line, and which origin, a warning is about, where it is about just one.</summary>
    private static Message About(IEnumerable<(string Line, string? Origin)> parts, Message warning) =>
        parts.ToList() is [var (line, origin)]
            ? warning.About(line, origin)
            : warning.About(parts.Select(part => part.Line));

    private (BookedFactor, Booking) Match(BookedReserve reserve)
    {
        InputException Refusal(string code, Wording wording, string? line = null, string? origin = null) =>
            InputException.Of(Error(code, wording).At(reserve.File, reserve.Row, null).About(line, origin));
        var (names, grid) = (model.ArrayNames, model.Grid);

        if (LineNames.Find(names, reserve.Line) is not { } line)
        {
            throw Refusal(
                "unknown-line", $"The model has no line '{reserve.Line}'. Name one of {Figures.Quoted(names)}.");
        }

        var origins = reserve.Origin is null
            ? [.. Enumerable.Range(0, grid.Origins.Count)]
            : model.Calendar.FindOrigins(reserve.Origin).Select(origin => origin - 1).ToList();
        if (origins.Count == 0)
        {
            throw Refusal(
                "unknown-origin",
                $"The model has no origin '{reserve.Origin}'. Name one from {grid.Origins[0]} to {grid.Origins[^1]}.",
                line);
        }

        var name = Name(line, reserve.Origin);
        var cells = model.Layout.FutureOf(names.ToList().IndexOf(line))
            .Where(cell => origins.Contains(model.Layout.Origin(cell) - 1));
        var booking = Booking.Of(means, [.. cells], reserve.Reserve);
        if (items.Find(item => item.Booking.Cells.Intersect(booking.Cells).Any()).Named is { } other)
        {
            throw Refusal(
                "overlapping-bookings",
                $"The reserves of {name} and of {Name(other.Line, other.Origin)} overlap. Book each line "
                + $"once: as a whole, or by origin.",
                line, reserve.Origin);
        }

        if (booking.Factor is not (>= 0 and < double.PositiveInfinity))
        {
            var mend = booking.Cells.Length == 0
                ? Wording.Of($"Fit with {Option("tail")} to give it future cells, or book the line as a whole.")
                : Wording.Of($"Check the sign, or book the line as a whole.");
            throw Refusal(
                "no-booking-factor",
                $"The model's reserve for {name} is {Figures.Amount(booking.Modelled)}, and no positive factor makes "
                + $"that {Words.amount(reserve.Reserve)}. {mend}",
                line, reserve.Origin);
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
