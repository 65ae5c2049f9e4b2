using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Sampling;

namespace AutoBalance.Reports;

/// <summary>The reserve's distribution, its allocation, and what the figures are.</summary>
internal sealed class ReserveSection(Reserve reserve)
{
    /// <summary>More levels than this in one table would not fit on paper.</summary>
    private const int LevelsAcross = 3;

    private readonly ReserveFigures total = reserve.Total;
    private readonly int highest = reserve.Total.Levels.Index().MaxBy(at => at.Item.Level).Index;

    private RiskMeasures Highest => total.Levels[highest];

    /// <summary>The figures that a reader wants first.</summary>
    public Html Headlines()
    {
        var level = Figures.Level(Highest.Level);
        var discounted = reserve.Discount is null ? "" : ", discounted";
        (string Name, double Value)[] moments = reserve.Method == ReserveMethod.Bootstrap
            ?
            [
                ($"Fitted reserve{discounted}", reserve.ProcessMean),
                ("Bootstrap mean", total.Mean.Value),
                ("SD, with estimation error", total.Sd.Value),
            ]
            : [($"Mean reserve{discounted}", total.Mean.Value), ("SD, process risk alone", total.Sd.Value)];
        (string Name, double Value)[] tiles =
            [.. moments, ($"VaR {level}", Highest.Var.Value), ($"TVaR {level}", Highest.Tvar.Value)];
        var items = Html.Each(tiles, tile =>
            $"<div><dt>{tile.Name}</dt><dd>{reserve.Format(tile.Value)}</dd></div>");
        return $"""<dl class="tiles">{items}</dl>""";
    }

    public Html Render() => $"""
        <section id="reserve"><h2>The reserve: the sum of the future cells</h2>
        <p>{reserve.Summary}</p>
        {ReserveChart.Render(reserve, highest)}
        {Sums("Array", reserve.Arrays)}
        {(reserve.By == ReserveGrouping.Array ? Html.Empty : Sums(reserve.By.ToString(), reserve.Groups))}
        {(reserve.Groups.Count > 1 && total.Sd.Value > 0 ? Allocation() : Html.Empty)}
        <div class="together"><h3>What the figures are</h3>
        <ul class="caveats">{Html.Each(reserve.Caveats, caveat => $"<li>{caveat}</li>")}</ul></div>
        </section>
        """;

    private Html Sums(string heading, IReadOnlyList<ReserveFigures> all)
    {
        var sums = new Shortlist<ReserveFigures>(all, 30, sum => Math.Abs(sum.Mean.Value));
        var tables = Html.Each(Enumerable.Range(0, total.Levels.Count).Chunk(LevelsAcross), levels =>
            Table(heading, sums.Shown, levels));
        return $"{tables}{sums.Note("rows", "reserve")}";
    }

    private Html Table(string heading, IEnumerable<ReserveFigures> sums, int[] levels)
    {
        string[] Row(string name, ReserveFigures sum, Func<Estimate, double> part, string cv) =>
        [
            name, reserve.Format(part(sum.Mean)), reserve.Format(part(sum.Sd)), cv,
            .. levels.SelectMany(k => new[] { sum.Levels[k].Var, sum.Levels[k].Tvar })
                .Select(figure => reserve.Format(part(figure))),
        ];
        string[] Values(string name, ReserveFigures sum) =>
            Row(name, sum, figure => figure.Value, sum.Cv is { } cv ? Figures.Percent(cv) : "–");

        var measures = levels.Select(k => Figures.Level(total.Levels[k].Level))
            .SelectMany(at => new[] { $"VaR {at}", $"TVaR {at}" });
        return Html.Table(
            [heading, "Mean", "SD", "CV", .. measures],
            sums.Select(sum => Values(sum.Name, sum)),
            Values("Total", total),
            reserve.Sampling is null ? null : Row("Monte Carlo error", total, figure => figure.Error, ""));
    }

    private Html Allocation()
    {
        var allocation = reserve.Allocations[highest];
        var parts = new Shortlist<(ReserveFigures Group, Estimate Amount)>(
            reserve.Groups.Zip(allocation.Amounts), 30, part => Math.Abs(part.Group.Mean.Value));
        var capital = Highest.Tvar.Value - total.Mean.Value;
        Html Row(string name, double mean, double alone, double allocated)
        {
            var share = capital > 0 ? (allocated - mean) / capital : 0;
            return $"""
                <tr><th>{name}</th><td>{reserve.Format(alone)}</td><td>{reserve.Format(allocated)}</td>
                <td>{reserve.Format(allocated - mean)}</td><td>{Figures.Percent(share)}</td>{Html.Track(share)}</tr>
                """;
        }

        var rows = Html.Each(parts.Shown, part =>
            Row(part.Group.Name, part.Group.Mean.Value, part.Group.Levels[highest].Tvar.Value, part.Amount.Value));
        var alone = Highest.Tvar.Value + allocation.Diversification.Value;
        return $"""
            <div class="together"><h3>Allocation of the {Figures.Level(Highest.Level)} TVaR</h3>
            <p>Each part is allocated its mean over the total’s worst outcomes, which are red in the chart.
            Holding the parts together saves {reserve.Format(allocation.Diversification.Value)}:
            the diversification benefit.</p>
            <div class="scroll"><table class="figures wide">
            <thead><tr><th>{reserve.By.ToString()}</th><th>TVaR alone</th><th>Allocated</th>
            <th>Above its mean</th><th>Share of that</th><th></th></tr></thead>
            <tbody>{rows}</tbody>
            <tfoot>{Row("Total", total.Mean.Value, alone, Highest.Tvar.Value)}</tfoot>
            </table></div></div>
            {parts.Note("rows", "reserve")}
            """;
    }
}
