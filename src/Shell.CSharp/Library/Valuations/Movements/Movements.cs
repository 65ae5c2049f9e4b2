using AutoBalance.Core;
using AutoBalance.Models;

namespace AutoBalance.Valuations;

/// <summary>One origin of one line in both valuations. It is known by its first month, which never changes.</summary>
internal sealed record AlignedOrigin(string Line, int Start, string Label, MovementSteps Steps, Movement Movement)
{
    public bool IsOld => Steps is { Opening: not null, Closing: not null };
}

/// <summary>Aligns two valuations by line and origin, and has the core work out each origin's movement.</summary>
internal sealed class Movements
{
    private readonly PreviousValuation previous;
    private readonly ValuationFigures today;
    private readonly ValuationDate date;
    private readonly Reestimates steps;

    /// <summary>The previous lines, by today's names. One that is gone keeps its own.</summary>
    private readonly Dictionary<string, CarriedLine> carried;

    public Movements(
        ValuationFile file, ValuationFigures today, Func<PlannedFit, FittedModel> fit, CancellationToken cancellation)
    {
        (previous, this.today, date) = (file.Previous!, today, ValuationDate.Of(today.Plan.Reading.Claims.Calendar)!);
        List<string> names = [.. today.Lines.Select(line => line.Name)];
        carried = Matched(names, previous.Lines);
        steps = new(previous, carried, today.Plan, fit, cancellation);

        var origins = names.Union(carried.Keys).SelectMany(Origins).ToList();
        var old = origins.FindAll(origin => origin.IsOld);
        var percentiles = new PaidPercentiles(previous, carried, old, Months, cancellation);
        LineMovement Line(IGrouping<string, AlignedOrigin> line) => new(
            line.Key,
            Sum(line).Scored(percentiles.Of(line.Key)),
            [.. line.Select(each => (each.Label, each.Movement.Scored(percentiles.Of(line.Key, each.Start))))]);

        var lines = origins.GroupBy(origin => origin.Line).Select(Line);
        Result = new(previous.Date.Words, Months, Sum(origins).Scored(percentiles.Of()), [.. lines]);
        Warnings =
        [
            .. MovementWarnings.OfLines(names, carried), .. MovementWarnings.OfUnits(previous.Unit, file.Unit),
            .. steps.Warnings(), .. MovementWarnings.OfSteps(old, steps.Restated is not null), .. percentiles.Warnings,
            .. Months > 0 ? MovementWarnings.OfUnchanged(previous, today.Plan.Settings, date) : [],
        ];
    }

    public ValuationMovement Result { get; }

    public IReadOnlyList<Message> Warnings { get; }

    private int Months => date.Month - previous.Date.Month;

    private static Movement Sum(IEnumerable<AlignedOrigin> origins) =>
        MovementModule.sum(origins.Select(origin => origin.Movement));

    private static Dictionary<string, CarriedLine> Matched(List<string> names, IReadOnlyList<CarriedLine> lines)
    {
        // A file that names no line gives it the file's own name, which may change with each valuation.
        if ((names, lines) is ([var name], [var only]))
            return new() { [name] = only };

        var matched = new Dictionary<string, CarriedLine>();
        foreach (var line in lines.OrderByDescending(line => names.Contains(line.Name)))
        {
            if (LineNames.Find(names, line.Name) is not { } found || !matched.TryAdd(found, line))
                matched[line.Name] = line;
        }

        return matched;
    }

    private IEnumerable<AlignedOrigin> Origins(string name)
    {
        var (then, now) = (carried.GetValueOrDefault(name), today.Lines.FirstOrDefault(line => line.Name == name));
        var opening = then?.Origins.ToDictionary(each => previous.Date.StartOf(each.Key), each => each.Value) ?? [];
        var closing = now?.Origins.ToDictionary(each => date.StartOf(each.Position)) ?? [];
        var earned = date.LastStart == previous.Date.LastStart ? today.Plan.Developed.Development.Earned : 1;
        foreach (var start in opening.Keys.Union(closing.Keys).Order())
        {
            var path = new MovementSteps(
                opening.GetValueOrDefault(start)?.Booked,
                steps.Restated?.GetValueOrDefault((name, start)),
                steps.Experienced.GetValueOrDefault((name, start)),
                closing.GetValueOrDefault(start)?.Booked,
                hadBegun: start < previous.Date.Month,
                newlyEarned: start == previous.Date.LastStart ? Math.Max(0, earned - previous.Earned) : 0,
                Months);
            var label = closing.TryGetValue(start, out var origin)
                ? today.Fit.Model.Grid.Origins[origin.Position - 1]
                : opening[start].Label;
            yield return new(name, start, label, path, MovementModule.ofOrigin(path, then?.Curve ?? now!.Curve));
        }
    }
}
