using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Models;

namespace AutoBalance.Reserving;

/// <summary>A user's booked reserves, matched to a model's future cells.</summary>
internal sealed class Bookings
{
    /// <summary>A sample whose mean is off by more than this factor is too unstable to be centred by one.</summary>
    private const double MostBias = 2;

    /// <summary>
    /// A booking within this share of its large claims' case reserves is those alone, but for rounding.
    /// </summary>
    private const double Rounding = 1e-9;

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

    /// <summary>The cells of the large claims in each booked reserve that has any. They are not scaled.</summary>
    public int[][] LargeClaims => [.. matches.Select(match => match.Large).Where(cells => cells.Length > 0)];

    /// <summary>The future cells that no booking covers, and in which the model expects something, by line.</summary>
    public IEnumerable<Cell> Unbooked => model.Layout.Future.Except(Sets.Concat(LargeClaims).SelectMany(cells => cells))
        .Where(cell => means[cell] != 0)
        .Select(cell => model.Grid.CellAt(model.ArrayNames[model.LineOf(cell)], model.Layout.PlaceOf(cell)));

    /// <summary>
    /// Finds each booking's centring factor: the model's reserve over the sample's mean; or 1 if they are far apart.
    /// </summary>
    /// <param name="sampleMeans">The mean of each of the <see cref="Sets"/> in the sample, before its factor.</param>
    public BookedFactor[] Centre(IEnumerable<double> sampleMeans) =>
    [
        .. Factors.Zip(sampleMeans, (each, mean) =>
            each.Scaled / mean is > 1 / MostBias and < MostBias and var ratio
                ? each with { Centring = ratio }
                : each),
    ];

    private BookedFactor Split(Match match)
    {
        var line = model.ArrayNames[match.Array];
        var (factor, rest) = Lines[line].Split(match.Booking);
        var large = match.Large.Sum(cell => means[cell]);
        return new()
        {
            Line = line,
            Origin = match.Label,
            ModelReserve = match.Booking.Modelled + large,
            Reserve = match.Reserve,
            LargeClaims = large,
            Scaled = match.Booking.Modelled,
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
        var (names, grid) = (model.Lines.Names, model.Grid);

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

        int[] Within(int[] cells) => Array.FindAll(cells, cell => origins.Contains(model.Layout.Origin(cell)));
        var large = Within(model.LargeClaimsOf(array));
        var rest = reserve.Reserve - large.Sum(cell => means[cell]);
        rest = Math.Abs(rest) < Rounding * Math.Abs(reserve.Reserve) ? 0 : rest;
        var booking = Booking.Of(means, Within(model.Layout.FutureOf(array)), rest);
        return new(array, reserve.Origin, origins, reserve.Reserve, large, booking);
    }

    /// <summary>
    /// A booked reserve's place in the model. Its array counts from 0, and its origins from 1. Its booking is of what
    /// the cells of its large claims leave.
    /// </summary>
    private sealed record Match(
        int Array, string? Label, HashSet<int> Origins, double Reserve, int[] Large, Booking Booking);
}
