using AutoBalance.Core;
using AutoBalance.Core.Developments;
using AutoBalance.Models;
using Estimates = System.Collections.Generic.Dictionary<(string Line, int Start), AutoBalance.Core.OriginEstimate>;

namespace AutoBalance.Valuations;

/// <summary>
/// Applies the previous valuation's selections to today's claims: as they stood at its date, and as they stand now. If
/// it booked its model's own reserves, its selections are its fit's settings.
/// </summary>
internal sealed class Reestimates
{
    /// <summary>The options of a fit that name files, which the previous folder does not keep.</summary>
    private static readonly string[] FitFiles = ["priors", "benchmark", "inflation"];

    /// <summary>The options of <c>develop</c> whose meaning depends on the length of a development.</summary>
    private static readonly string[] OfDevelopments = ["drop", "factor", "factors", "tail"];

    private readonly PreviousValuation previous;
    private readonly Dictionary<string, CarriedLine> carried;
    private readonly Plan plan;
    private readonly Func<PlannedFit, FittedModel> fit;
    private readonly CancellationToken cancellation;
    private readonly ValuationDate today;

    public Reestimates(
        PreviousValuation previous, Dictionary<string, CarriedLine> carried, Plan plan,
        Func<PlannedFit, FittedModel> fit, CancellationToken cancellation)
    {
        (this.previous, this.carried, this.plan) = (previous, carried, plan);
        (this.fit, this.cancellation) = (fit, cancellation);
        var reading = previous.Develops ? plan.Developed.Reading : plan.Reading;
        today = ValuationDate.Of(reading.Claims.Calendar)!;
        Estimates On(Claims claims, double earned, bool isEarlier) =>
            previous.Develops ? Developed(claims, earned, isEarlier) : Fitted(claims, earned);

        // If less of the same origin is reserved for than before, that is a new assumption, and not experience.
        var least = today.LastStart == previous.Date.LastStart ? previous.Earned : 0;
        Experienced = On(reading.Claims, Math.Max(least, plan.Developed.Development.Earned), isEarlier: false);
        Restated = Earlier(reading) is { } earlier ? On(earlier, previous.Earned, isEarlier: true) : null;
    }

    /// <summary>
    /// By line, and by each origin's first month. Null if today's claims have no version at the previous date.
    /// </summary>
    public Estimates? Restated { get; }

    public Estimates Experienced { get; }

    public IEnumerable<Message> Warnings()
    {
        if (Restated is null)
        {
            yield return Warning(
                "no-restatement",
                $"Today's claims cannot be read as they stood at {previous.Date.Words}, so any restatement is counted "
                + $"as experience, and as payments of the period.");
        }

        if (!today.HasAgesOf(previous.Date)
            && previous.Settings.In(Settings.Develop).Any(each => OfDevelopments.Contains(each.Key)))
        {
            yield return Warning(
                "movement-across-grains",
                $"Today's developments end at other ages than those of {previous.Date.Words}. So the previous "
                + $"selections that name or count developments do not carry over, and their effect is in the "
                + $"experience. Keep one {Option("development_grain")} to avoid this.");
        }

        if (!previous.Develops
            && previous.Settings.All.Concat(plan.Settings.All).Any(each => FitFiles.Contains(each.Key)))
        {
            yield return Warning(
                "movement-by-todays-files",
                $"The previous fit is repeated with today's priors, benchmarks and price index. A change in those is "
                + $"counted as restated, and not as assumptions.");
        }
    }

