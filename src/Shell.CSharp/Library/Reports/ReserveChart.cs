using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Sampling;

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
    private readonly double low, high;

    private ReserveChart(Reserve reserve, int level, IReadOnlyList<Bin> bins)
    {
        (this.reserve, this.level, this.bins) = (reserve, level, bins);
        var levels = reserve.Total.Levels.OrderBy(at => at.Level).TakeLast(3);
        flags =
        [
            ("Mean", reserve.Total.Mean.Value),
            .. levels.Select(at => ($"VaR {Figures.Level(at.Level)}", at.Var.Value)),
            ($"TVaR {Figures.Level(Measures.Level)}", Measures.Tvar.Value),
        ];
        low = Math.Min(bins[0].From, flags.Min(flag => flag.Amount));
        high = Math.Max(bins[^1].To, flags.Max(flag => flag.Amount));
    }

    private RiskMeasures Measures => reserve.Total.Levels[level];

    /// <summary>Draws it for the level at this position. A certain reserve has no chart.</summary>
    public static Html Render(Reserve reserve, int level) =>
        reserve.Histogram(reserve.Sampling is null ? 150 : 70) is [_, ..] bins && bins.Any(bin => bin.Probability > 0)
            ? new ReserveChart(reserve, level, bins).Draw()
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

    private double X(double value) => Left + (Right - Left) * (value - low) / (high - low);

    private Html Block(string style, double from, double to, double y, double height) =>
        $"""<rect class="{style}" x="{X(from)}" y="{y}" width="{X(to) - X(from) + 0.3}" height="{height}"/>""";

    /// <summary>At round numbers: 1, 2 or 5 times a power of ten.</summary>
    private Html Ticks()
    {
        var unit = Math.Pow(10, Math.Floor(Math.Log10((high - low) / 7)));
        var step = new[] { 1, 2, 5, 10 }.Select(k => k * unit).First(step => (high - low) / step <= 7.5);
        var ticks = Enumerable.Range(0, 8).Select(k => (Math.Ceiling(low / step) + k) * step).Where(x => x <= high);
        return Html.Each(ticks, tick => $"""
            <line x1="{X(tick)}" x2="{X(tick)}" y1="{Axis}" y2="{Axis + 5}"/>
            <text x="{X(tick)}" y="{Axis + 21}" text-anchor="middle">{Figures.Amount(tick, 1000 * step)}</text>
            """);
    }

    /// <summary>Flags step down to the right, so that no label meets another's pole.</summary>
    private Html Flags() => Html.Each(flags.OrderBy(flag => flag.Amount).Index(), flag =>
    {
        var (x, y) = (X(flag.Item.Amount), 14 + 24 * flag.Index);
        var (name, amount) = flag.Item;
        return $"""
            <line class="pole" x1="{x}" x2="{x}" y1="{y - 11}" y2="{Axis}"/>
            <text x="{x + 6}" y="{y}"><tspan class="name">{name}</tspan> {reserve.Format(amount)}</text>
            """;
    });

    /// <summary>
    /// The span from the mean to the TVaR, divided among the parts; null if it cannot be laid end to end.
    /// </summary>
    private Html? Allocation()
    {
        var parts = reserve.Groups
            .Zip(reserve.Allocations[level].Amounts)
            .Select(part => (part.First.Name, Excess: part.Second.Value - part.First.Mean.Value))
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
                .FirstOrDefault(text => CharacterWidth * text.Length < X(to) - X(from));
            return $"""
                {Block($"c{part.Index % ClassSection.Tints}", from, to, y, 24)}
                <text class="part" x="{X((from + to) / 2)}" y="{y + 17}" text-anchor="middle">{label}</text>
                """;
        });
        return $"""{blocks}<text x="{X(start) + 8}" y="{y + 17}">TVaR less mean, allocated</text>""";
    }
}
