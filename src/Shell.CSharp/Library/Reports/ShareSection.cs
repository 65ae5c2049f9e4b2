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
            {Pairs(pairs.Shown, replicate, nearest)}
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

    /// <summary>A share that is the same in every cell takes one line, in place of a map of one number.</summary>
    private Html Pairs(IReadOnlyList<(ArrayVerdict Array, ShareRange Share)> pairs, Replicate replicate, Model? nearest)
    {
        var balanced = nearest?.Check().Arrays.ToDictionary(array => array.Name);
        Html Varying((ArrayVerdict Array, ShareRange Share) pair)
        {
            var (array, shock) = (pair.Array.Name, pair.Share.Component);
            var even = balanced?[array].Shares.FirstOrDefault(share => share.Component == shock) is { } range
                ? (Html)$"<p>In the balanced version it is {Figures.Share(range)} of every cell.</p>"
                : Html.Empty;
            var maps =
                map.Row([Expected(array, shock), Realised(array, shock, replicate, $"<strong>Realised</strong>")]);
            return $"""<div class="together"><h3>{shock} in {array}</h3>{even}{maps}</div>""";
        }

        var constant = pairs.Where(pair => pair.Share.Constant).Select(pair =>
            Realised(pair.Array.Name, pair.Share.Component, replicate, $"""
                <strong>{pair.Share.Component} in {pair.Array.Name}</strong><br>
                Expected {Figures.Share(pair.Share)} in every cell. Realised
                """));
        return $"{Html.Each(pairs.Where(pair => !pair.Share.Constant), Varying)}{map.Row(constant)}";
    }

    private Html Realised(string array, string shock, Replicate replicate, Html title)
    {
        var (n, s) = (model.ArrayNames.ToList().IndexOf(array), model.ShockNames.ToList().IndexOf(shock));
        var realised = RealisedShares.Of(replicate, n, s, CellSelection.All);
        return Heat(array, title, realised.Average, cell => realised.Rows[cell.Origin - 1][cell.Development - 1]);
    }

    private Html Expected(string array, string shock)
    {
        var part = model.ComponentNames.ToList().IndexOf(shock);
        double? Share(Cell cell) =>
            model.Moments(cell) is { Variance: > 0 } moments ? moments.Contributions[part].Share : null;

        return Heat(
            array, $"<strong>Expected</strong>", model.Cells.Where(cell => cell.Array == array).Average(Share), Share);
    }

    private Html Heat(string array, Html title, double? average, Func<Cell, double?> share)
    {
        var decimals = Math.Abs(average ?? 0) is > 0 and < 0.005 ? 2 : 1;
        return map.Draw(
            array,
            $"{title} {(average is { } mean ? $"average {Figures.Percent(mean, decimals + 1)}" : "")}",
            cell => model.IndexOf(cell) < 0 ? Paint.Absent
                : share(cell) is { } x
                    ? new(Figures.Fixed(100 * x, Math.Abs(x) < 0.9995 ? decimals : 0), Shade(x, average!.Value))
                : new("", "fixed"));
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
        Paint[] swatches =
        [
            .. Steps.Select((step, k) => new Paint($"< {Bound(1 / step)}", $"b{k + 1}")).Reverse(),
            new("1", "even"),
            .. Steps.Select((step, k) => new Paint($"> {Bound(step)}", $"r{k + 1}")),
        ];
        return Paint.Legend("Share over the array’s average", swatches);
    }
}
