using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reports;

/// <summary>
/// The total reserve's distribution, with its mean, its VaRs, and the highest TVaR and its allocation.
/// </summary>
internal sealed class ReserveChart
{
    /// <summary>The plot's edges. The space to its right is for the last flag.</summary>
    private const double Left = 45, Right = 800, Top = 50, Axis = 260;

    /// <summary>A label's width for each character, with room to spare for the reader's font.</summary>
    private const double CharacterWidth = 8;

    private readonly Reserve reserve;
    private readonly int level;
    private readonly IReadOnlyList<Bin> bins;
    private readonly List<(string Name, double Amount)> flags;
    private readonly Scale x;

    private ReserveChart(Reserve reserve, IReadOnlyList<Bin> bins)
    {
        (this.reserve, this.bins) = (reserve, bins);
        level = reserve.Total.Levels.Index().MaxBy(at => at.Item.Level).Index;
        var levels = reserve.Total.Levels.OrderBy(at => at.Level).TakeLast(3);
        flags =
        [
            ("Mean", reserve.Total.Mean.Value),
            .. levels.Select(at => ($"VaR {Figures.Level(at.Level)}", at.Var.Value)),
            ($"TVaR {Figures.Level(Measures.Level)}", Measures.Tvar.Value),
        ];
        var amounts = flags.ConvertAll(flag => flag.Amount);
        x = new(Math.Min(bins[0].From, amounts.Min()), Math.Max(bins[^1].To, amounts.Max()), Left, Right);
    }

    private RiskMeasures Measures => reserve.Total.Levels[level];

    /// <summary>A certain reserve has no chart.</summary>
    public static Html Render(Reserve reserve) =>
        reserve.Histogram(reserve.Sampling is null ? 150 : 70) is [_, ..] bins && bins.Any(bin => bin.Probability > 0)
            ? new ReserveChart(reserve, bins).Draw()
            : Html.Empty;

    private Html Draw()
    {
        var (peak, threshold) = (bins.Max(bin => bin.Probability), Measures.Var.Value);
        Html Bar(string style, double from, double to, Bin bin)
        {
            var height = (Axis - Top) * bin.Probability / peak;
            return Html.If(to > from, Block(style, from, to, Axis - height, height));
        }

        var allocation = Allocation();
        return $"""
            <svg viewBox="0 0 1000 {Axis + (allocation is null ? 30 : 66)}"
            role="img" aria-label="The total reserve’s distribution">
            {Html.Each(bins, bin => Bar("body", bin.From, Math.Min(bin.To, threshold), bin))}
            {Html.Each(bins, bin => Bar("tail", Math.Max(bin.From, threshold), bin.To, bin))}
            <line x1="{Left}" x2="{Right}" y1="{Axis}" y2="{Axis}"/>{Ticks()}{Flags()}{allocation ?? Html.Empty}
            </svg>
            """;
    }

    private Html Block(string style, double from, double to, double y, double height) =>
        $"""<rect class="{style}" x="{x[from]}" y="{y}" width="{x[to] - x[from] + 0.3}" height="{height}"/>""";

    private Html Ticks()
    {
        var (ticks, step) = x.Ticks(most: 7);
        return Html.Each(ticks, tick => $"""
            <line x1="{x[tick]}" x2="{x[tick]}" y1="{Axis}" y2="{Axis + 5}"/>
            <text x="{x[tick]}" y="{Axis + 21}" text-anchor="middle">{Figures.Amount(tick, 1000 * step)}</text>
            """);
    }

    /// <summary>Flags step down to the right, so that no label meets another's pole.</summary>
    private Html Flags() => Html.Each(flags.OrderBy(flag => flag.Amount).Index(), flag =>
    {
        var (at, y) = (x[flag.Item.Amount], 14 + 24 * flag.Index);
        var (name, amount) = flag.Item;
        return $"""
            <line class="pole" x1="{at}" x2="{at}" y1="{y - 11}" y2="{Axis}"/>
            <text x="{at + 6}" y="{y}"><tspan class="name">{name}</tspan> {reserve.Format(amount)}</text>
            """;
    });

    /// <summary>
    /// The span from the mean to the TVaR, divided among the parts; null if it cannot be laid end to end.
    /// </summary>
    private Html? Allocation()
    {
        var parts = reserve.Groups
            .Zip(reserve.Allocations[level].Amounts)
            .Select(part => (Name: part.First.Title, Excess: part.Second.Value - part.First.Mean.Value))
            .ToList();
        var total = parts.Sum(part => part.Excess);
        if (parts.Count is < 2 or > 30 || total <= 0 || parts.Any(part => part.Excess < 0))
            return null;

        var (start, y) = (reserve.Total.Mean.Value, Axis + 36);
        var blocks = Html.Each(parts.Index(), part =>
        {
            var (from, to) = (start, start += part.Item.Excess);
            var share = Figures.Percent(part.Item.Excess / total, 0);
            var label = new[] { $"{part.Item.Name}: {share}", share }
                .FirstOrDefault(text => CharacterWidth * text.Length < x[to] - x[from]);
            return $"""
                {Block($"c{part.Index % ClassSection.Tints}", from, to, y, 24)}
                <text class="part" x="{x[(from + to) / 2]}" y="{y + 17}" text-anchor="middle">{label}</text>
                """;
        });
        return $"""{blocks}<text x="{x[start] + 8}" y="{y + 17}">TVaR less mean, allocated</text>""";
    }
}
