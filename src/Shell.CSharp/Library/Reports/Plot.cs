namespace AutoBalance.Reports;

/// <summary>A small chart of values against periods, which count from 1.</summary>
internal sealed class Plot
{
    /// <summary>A label's width for each character, with room to spare for the reader's font.</summary>
    private const double CharacterWidth = 7.6;

    private const double Margin = 8, Bottom = 22;

    /// <summary>Longer labels of periods are cut.</summary>
    private const int MaxLabel = 10;

    private readonly double width, height;
    private readonly IReadOnlyList<string> periods;
    private readonly Scale x, y;

    /// <summary>The vertical axis covers the values, and has its labels in the room at the left.</summary>
    public Plot(double width, double height, IReadOnlyList<string> periods, IEnumerable<double> values, int left = 46)
    {
        var all = values.DefaultIfEmpty().ToList();
        var (low, high) = (all.Min(), all.Max());
        var room = 0.04 * (high - low);
        (this.width, this.height, this.periods) = (width, height, periods);
        x = new(0.5, periods.Count + 0.5, left, width - Margin);
        y = new(low == 0 ? 0 : low - room, high + room, height - Bottom, Margin);
    }

    /// <summary>How a value on the vertical axis is labelled, from the value and the step between ticks.</summary>
    public Func<double, double, string>? Label { get; init; }

    public static string Cut(string label) => label.Length > MaxLabel ? label[..(MaxLabel - 1)] + "…" : label;

    public Html Line(string style, IEnumerable<(int Period, double Value)> points) =>
        $"""<polyline class="{style}" points="{Points(points)}"/>""";

    public Html Band(string style, IReadOnlyList<(int Period, double Low, double High)> range)
    {
        var outline = range.Select(at => (at.Period, at.Low))
            .Concat(range.Reverse().Select(at => (at.Period, at.High)));
        return $"""<polygon class="{style}" points="{Points(outline)}"/>""";
    }

    /// <summary>One path of round-capped strokes is far shorter than a circle for each point.</summary>
    public Html Dots(string style, IEnumerable<(int Period, double Value)> points)
    {
        var apart = points.DistinctBy(at => (at.Period, Math.Round(y[at.Value])));
        return $"""<path class="dots {style}" d="{Html.Each(apart, at => $"M{x[at.Period]} {y[at.Value]}h0")}"/>""";
    }

    /// <summary>Each is a period wide and a unit high.</summary>
    public Html Squares(string style, IEnumerable<(int Period, int Value)> centres)
    {
        var transform = FormattableString.Invariant(
            $"matrix({x[1] - x[0]:0.####} 0 0 {y[1] - y[0]:0.####} {x[-0.5]:0.##} {y[-0.5]:0.##})");
        var outlines = Html.Each(centres, at => $"M{at.Period} {at.Value}h1v1h-1");
        return $"""<path class="squares {style}" transform="{transform}" d="{outlines}"/>""";
    }

    public Html Rule(string style, double value) =>
        $"""<line class="{style}" x1="{x.From}" x2="{x.To}" y1="{y[value]}" y2="{y[value]}"/>""";

    /// <summary>The marks on their axes, under a caption. <paramref name="meaning"/> is for a screen reader.</summary>
    public Html Draw(Html caption, string meaning, Html marks)
    {
        var (ticks, step) = y.Ticks(most: (int)(height / 36));
        var levels = Html.Each(ticks, tick => $"""
            {Rule("grid", tick)}
            <text x="{x.From - 5}" y="{y[tick] + 4}" text-anchor="end">{(Label ?? y.Short)(tick, step)}</text>
            """);
        return $"""
            <figure class="plot"><figcaption>{caption}</figcaption>
            <svg viewBox="0 0 {width} {height}" role="img" aria-label="{meaning}">
            {levels}{Periods()}{marks}</svg></figure>
            """;
    }

    private Html Points(IEnumerable<(int Period, double Value)> points) =>
        Html.Each(points, at => $"{x[at.Period]},{y[at.Value]} ");

    /// <summary>Every so many periods are labelled, so that no labels meet or leave the chart.</summary>
    private Html Periods()
    {
        var labels = periods.Select(Cut).ToList();
        var room = CharacterWidth * (labels.Max(label => label.Length) + 1.5);
        var every = (int)Math.Ceiling(room / (x[1] - x[0]));
        var shown = Enumerable.Range(1, labels.Count)
            .Where(k => (k - 1) % every == 0 && x[k] + room / 2 <= width + CharacterWidth / 2);
        return Html.Each(shown, k =>
            $"""<text x="{x[k]}" y="{height - 6}" text-anchor="middle">{labels[k - 1]}</text>""");
    }
}
