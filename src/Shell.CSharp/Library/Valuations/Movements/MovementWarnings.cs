using AutoBalance.Core;
using AutoBalance.Developments;
using AutoBalance.Files;
using AutoBalance.Models;

namespace AutoBalance.Valuations;

/// <summary>Where two valuations do not match, and where they match more than they should.</summary>
internal static class MovementWarnings
{
    public static IEnumerable<Message> OfLines(List<string> names, Dictionary<string, CarriedLine> carried)
    {
        foreach (var name in names.Where(carried.ContainsKey))
        {
            if (carried[name].Name is var old && LineNames.Find([name], old) is null)
            {
                yield return Warning(
                    "line-renamed", $"The previous valuation's one line, '{old}', is taken to be '{name}'.");
            }
        }

        if (names.Except(carried.Keys).ToList() is [_, ..] added)
        {
            yield return Warning(
                "line-added",
                $"The previous valuation did not have {Figures.Quoted(added)}, so all the origins there count as new.")
                .About(added);
        }

        if (carried.Keys.Except(names).ToList() is [_, ..] gone)
        {
            yield return Warning(
                "line-dropped",
                $"The claims no longer have {Figures.Quoted(gone)}, whose ultimates are counted as dropped. If a line "
                + $"has only been renamed, give it its old name.").About(gone);
        }
    }

    public static IEnumerable<Message> OfUnits(string? then, string? now)
    {
        if (then is not null && now is not null && then != now)
        {
            yield return Warning(
                "different-units",
                $"The previous valuation is in {then}, and this one in {now}. The movement does not convert amounts, "
                + $"so it holds only if those are the same.");
        }
    }

    public static IEnumerable<Message> OfSteps(IEnumerable<AlignedOrigin> old, bool isRestated)
    {
        static bool Lacks(OriginEstimate? step) => step is not { Ultimate: not double.NaN };
        return
            from origin in old
            where Lacks(origin.Steps.Experienced) || isRestated && Lacks(origin.Steps.Restated)
            group origin.Label by origin.Line into line
            select Warning(
                "movement-step-missing",
                $"The previous selections give no ultimate on today's claims for '{line.Key}' in {Figures.List(line)}. "
                + $"What cannot be told apart there is counted as experience.").About(line.Key, null);
    }

    public static IEnumerable<Message> OfUnchanged(PreviousValuation previous, Settings today, ValuationDate date)
    {
        // A tail factor runs from the oldest origin's age, which stays the same only if old origins drop out.
        var hasAged = date.Month - date.StartOf(1) != previous.Date.Month - previous.Date.StartOf(1);
        string? Doubt(Setting setting) => IsDated(setting) ? "It names a period or an amount"
            : hasAged && setting.Key is "tail_factor" or "incurred_tail_factor" ? "The tail now starts at another age"
            : null;
        return
            from setting in today.All
            where previous.Settings.In(setting.Section, setting.Key).Any(old => old.Text == setting.Text)
            where Doubt(setting) is not null
            select Warning(
                "carried-forward",
                $"{setting.Name} has '{setting.Text}', unchanged since {previous.Date.Words}. {Doubt(setting)}, so "
                + $"check that it still holds.").MendedBy([setting.Key]);
    }

    /// <summary>Whether a setting names a period or an amount, and so is for one valuation's date.</summary>
    private static bool IsDated(Setting setting) => setting.Key switch
    {
        "drop" or "factor" or "exclude" or "level_of" => true,
        "earned" => setting.Place is not null && Takes.IsNumber(setting.Text, out var share) && share < 1,
        "select" when setting.Text.Split(':')[^1].Split('=') is [var origins, var estimate] =>
            !NamedPeriods.IsRelative(origins) || LineChoices.Parse(estimate).Techniques.Any(each => each.IsOwn),
        _ => false,
    };
}
