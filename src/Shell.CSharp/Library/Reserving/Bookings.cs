using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Models;

namespace AutoBalance.Reserving;

/// <summary>A user's booked reserves, matched to a model's future cells.</summary>
internal sealed class Bookings
{
    /// <summary>A sample whose mean is off by more than this factor is too unstable to be centred by one.</summary>
    private const double MostBias = 2;

    private readonly Model model;
    private readonly double[] means;
    private readonly List<Match> matches = [];

    /// <exception cref="InputException">A reserve matches nothing, or overlaps another.</exception>
    public Bookings(Model model, double[] means, double[]? earned, IReadOnlyList<BookedReserve> reserves)
    {
        double[] OfEarned(double[] all) => earned is null ? all : [.. all.Zip(earned, (x, share) => x * share)];
        (this.model, this.means, Earned) = (model, OfEarned(means), earned);
        foreach (var reserve in reserves)
            matches.Add(Find(reserve));

        Lines = matches.GroupBy(match => match.Array, match => match.Booking).ToDictionary(
            line => model.ArrayNames[line.Key], line => new BookedLine(model, line.Key, this.means, [.. line]));
        Factors = matches.ConvertAll(Split);
        Scales = OfEarned(BookingModule.scales(model, Sets, Factors.Select(each => each.Factor)));
        FixedAmounts =
        [
            .. matches.Zip(Factors, (match, each) => new FixedAmount(match.Array, LastOrigin(match), each.Fixed))
                .Where(each => each.Amount != 0),
        ];
    }

    /// <summary>For each of the model's cells, its factor times its earned share.</summary>
    public double[] Scales { get; }

    /// <summary>What the factors leave of the booked reserves.</summary>
    public FixedAmount[] FixedAmounts { get; }

    /// <summary>Each cell's earned share; null if all is earned. A booking is of the earned claims alone.</summary>
    public double[]? Earned { get; }

    public IReadOnlyList<BookedFactor> Factors { get; }

    /// <summary>The lines that have any booking, by name.</summary>
    public IReadOnlyDictionary<string, BookedLine> Lines { get; }

    /// <summary>Each booked reserve's cells.</summary>
    public int[][] Sets => [.. matches.Select(match => match.Booking.Cells)];

    /// <summary>The future cells that no booking covers, and in which the model expects something.</summary>
    public IEnumerable<Cell> Unbooked => model.Layout.Future.Except(Sets.SelectMany(cells => cells))
        .Where(cell => means[cell] != 0).Select(model.Layout.Cell);

    /// <summary>
    /// Finds each booking's centring factor: the model's reserve over the sample's mean; or 1 if they are far apart.
    /// </summary>
    /// <param name="sampleMeans">The mean of each of the <see cref="Sets"/> in the sample, before its factor.</param>
    public BookedFactor[] Centre(IEnumerable<double> sampleMeans) =>
    [
        .. Factors.Zip(sampleMeans, (each, mean) =>
            each.ModelReserve / mean is > 1 / MostBias and < MostBias and var ratio
                ? each with { Centring = ratio }
                : each),
    ];

    private BookedFactor Split(Match match)
    {
        var line = model.ArrayNames[match.Array];
        var (factor, rest) = Lines[line].Split(match.Booking);
        return new()
        {
            Line = line,
            Origin = match.Label,
            ModelReserve = match.Booking.Modelled,
            Reserve = match.Booking.Booked,
            Factor = factor,
            Fixed = rest,
        };
    }

    /// <summary>The fixed amount of several origins goes to the last of them in which the line has claims.</summary>
    private int LastOrigin(Match match) => model.Layout.Of(match.Array).Where(cell => means[cell] != 0)
        .Select(model.Layout.Origin).LastOrDefault(match.Origins.Contains, match.Origins.Max());

    private Match Find(BookedReserve reserve)
    {
        InputException Refusal(string code, Wording wording, string? line = null, string? origin = null) =>
            InputException.Of(Error(code, wording).At(reserve.File, reserve.Row, null).About(line, origin));
        var (names, grid) = (model.ArrayNames, model.Grid);

        if (LineNames.Find(names, reserve.Line) is not { } line)
        {
            throw Refusal(
                "unknown-line", $"The model has no line '{reserve.Line}'. Name one of {Figures.Quoted(names)}.");
        }

        HashSet<int> origins = reserve.Origin is null
            ? [.. Enumerable.Range(1, grid.Origins.Count)]
            : [.. model.Calendar.FindOrigins(reserve.Origin)];
        if (origins.Count == 0)
        {
            throw Refusal(
                "unknown-origin",
                $"The model has no origin '{reserve.Origin}'. Name one from {grid.Origins[0]} to {grid.Origins[^1]}.",
                line);
        }

        var (name, array) = (BookingMessages.Name(line, reserve.Origin), names.ToList().IndexOf(line));
        if (matches.Find(match => match.Array == array && match.Origins.Overlaps(origins)) is { } other)
        {
            throw Refusal(
                "overlapping-bookings",
                $"The reserves of {name} and of {BookingMessages.Name(line, other.Label)} overlap. Book each line "
                + $"once: as a whole, or by origin.",
                line, reserve.Origin);
        }

        if (!double.IsFinite(reserve.Reserve))
        {
            throw Refusal(
                "no-booking-factor", $"The reserve of {name} is not a finite amount. Give one.", line, reserve.Origin);
        }

        var cells = Array.FindAll(model.Layout.FutureOf(array), cell => origins.Contains(model.Layout.Origin(cell)));
        return new(array, reserve.Origin, origins, Booking.Of(means, cells, reserve.Reserve));
    }

    /// <summary>A booked reserve's place in the model. Its array counts from 0, and its origins from 1.</summary>
    private sealed record Match(int Array, string? Label, HashSet<int> Origins, Booking Booking);
}
