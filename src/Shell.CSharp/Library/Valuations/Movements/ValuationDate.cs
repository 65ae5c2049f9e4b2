using System.Text.Json;
using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reports;
using AutoBalance.Tables;

namespace AutoBalance.Valuations;

/// <summary>Where a valuation's origins and its date lie in time. Two valuations are aligned by these.</summary>
/// <param name="Timeline">The origins and developments.</param>
/// <param name="Origins">How many origins there are.</param>
/// <param name="Month">The first month after the valuation, counted as the timeline's are.</param>
/// <param name="IsFiscal">Whether the origins are fiscal years, whose months give only their order.</param>
/// <param name="Words">The date as a reader sees it.</param>
internal sealed record ValuationDate(Timeline Timeline, int Origins, int Month, bool IsFiscal, string Words)
{
    /// <summary>The first month of its last origin.</summary>
    public int LastStart => StartOf(Origins);

    /// <summary>Null if the origins are only numbered.</summary>
    public static ValuationDate? Of(Calendar calendar) => calendar is { Timeline: { } timeline, Grid: var grid }
        ? new(
            timeline, grid.Origins.Count, timeline.EndOf(grid.Valuation - 1), calendar.IsFiscal,
            Overview.Valuation(calendar))
        : null;

    public static ValuationDate Read(JsonElement saved)
    {
        var first = DateOnly.ParseExact(
            saved.Text("first_month"), "yyyy-MM", System.Globalization.CultureInfo.InvariantCulture);
        var start = 12 * first.Year + first.Month - 1;
        int Count(string key) => saved.Integer(key) is > 0 and var count ? count : throw new FormatException();
        return new(
            new(start, Count("origin_months"), Count("development_months"), saved.Integer("first_age_months")),
            Count("origins"), start + Count("months_to_valuation"), saved.GetProperty("fiscal").GetBoolean(),
            saved.Text("valued_at"));
    }

    /// <summary>The first month of an origin, counted from 1. It is the same origin's in every valuation.</summary>
    public int StartOf(int origin) => Timeline.StartOf(origin - 1);

    /// <summary>
    /// The position of the origin that starts in a month. It may lie before the first or after the last.
    /// </summary>
    public int OriginAt(int start) => (start - Timeline.Start) / Timeline.OriginMonths + 1;

    /// <summary>Whether another's origins are the same periods, although it may have earlier or later ones.</summary>
    public bool HasOriginsOf(ValuationDate other) =>
        (IsFiscal, Timeline.OriginMonths) == (other.IsFiscal, other.Timeline.OriginMonths)
        && (Timeline.Start - other.Timeline.Start) % Timeline.OriginMonths == 0;

    /// <summary>Whether another's developments end at the same ages.</summary>
    public bool HasAgesOf(ValuationDate other) =>
        (Timeline.DevelopmentMonths, Timeline.FirstAge) == (other.Timeline.DevelopmentMonths, other.Timeline.FirstAge);

    public Record ToJson() => new()
    {
        { "first_month", FormattableString.Invariant($"{Timeline.Start / 12:0000}-{Timeline.Start % 12 + 1:00}") },
        { "origins", Origins },
        { "origin_months", Timeline.OriginMonths },
        { "development_months", Timeline.DevelopmentMonths },
        { "first_age_months", Timeline.FirstAge },
        { "months_to_valuation", Month - Timeline.Start },
        { "fiscal", IsFiscal },
        { "valued_at", Words },
    };
}
