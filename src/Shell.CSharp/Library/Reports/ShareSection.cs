using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reports;

/// <summary>Heat maps of each shock's expected and realised shares, as in the paper's Tables 6-2 and 6-3.</summary>
internal sealed class ShareSection(Model model, Verdict verdict, CellMap map)
{
    /// <summary>The colour deepens at these ratios to the average, and at their reciprocals.</summary>
    private static readonly double[] Steps = [1 + 1e-9, 1.1, 1.5, 2.5];

    public Html Render(Replicate replicate)
    {
        var pairs = new Shortlist<(ArrayVerdict Array, ShareRange Share)>(
            from array in verdict.Arrays
            from share in array.Shares.Skip(1)
            orderby array.Imbalances.Any(fault => fault.Share == share) descending
            select (array, share),
            12);
        if (pairs.Shown.Count == 0)
            return Html.Empty;

        var (nearest, remark) = verdict.Balanced ? (null, Html.Empty) : Nearest();
        return $"""
            <section id="shares"><h2>Each shock’s share, cell by cell</h2>
            <p>The expected share is the shock’s share of the cell’s mean. The realised share is its share of the
            amount in one simulation, and is blank where that amount is zero. Both are percentages. {map.Key}</p>
            {remark}{Legend()}
            {Html.Each(pairs.Shown, pair => Maps(pair.Array.Name, pair.Share.Component, replicate, nearest))}
            {pairs.Note("pairs of an array and a shock", "moments")}
            </section>
            """;
    }

    private (Model?, Html) Nearest()
    {
        try
        {
            var balancing = model.Balance();
            return (balancing.Model, $"""
                <p>The balanced version is the nearest balanced model with the same cell means, from
                <code>autobalance balance</code>.
                Its reserve has a process SD of {Figures.Amount(balancing.ReserveSdAfter)},
                against this model’s {Figures.Amount(balancing.ReserveSdBefore)}.
                {string.Join(' ', balancing.Warnings.Take(3))}</p>
                """);
        }
        catch (InputException refusal)
        {
            return (null, $"""<p class="note">There is no balanced version to show. {refusal.Message}</p>""");
        }
    }

    private Html Maps(string array, string shock, Replicate replicate, Model? nearest)
    {
        var (n, s) = (model.ArrayNames.ToList().IndexOf(array), model.ShockNames.ToList().IndexOf(shock));
        var realised = RealisedShares.Of(replicate, n, s, CellSelection.All);
        double? Realised(int position) =>
            realised.Rows[model.Cells[position].Origin - 1][model.Cells[position].Development - 1];

        Html[] maps =
        [
            Expected(model, array, shock, "Expected"),
            .. nearest is null ? [] : new[] { Expected(nearest, array, shock, "Expected, balanced version") },
            Heat(array, "Realised", realised.Average, Realised),
        ];
        return $"""<div class="together"><h3>{shock} in {array}</h3>{map.Row(maps)}</div>""";
    }

    private Html Expected(Model version, string array, string shock, string title)
    {
        var part = version.ComponentNames.ToList().IndexOf(shock);
        double? Share(int cell) => version.Loadings.IsRandom(cell) ? Balance.share(version, part, cell) : null;

        var starts = version.Layout.ArrayStart.AsSpan(Array.IndexOf(version.Layout.ArrayNames, array));
        return Heat(array, title, Enumerable.Range(starts[0], starts[1] - starts[0]).Average(Share), Share);
    }

    private Html Heat(string array, string title, double? average, Func<int, double?> share)
    {
        var decimals = Math.Abs(average ?? 0) is > 0 and < 0.005 ? 2 : 1;
        return map.Draw(
            array,
            $"<strong>{title}</strong> {(average is { } mean ? $"average {Figures.Percent(mean, decimals + 1)}" : "")}",
            cell => share(cell) is { } x
                ? (Figures.Fixed(100 * x, Math.Abs(x) < 0.9995 ? decimals : 0), Shade(x, average!.Value))
                : ("", "fixed"));
    }

    private static string Shade(double share, double average)
    {
        // Where p ≤ 0 a share may be negative, so the ratio is taken from the difference.
        var ratio = 1 + (share - average) / Math.Abs(average);
        var (above, below) = (Steps.Count(step => ratio > step), Steps.Count(step => ratio < 1 / step));
        return above > 0 ? $"r{above}" : below > 0 ? $"b{below}" : "even";
    }

    private static Html Legend()
    {
        static string Bound(double ratio) => Figures.Plain(Math.Round(ratio, 2));
        (string Style, string Text)[] swatches =
        [
            .. Steps.Select((step, k) => ($"b{k + 1}", $"< {Bound(1 / step)}")).Reverse(),
            ("even", "1"),
            .. Steps.Select((step, k) => ($"r{k + 1}", $"> {Bound(step)}")),
        ];
        var scale = Html.Each(swatches, swatch => $"""<span class="{swatch.Style}">{swatch.Text}</span>""");
        return $"""<p class="legend">Share over the array’s average: {scale}</p>""";
    }
}