    private static T? UnlessRefused<T>(Func<T> work) where T : class
    {
        try
        {
            return work();
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Today's version of the claims to the previous date, at its grain, of the lines that it had.</summary>
    private Claims? Earlier(TriangleReading reading)
    {
        var (then, last) = (previous.Date.Timeline, previous.Date.Timeline.EndedBefore(previous.Date.Month));
        var asOf = today.IsFiscal
            ? reading.Claims.Grid.Origins.ElementAtOrDefault(today.OriginAt(previous.Date.Month - 1) - 1)
            : then.LastDay(last).ToString("O");
        (Grain, Grain)? grains =
            today.HasAgesOf(previous.Date) ? null : ((Grain)then.OriginMonths, (Grain)then.DevelopmentMonths);
        var earlier = today.Month == previous.Date.Month && grains is null ? reading.Claims
            : asOf is null ? null
            : UnlessRefused(() => reading.AsOf!(asOf, grains));
        return earlier is not null && ValuationDate.Of(earlier.Calendar) is { } date
            && date.Month == previous.Date.Month && date.HasOriginsOf(previous.Date) && date.HasAgesOf(previous.Date)
            ? earlier.With([.. earlier.Lines.Where(line => carried.ContainsKey(line.Name))])
            : null;
    }

    private Estimates Developed(Claims claims, double earned, bool isEarlier)
    {
        var (grid, date) = (claims.Grid, ValuationDate.Of(claims.Calendar)!);
        var exposures = plan.Developed.Development.Claims.Lines.ToDictionary(line => line.Name, line => line.Exposure);
        static double At(IReadOnlyList<double> values, int origin) =>
            origin >= 1 && origin <= values.Count ? values[origin - 1] : double.NaN;

        // An origin that had not ended had only an estimate of its whole period's exposure, which is not restated.
        double Exposure(ClaimLine line, int origin)
        {
            var start = date.StartOf(origin);
            var saved =
                carried[line.Name].Origins.GetValueOrDefault(previous.Date.OriginAt(start))?.Exposure ?? double.NaN;
            var latest = At(exposures[line.Name], today.OriginAt(start));
            double[] preferred = !isEarlier ? [latest, saved]
                : claims.Calendar.Elapsed(origin) < 1 ? [saved, latest]
                : [At(line.Exposure, origin), latest, saved];
            return preferred.FirstOrDefault(double.IsFinite, double.NaN);
        }

        return (
            from line in claims.Lines
            let choices = carried.GetValueOrDefault(line.Name)?.Choices
            where choices is not null
            let moved = (date.HasAgesOf(previous.Date) ? choices : choices.WithoutDevelopments)
                .On(grid, previous.Date.OriginAt(date.StartOf(1)) - 1, earned)
            let exposed = line.WithExposure(grid.Origins.Select((_, i) => Exposure(line, i + 1)))
            from origin in new Develop(grid, exposed, moved).Line.Origins
            select ((line.Name, date.StartOf(origin.Origin)), BookedLines.Estimate(origin))).ToDictionary();
    }

    private Estimates Fitted(Claims claims, double earned)
    {
        var settings = previous.Settings.In(Settings.Fit).Where(each => !FitFiles.Contains(each.Key))
            .Concat(plan.Settings.In(Settings.Fit).Where(each => FitFiles.Contains(each.Key)));
        var names = claims.Lines.Select(line => line.Name).ToList();
        bool IsHere(string? line) => line is null || LineNames.Find(names, line) is not null;

        FittedModel Fit()
        {
            var options = Planner.FitOptionsOf(new([.. settings], Develops: false));
            options = options with
            {
                Tails = [.. options.Tails.Where(tail => IsHere(tail.Line))],
                Benchmarks = [.. options.Benchmarks.Where(benchmark => IsHere(benchmark.Line))],
                Exclude =
                [
                    .. options.Exclude.Where(each =>
                        IsHere(each.Line) && UnlessRefused(() => each.ApplyTo(claims)) is not null),
                ],
                Earned = earned < 1 ? Earned.OfShare(earned) : null,
                IsCompared = false,
            };
            return fit(PlannedFit.Of(options, claims, cancellation));
        }

        var date = ValuationDate.Of(claims.Calendar)!;
        return names.Count > 0 && UnlessRefused(Fit) is { } fitted
            ? BookedLines.Estimates(fitted, claims.Develop())
                .ToDictionary(each => (each.Key.Line, date.StartOf(each.Key.Origin)), each => each.Value)
            : [];
    }
}
