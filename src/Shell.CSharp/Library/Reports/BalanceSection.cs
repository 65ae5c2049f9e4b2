using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reports;

/// <summary>κ, the shares, and what unbalances them.</summary>
internal static class BalanceSection
{
    public static Html Render(Grid grid, Verdict verdict)
    {
        var arrays = new Shortlist<ArrayVerdict>(verdict.Arrays.OrderBy(array => array.Balanced), 12);
        var faults = new Shortlist<Imbalance>(verdict.Arrays.SelectMany(array => array.Imbalances), 6);
        return $"""
            <section id="balance"><h2>Balance</h2>
            <p>An array is balanced when each shock takes the same share of every cell’s mean, large or small.
            Then κ is a cell’s mean over its idiosyncratic mean.</p>
            <div class="scroll"><table class="figures wide shares">
            <thead><tr><th>Array</th><th class="text">Verdict</th><th>κ</th><th>Classes</th>
            <th class="text">Component</th><th>Share of each cell</th>
            <th class="axis"><span>0%</span><span>100%</span></th></tr></thead>
            {Html.Each(arrays.Shown, Rows)}
            </table></div>
            {arrays.Note("arrays, unbalanced ones first", "check")}
            {Html.Each(faults.Shown, fault => $"""
                <p class="fault"><strong>{Blame(fault)}</strong> {Explain(grid, fault)}</p>
                """)}
            {faults.Note("imbalances", "check")}
            </section>
            """;
    }

    public static string Blame(Imbalance fault) => $"{fault.Share.Component} unbalances {fault.Share.MinCell.Array}.";

    public static string Explain(Grid grid, Imbalance fault)
    {
        var share = fault.Share;
        return $"Its share runs from {Figures.Share(share, share.Min)} at {grid.Describe(share.MinCell)} "
            + $"to {Figures.Share(share, share.Max)} at {grid.Describe(share.MaxCell)}. {fault.Condition}";
    }

    private static Html Rows(ArrayVerdict array)
    {
        var shares = array.Shares.Take(30).ToList();
        var span = Math.Max(1, shares.Count);
        var verdict = array.Balanced ? "balanced" : "unbalanced";
        Html heading = $"""
            <th rowspan="{span}">{array.Name}</th><td rowspan="{span}" class="text {verdict}">{verdict}</td>
            <td rowspan="{span}">{(array.Kappa is { } kappa ? Figures.Fixed(kappa, 4) : "–")}</td>
            <td rowspan="{span}">{array.Classes}</td>
            """;
        Html noShares = $"""<tr>{heading}<td class="text" colspan="3">every cell is a fixed amount</td></tr>""";
        var hidden = array.Shares.Count - shares.Count;
        Html more = $"""<tr><td colspan="4"></td><td class="text" colspan="3">and {hidden} more</td></tr>""";
        return $"""
            <tbody>{Html.If(shares.Count == 0, noShares)}{Html.Each(shares, share => $"""
                <tr>{Html.If(share == shares[0], heading)}<td class="text">{share.Component}</td>
                <td>{Figures.Share(share)}</td>{Html.Track(share.Min, share.Max - share.Min)}</tr>
                """)}{Html.If(hidden > 0, more)}</tbody>
            """;
    }
}
