using AutoBalance.Core;
using AutoBalance.Developments;
using AutoBalance.Files;
using AutoBalance.Models;

namespace AutoBalance.Valuations;

/// <summary>Aligns two valuations by line and origin, and has the core work out each origin's movement.</summary>
internal sealed class Movements
{
    private readonly PreviousValuation previous;
    private readonly ValuationFigures today;
    private readonly ValuationDate date;
    private readonly List<Message> warnings = [];

    /// <summary>The previous lines, by today's names. One that is gone keeps its own.</summary>
    private readonly Dictionary<string, CarriedLine> carried;

    public Movements(
        ValuationFile file, ValuationFigures today, Func<PlannedFit, FittedModel> fit, CancellationToken cancellation)
    {
        (previous, this.today, date) = (file.Previous!, today, ValuationDate.Of(today.Plan.Reading.Claims.Calendar)!);
        carried = Matched();
        var steps = new Reestimates(previous, carried, today.Plan, fit, cancellation);
        var (names, months) =
            (today.Lines.Select(line => line.Name).Union(carried.Keys).ToList(), date.Month - previous.Date.Month);

        var origins = names.SelectMany(name => Origins(name, steps, months)).ToList();
        var old = origins.FindAll(origin => origin.Steps is { Opening: not null, Closing: not null });
        var percentiles = new PaidPercentiles(
            previous, months,
            [
                .. old.Select(origin =>
                    (carried[origin.Line].Name, previous.Date.OriginAt(origin.Start), origin.Movement.ActualPaid)),
            ], cancellation);

        LineMovement Line(string name)
        {
            var (own, then) = (origins.FindAll(origin => origin.Line == name), carried.GetValueOrDefault(name)?.Name);
            return new(
                name,
                MovementModule.sum(own.Select(origin => origin.Movement)).Scored(percentiles.OfLine(then)),
                own.ConvertAll(origin =>
                    (
                        origin.Label,
                        origin.Movement.Scored(percentiles.OfOrigin(then, previous.Date.OriginAt(origin.Start))))));
        }

        Result = new(
            previous.Date.Words, months,
            MovementModule.sum(origins.Select(origin => origin.Movement)).Scored(percentiles.Total),
            names.ConvertAll(Line));
        Warnings =
        [
            .. warnings, .. OfUnit(file.Unit), .. steps.Warnings, .. OfMissingSteps(old, steps),
            .. percentiles.Warnings,
            .. months > 0 ? CarriedUnchanged() : [],
        ];
    }

    public ValuationMovement Result { get; }

    public IReadOnlyList<Message> Warnings { get; }

    /// <summary>Whether a setting names a period or an amount, and so is for one valuation's date.</summary>
    private static bool IsDated(Setting setting) => setting.Key switch
    {
        "drop" or "factor" or "exclude" or "level_of" => true,
        "earned" => setting.Place is not null && Takes.IsNumber(setting.Text, out var share) && share < 1,
        "select" when setting.Text.Split(':')[^1].Split('=') is [var origins, var estimate] =>
            !NamedPeriods.IsRelative(origins)
                || LineChoices.Parse(estimate).Techniques.Any(technique => technique.IsOwn),
        _ => false,
    };

    private static IEnumerable<Message> OfMissingSteps(List<Aligned> old, Reestimates steps)
    {
        static bool Lacks(OriginEstimate? step) => step is not { Ultimate: not double.NaN };
        var lines = old.Where(origin =>
            Lacks(origin.Steps.Experienced) || steps.Restated is not null && Lacks(origin.Steps.Restated));
        return lines.GroupBy(origin => origin.Line).Select(line => Warning(
            "movement-step-missing",
            $"The previous selections give no ultimate on today's claims for '{line.Key}' in "
            + $"{Figures.List(line.Select(origin => origin.Label))}. What cannot be told apart there is counted as "
            + $"experience.").About(line.Key, null));
    }

    private Dictionary<string, CarriedLine> Matched()
    {
        var names = today.Lines.Select(line => line.Name).ToList();

        // A file that names no line gives it the file's own name, which may change with each valuation.
        if ((names, previous.Lines) is ([var name], [var only]) && LineNames.Find(names, only.Name) is null)
        {
            warnings.Add(
                Warning("line-renamed", $"The previous valuation's one line, '{only.Name}', is taken to be '{name}'.")
                    .About(name, null));
            return new() { [name] = only };
        }

        var matched = new Dictionary<string, CarriedLine>();
        foreach (var line in previous.Lines.OrderByDescending(line => names.Contains(line.Name)))
            matched[LineNames.Find(names, line.Name) is { } found && !matched.ContainsKey(found) ? found : line.Name] =
                line;
        if (matched.Keys.Except(names).ToList() is [_, ..] gone)
        {
            warnings.Add(Warning(
                "line-dropped",
                $"The claims no longer have {Figures.Quoted(gone)}, whose ultimates are counted as dropped. If a line "
                + $"has only been renamed, give it its old name.").About(gone));
        }

        return matched;
    }

    private IEnumerable<Aligned> Origins(string name, Reestimates steps, int months)
    {
        var (then, now) = (carried.GetValueOrDefault(name), today.Lines.FirstOrDefault(line => line.Name == name));
        var opening =
            then?.Origins.ToDictionary(origin => previous.Date.StartOf(origin.Key), origin => origin.Value) ?? [];
        var closing = now?.Origins.ToDictionary(origin => date.StartOf(origin.Position)) ?? [];
        var earned = date.StartOf(date.Origins) == previous.Date.StartOf(previous.Date.Origins)
            ? today.Plan.Developed.Development.Earned
            : 1;
        foreach (var start in opening.Keys.Union(closing.Keys).Order())
        {
            var path = new MovementSteps(
                opening.GetValueOrDefault(start)?.Booked,
                steps.Restated?.GetValueOrDefault((name, start)),
                steps.Experienced.GetValueOrDefault((name, start)),
                closing.GetValueOrDefault(start)?.Booked,
                start == previous.Date.StartOf(previous.Date.Origins) ? Math.Max(0, earned - previous.Earned) : 0,
                months);
            var label = closing.ContainsKey(start)
                ? today.Fit.Model.Grid.Origins[date.OriginAt(start) - 1]
                : opening[start].Label;
            yield return new(name, start, label, path, MovementModule.ofOrigin(path, then?.Curve ?? now!.Curve));
        }
    }

    private IEnumerable<Message> OfUnit(string? unit)
    {
        if (unit is not null && previous.Unit is not null && unit != previous.Unit)
        {
            yield return Warning(
                "different-units",
                $"The previous valuation is in {previous.Unit}, and this one in {unit}. The movement does not convert "
                + $"amounts, so it holds only if those are the same.");
        }
    }

    private IEnumerable<Message> CarriedUnchanged() =>
        from setting in today.Plan.Settings.All
        where IsDated(setting)
            && previous.Settings.In(setting.Section, setting.Key).Any(old => old.Text == setting.Text)
        select Warning(
            "carried-forward",
            $"{setting.Name} has '{setting.Text}', as it had at {previous.Date.Words}. It names a period or an amount, "
            + $"so check that it still holds.").MendedBy([setting.Key]);

    /// <summary>One origin of one line in both valuations, known by its first month.</summary>
    private sealed record Aligned(string Line, int Start, string Label, MovementSteps Steps, Movement Movement);
}
