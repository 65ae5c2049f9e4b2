using AutoBalance.Files;
using AutoBalance.Results;
using AutoBalance.Tables;

namespace AutoBalance.Valuations;

/// <summary>The range of what a valuation books, its capital and its margin, and the same in each scenario.</summary>
internal sealed class RiskTables(Valuation valuation, double scale)
{
    private readonly ValuationFigures figures = valuation.Base;
    private readonly List<ValuationFigures> all = [valuation.Base, .. valuation.Scenarios];
    private readonly double topLevel = valuation.Base.Options.Levels.Max();

    private string Basis => (figures.Ultimate.IsDiscounted ? "discounted" : "undiscounted")
        + (figures.Ultimate.IsStressed ? ", with excess inflation" : "");

    /// <summary>
    /// The figures that a board wants first, each with what it means. One that repeats has no heading.
    /// </summary>
    public IEnumerable<(Entry Figure, string Meaning)> Headlines()
    {
        var isAsBooked = figures.Ultimate is { IsDiscounted: false, IsStressed: false };
        yield return (Amount("booked_reserve", "Booked reserve", figures.BookedReserve), "undiscounted");
        yield return (Amount("best_estimate", isAsBooked ? null : "Best estimate", figures.BestEstimate), Basis);
        if (figures.Options.CostOfCapital is { } rate)
        {
            var level = Entry.Percent("confidence_level", "Confidence level", figures.ConfidenceLevel);
            var margin = Amount("risk_margin", "Risk margin", figures.RiskMargin);
            yield return (margin, $"at a {Figures.Level(rate)} cost of capital");
            yield return (level, "of best estimate plus margin");
        }

        yield return (TopVar(figures.Ultimate.Total), "to ultimate");
        yield return (Amount("capital", "Capital", figures.Capital), "99.5% over one year");
        if (figures.Ultimate.LevelOf is { Amount: var amount, Probability.Value: var probability })
        {
            yield return (
                Entry.Percent("level_of", "Confidence level", probability), $"of {Figures.Amount(amount, scale)}");
        }
    }

    /// <summary>Each line alone, and what holding them together saves.</summary>
    public ResultTable Range()
    {
        Entry[] Row(ReserveFigures toEnd, ReserveFigures inYear, double? margin) =>
        [
            CommonEntries.Line(toEnd.Name),
            Amount("best_estimate", "best estimate", inYear.Opening),
            Amount("sd", "SD", toEnd.Sd.Value),
            .. toEnd.Levels.DistinctBy(at => at.Level)
                .Select(at => Amount($"var_{Figures.Plain(at.Level)}", $"VaR {Figures.Level(at.Level)}", at.Var.Value)),
            Amount("capital", "capital", ValuationFigures.CapitalOf(inYear)),
            Amount("risk_margin", margin is null ? null : "risk margin", margin),
        ];

        var lines = figures.Ultimate.Arrays
            .Zip(figures.ByLine.Arrays, (toEnd, inYear) => Row(toEnd, inYear, toEnd.RiskMargin)).ToList();
        var total = Row(figures.Ultimate.Total, figures.ByLine.Total, figures.RiskMargin);
        var saving = total.Select((entry, k) => entry.Key switch
        {
            "array" => CommonEntries.Line("diversification"),
            "best_estimate" or "risk_margin" => entry with { Value = null, Display = "" },
            _ => entry with { Value = (double)entry.Value! - lines.Sum(line => (double)line[k].Value!) },
        });
        return new("risk", "Its range and capital", lines)
        {
            Foot = lines.Count > 1 ? [[.. saving], total] : [total],
            MainFoot = ^1,
            Caption = $"Its range to ultimate, and its capital at 99.5% over one year ({Basis}):",
            Remark = $"The figures are {Basis}. SD and VaR are to ultimate. "
                + "Capital is the one-year 99.5% VaR less the best estimate.",
        };
    }

    /// <summary>The base and each scenario, in total or for one line. There is no table without scenarios.</summary>
    public ResultTable[] Scenarios(string? line = null)
    {
        var changes =
            from scenario in valuation.Scenarios
            where line is null
            let keys = scenario.Plan.Settings.Shown(figures.Plan.Settings).Select(each => $"{each.Key}: {each.Value}")
            select $"‘{scenario.Name}’ has {string.Join(", ", keys.DefaultIfEmpty("no change"))}.";
        var table = new ResultTable("scenarios", "Scenarios", Rows(line))
        {
            Caption = "Scenarios:",
            Remark = string.Join(' ', changes),
        };
        return all.Count > 1 ? [table] : [];
    }

    /// <summary>Those tables of every line as one; null without scenarios.</summary>
    public ResultTable? ScenariosByLine(bool withTotals)
    {
        var names = all.SelectMany(each => each.Lines, (_, line) => (string?)line.Name).Distinct();
        var rows = (withTotals ? names.Prepend(null) : names)
            .SelectMany(Rows, (line, row) => (Entry[])[CommonEntries.Line(line ?? "total"), .. row]);
        return all.Count > 1 ? new("scenarios_by_line", "Scenarios", rows) : null;
    }

    private Entry Amount(string key, string? heading, double? amount) => Entry.Amount(key, heading, amount, scale);

    /// <summary>At the base's highest level, which a scenario with levels of its own may lack.</summary>
    private Entry TopVar(ReserveFigures sum) => Amount(
        "var", $"VaR {Figures.Level(topLevel)}",
        sum.Levels.Where(at => at.Level == topLevel).Select(at => (double?)at.Var.Value).FirstOrDefault());

    private IEnumerable<Entry[]> Rows(string? line)
    {
        ReserveFigures? Of(Reserve reserve) =>
            line is null ? reserve.Total : reserve.Arrays.FirstOrDefault(array => array.Name == line);
        var margins = all.Exists(each => each.RiskMargin is not null) ? "risk margin" : null;
        return
            from each in all
            let inYear = Of(each.ByLine)
            where inYear is not null
            let toEnd = Of(each.Ultimate)!
            let booked = each.Lines.Where(one => one.Name == (line ?? one.Name)).Sum(one => one.Reserve)
            select new[]
            {
                Entry.Label("scenario", "scenario", each.Name ?? Plan.BaseName),
                Amount("reserve", "booked reserve", booked),
                Amount("best_estimate", "best estimate", inYear.Opening),
                Amount("change", "its change", inYear.Opening - Of(figures.ByLine)?.Opening),
                TopVar(toEnd),
                Amount("capital", "capital", ValuationFigures.CapitalOf(inYear)),
                Amount("risk_margin", margins, line is null ? each.RiskMargin : toEnd.RiskMargin),
            };
    }
}
