using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reserving;

/// <summary>Warnings and caveats of booked reserves. Only what is material to its line draws a warning.</summary>
internal static class BookingMessages
{
    /// <summary>A booking beyond this multiple of the model's reserve, or its reciprocal, gets a warning.</summary>
    private const double LargeFactor = 1.5;

    /// <summary>Two estimates of a whole line seldom differ by this factor, unless their units do.</summary>
    private const double UnitFactor = 10;

    /// <summary>
    /// A sample's mean is normally within a few percent of the model's reserve. Centring it by more than this factor
    /// gets a warning.
    /// </summary>
    private const double LargeBias = 1.1;

    public static string Name(string line, string? origin) =>
        origin is null ? $"'{line}'" : $"origin {origin} of '{line}'";

    public static IEnumerable<Message> Warnings(Bookings booked, Grid grid)
    {
        var lines = booked.Factors.ToLookup(each => each.Line);
        if (lines.SelectMany(line => Far(line, booked.Lines[line.Key])).ToList() is [_, ..] far)
        {
            var named = far.Select(each =>
                $"{Name(each.Line, each.Origin)} ({Figures.Fixed(each.Ratio, Math.Abs(each.Ratio) < 0.1 ? 4 : 2)})");
            var units = booked.Lines.Values.Any(line => line.Ratio is > UnitFactor or > 0 and < 1 / UnitFactor)
                ? Wording.Of($" Check the units.")
                : Wording.None;
            yield return About(far.Select(each => (each.Line, each.Origin)), Warning(
                "booked-far-from-model",
                $"The booked reserve is far from the model's, by a large factor, for {Figures.List(named)}.{units} "
                + $"The model's CV may not suit so different a reserve."));
        }

        var below = booked.Factors.Where(each => each is { LargeClaims: > 0, Fixed: < 0 }).ToList();
        if (below.ConvertAll(each => (each.Line, each.Origin)) is [_, ..] names)
        {
            yield return About(names, Warning(
                "booked-below-large-claims",
                $"Less is booked for {Names(names)} than the case reserves of the large claims alone, so the other "
                + $"claims get a negative amount with no risk. Book a reserve that includes the large claims."));
        }

        var riskless = lines
            .Where(line => booked.Lines[line.Key].IsMaterial(line.Except(below).Sum(each => Math.Abs(each.Fixed))))
            .ToList();
        if (riskless.Count > 0)
        {
            var named = riskless.Select(line => $"'{line.Key}' ({Figures.Amount(line.Sum(each => each.Fixed))})");
            var parts = riskless.SelectMany(line => line).Where(each => each.Fixed != 0);
            yield return About(parts.Select(each => (each.Line, each.Origin)), Warning(
                "large-fixed-amounts",
                $"A material part of what is booked for {Figures.List(named)} is carried as fixed amounts. They have "
                + $"no risk, so the range is too narrow. Fit with {Option("tail", command: "fit")} if old origins "
                + $"are still open, or book each line as a whole."));
        }

        var rest = (lines.Count > 0 ? booked.Unbooked : [])
            .Select(cell => (cell.Array, lines.Contains(cell.Array) ? grid.Origin(cell) : null)).Distinct().ToList();
        if (rest.Count > 0)
        {
            yield return About(rest, Warning(
                "partly-booked", $"No reserve is booked for {Names(rest)}, so the model's own stands there."));
        }
    }

    /// <summary>Warns where a sample's mean was far from the model's reserve, before it was centred.</summary>
    /// <param name="booked">The bookings.</param>
    /// <param name="centred">Each booking with its centring factor.</param>
    /// <param name="sampleMeans">Each one's mean in the sample, before any factor.</param>
    /// <param name="yearEnd">The sample's horizon.</param>
    public static IEnumerable<Message> OfCentring(
        Bookings booked, BookedFactor[] centred, double[] sampleMeans, int? yearEnd)
    {
        bool IsMaterial(BookedFactor each, double amount) => booked.Lines[each.Line].IsMaterial(each.Factor * amount);

        var sample = yearEnd is null ? "sample's" : "one-year sample's";
        var shifted = centred.Where((each, k) => IsMaterial(each, each.Scaled - each.Centring * sampleMeans[k]))
            .Select(each => (each.Line, each.Origin)).ToList();
        if (shifted.Count > 0)
        {
            yield return About(shifted, Warning(
                "sample-not-centred",
                $"The {sample} mean for {Names(shifted)} is too far off to be centred on the booking by a factor, so "
                + $"it is only shifted there. Do not trust its SD or its tail."));
        }

        var large = centred.Where(x => x.Centring is > LargeBias or < 1 / LargeBias && IsMaterial(x, x.Scaled))
            .ToList();
        if (large.Count > 0)
        {
            var named = large.Select(each => $"{Name(each.Line, each.Origin)} by {Figures.Fixed(each.Centring, 2)}");
            yield return About(large.Select(each => (each.Line, each.Origin)), Warning(
                "large-centring",
                $"The {sample} mean is far from the model's reserve, so centring it on what is booked also "
                + $"multiplies {Figures.List(named)}. The SD and the tail move as much."));
        }
    }

    public static IEnumerable<Message> Caveats(Bookings booked)
    {
        if (booked.Factors.Count > 0)
        {
            yield return Caveat(
                "scaled-to-booked",
                $"Amounts are scaled to the booked reserves, as undiscounted means, with the model's CVs.");
        }

        if (booked.LargeClaims.Length > 0)
        {
            yield return Caveat(
                "booked-include-large-claims",
                $"The booked reserves are taken to include the large claims, which stay at their case reserves.");
        }

        if (booked.Factors.Where(each => each.Fixed != 0).ToList() is [_, ..] parts)
        {
            var names = parts.ConvertAll(each => (each.Line, each.Origin));
            yield return About(names, Caveat(
                "fixed-booked-amounts",
                $"The model cannot be scaled to what is booked for {Names(names)}. So "
                + $"{Figures.Amount(parts.Sum(each => each.Fixed))} is carried as a fixed amount, which has no risk "
                + $"and is paid in the first period after the valuation."));
        }
    }

    /// <summary>
    /// What to name of a line: its origins that are far from the model by a material amount; or the line itself, if it
    /// is far as a whole and no one origin is the cause.
    /// </summary>
    private static List<(string Line, string? Origin, double Ratio)> Far(
        IGrouping<string, BookedFactor> bookings, BookedLine line)
    {
        static bool IsFar(double ratio) => ratio is > LargeFactor or < 1 / LargeFactor;

        // A booking beyond the largest factor is mostly a fixed amount, which has its own warning.
        var origins = bookings
            .Where(each => each.ModelReserve != 0 && line.IsMaterial(each.Reserve - each.ModelReserve))
            .Select(each => (each.Line, each.Origin, Ratio: each.Reserve / each.ModelReserve))
            .Where(each => IsFar(each.Ratio) && each.Ratio <= line.LargestFactor).ToList();
        return origins.Count != 1 && line.Ratio is { } ratio && IsFar(ratio) ? [(bookings.Key, null, ratio)] : origins;
    }

    private static string Names(IEnumerable<(string Line, string? Origin)> parts) =>
        Figures.List(parts.Select(part => Name(part.Line, part.Origin)));

    /// <summary>Says which line, and which origin, a message is about, where it is about just one.</summary>
    private static Message About(IEnumerable<(string Line, string? Origin)> parts, Message message) =>
        parts.ToList() is [var (line, origin)]
            ? message.About(line, origin)
            : message.About(parts.Select(part => part.Line));
}
