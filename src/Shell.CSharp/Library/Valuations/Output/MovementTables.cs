using AutoBalance.Core;
using AutoBalance.Results;
using AutoBalance.Tables;

namespace AutoBalance.Valuations;

/// <summary>The movement as tables: whole for programs and workbooks, and in three topics for people.</summary>
internal sealed class MovementTables(ValuationMovement movement, double scale)
{
    /// <summary>Where the entries of actual against expected begin, and then those of the discounted reserve.</summary>
    private const int Actuals = 7, Discounted = 13;

    /// <summary>Every figure, by line.</summary>
    public ResultTable Lines() =>
        new("movement", $"The movement since {movement.Since}", LineRows(..)) { Foot = [TotalRow(..)] };

    /// <summary>Every figure, by line and origin.</summary>
    public ResultTable Origins() => new("movement_by_origin", "The movement by origin",
        from line in movement.Lines
        from row in OriginRows(line, ..)
        select (Entry[])[CommonEntries.Line(line.Name), .. row]);

    /// <summary>
    /// The change in the ultimate, actual against expected, and the discounted reserve, each by line.
    /// </summary>
    public IEnumerable<ResultTable> Topics() => Topics(LineRows, TotalRow);

    /// <summary>The first two of those for one line's origins; none if the line is new.</summary>
    public IEnumerable<ResultTable> Topics(string name) => movement.Lines
        .Where(line => line.Name == name && line.Total.OpeningUltimate != 0)
        .SelectMany(line =>
            Topics(part => OriginRows(line, part), part => [Origin("total"), .. Entries(line.Total, scale)[part]])
                .Take(2));

    public static Entry[] Entries(Movement each, double scale = 0) =>
    [
        Entry.Amount("opening_ultimate", "opening ultimate", each.OpeningUltimate, scale),
        Entry.Amount("restated", "restated data", each.Restated, scale),
        Entry.Amount("experience", "experience", each.Experience, scale),
        Entry.Amount("assumptions", "assumptions", each.Assumptions, scale),
        Entry.Amount("new_origins", "new origins", each.NewOrigins, scale),
        Entry.Amount("dropped_origins", "dropped origins", each.DroppedOrigins, scale),
        Entry.Amount("closing_ultimate", "closing ultimate", each.ClosingUltimate, scale),
        Entry.Amount("expected_paid", "expected paid", each.ExpectedPaid, scale),
        Entry.Amount("actual_paid", "actual paid", each.ActualPaid, scale),
        Entry.Amount("forecast_paid", "model’s forecast", each.ForecastPaid, scale),
        Entry.Percent("paid_percentile", "its percentile", each.PaidPercentile),
        Entry.Amount("expected_incurred", "expected incurred", each.ExpectedIncurred, scale),
        Entry.Amount("actual_incurred", "actual incurred", each.ActualIncurred, scale),
        Entry.Amount("opening_reserve", "opening reserve", each.OpeningReserve, scale),
        Entry.Amount("unwind", "unwind", each.Unwind, scale),
        Entry.Amount("paid", "less paid", each.Paid, scale),
        Entry.Amount("new_claims", "new claims", each.NewClaims, scale),
        Entry.Amount("estimate_change", "change in estimate", each.EstimateChange, scale),
        Entry.Amount("rate_change", "change in rates", each.RateChange, scale),
        Entry.Amount("scope_change", "change in scope", each.ScopeChange, scale),
        Entry.Amount("closing_reserve", "closing reserve", each.ClosingReserve, scale),
    ];

    private static Entry Origin(string label) => Entry.Label("origin", "origin", label);

    private IEnumerable<ResultTable> Topics(Func<Range, IEnumerable<Entry[]>> rows, Func<Range, Entry[]> total)
    {
        ResultTable Topic(string name, string title, Range part, string remark) =>
            new(name, title, rows(part))
            {
                Foot = [total(part)],
                Caption = $"{title}, since {movement.Since}:",
                Remark = remark,
            };

        yield return Topic(
            "ultimate_movement", "The change in the ultimate", ..Actuals,
            "Restated data and experience are by the previous selections. Assumptions are today’s selections less "
            + "those. What an old origin has newly earned counts as new.");
        yield return Topic(
            "actual_against_expected", "Actual against expected", Actuals..Discounted,
            "These are of the old origins. What was expected follows the previous booked reserves. The percentile is "
            + "of the actual payments in the previous model’s own forecast: below 5% or above 95% is a surprise.");
        yield return Topic(
            "reserve_movement", "The best estimate, rolled forward", Discounted..,
            "New claims are those earned in the period, paid or not. The change in estimate is of the older claims, "
            + "with any change in excess inflation. Both are at the previous rates. The scope changes when older "
            + "origins or lines come or go.");
    }

    private IEnumerable<Entry[]> LineRows(Range part) =>
        movement.Lines.Select(line => (Entry[])[CommonEntries.Line(line.Name), .. Entries(line.Total, scale)[part]]);

    private Entry[] TotalRow(Range part) => [CommonEntries.Line("total"), .. Entries(movement.Total, scale)[part]];

    private IEnumerable<Entry[]> OriginRows(LineMovement line, Range part) =>
        line.Origins.Select(each => (Entry[])[Origin(each.Origin), .. Entries(each.Movement, scale)[part]]);
}
