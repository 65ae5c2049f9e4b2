using AutoBalance.Core;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>Some lines' estimates of each origin's ultimate side by side, with the one that is selected.</summary>
internal sealed class EstimateTables
{
    /// <summary>What a reader needs for the headings.</summary>
    public const string Key =
        "CL is the chain ladder, BF Bornhuetter-Ferguson, CC Cape Cod, GB Benktander and ELR the expected loss ratio.";

    private const string Title = "Estimates of the ultimate, and the selection";

    private readonly Grid grid;
    private readonly IReadOnlyList<DevelopedLine> lines;
    private readonly double scale;
    private readonly List<string> names;

    /// <summary>The headings of the columns that people see only if some origin has a figure; otherwise null.</summary>
    private readonly string? caseReserves, ibnr, lossRatio;

    /// <summary>If there are more than <paramref name="most"/> estimates, those that are selected come first.</summary>
    public EstimateTables(Grid grid, IReadOnlyList<DevelopedLine> lines, double scale, int most = int.MaxValue)
    {
        (this.grid, this.lines, this.scale) = (grid, lines, scale);
        var origins = lines.SelectMany(line => line.Origins).ToList();
        var all = Technique.Named.Select(each => each.Name).Intersect(origins.SelectMany(each => each.Estimates.Keys));
        names =
        [
            .. all.Intersect(all.OrderBy(name => !origins.Exists(each => each.Selected.Contains(name))).Take(most)),
        ];

        string? If(Func<DevelopedReserve, double?> figure, string heading) =>
            origins.Exists(each => figure(each.Figures) is not null) ? heading : null;
        (caseReserves, ibnr) = (If(x => x.CaseReserves, "case reserves"), If(x => x.Ibnr, "IBNR"));
        lossRatio = If(x => x.UltimateLossRatio, "ultimate loss ratio");
    }

    /// <summary>Whether a line has anything to choose among.</summary>
    public static bool HasChoice(DevelopedLine line) =>
        line.Choices.Selections.Length > 0 || line.Origins.Any(origin => origin.Estimates.Count > 1);

    /// <summary>The exhibit of the one line, with its total.</summary>
    public ResultTable OfLine()
    {
        var line = lines.Single();
        double? Sum(string name) => line.Origins.Aggregate((double?)0, (sum, origin) => sum + Estimate(origin, name));
        return new("estimates", Title, line.Origins.Select(Row))
        {
            Foot = [Row("total", "", line.Total, Sum)],
            Caption = $"{Title}:",
            Remark = Key,
        };
    }

    /// <summary>What the one line's selected estimates take from exposure. It has no rows if none does.</summary>
    public ResultTable Priors() => new("priors", "The expected loss ratios that are selected",
        from origin in lines.Single().Origins
        where origin.LossRatio is not null
        select (Entry[])[Entry.Label("origin", "origin", grid.Origins[origin.Origin - 1]), .. Prior(origin)]);

    /// <summary>All the lines in one table, from which <see cref="BookedFile"/> reads the reserves.</summary>
    public ResultTable OfLines()
    {
        var rows =
            from line in lines
            from origin in line.Origins
            select (Entry[])[CommonEntries.Line(line.Name), .. Row(origin), .. Prior(origin)];
        return new("estimates", Title, rows) { Remark = Key };
    }

    /// <summary>An estimate's name, or a sum of them, with the abbreviations of the <see cref="Key"/>.</summary>
    private static string Short(string estimate) => estimate
        .Replace("-chain-ladder", " CL").Replace("-bornhuetter-ferguson", " BF").Replace("-cape-cod", " CC")
        .Replace("-benktander", " GB").Replace("expected-loss-ratio", "ELR");

    private static double? Estimate(DevelopedOrigin origin, string name) =>
        origin.Estimates.TryGetValue(name, out var ultimate) ? ultimate : null;

    private Entry[] Prior(DevelopedOrigin origin) =>
    [
        Entry.Amount("exposure", lossRatio is null ? null : "earned exposure", origin.Figures.Exposure, scale),
        Entry.Percent("loss_ratio", lossRatio is null ? null : "expected loss ratio", origin.LossRatio),
    ];

    private Entry[] Row(DevelopedOrigin origin) =>
        Row(grid.Origins[origin.Origin - 1], origin.Selected, origin.Figures, name => Estimate(origin, name));

    private Entry[] Row(string origin, string selected, DevelopedReserve figures, Func<string, double?> estimate) =>
    [
        Entry.Label("origin", "origin", origin),
        Entry.Amount("paid", "paid", figures.Paid, scale),
        .. names.Select(name => Entry.Amount(name.Replace('-', '_'), Short(name), estimate(name), scale)),
        Entry.Label("selected", "selected", selected) with
        {
            Display = Takes.IsNumber(selected, out _) ? "own figure" : Short(selected),
        },
        Entry.Amount("ultimate", "ultimate", figures.Ultimate, scale),
        Entry.Amount("case_reserves", caseReserves, figures.CaseReserves, scale),
        Entry.Amount("ibnr", ibnr, figures.Ibnr, scale),
        Entry.Amount("reserve", "reserve", figures.Reserve, scale),
        Entry.Percent("ultimate_loss_ratio", lossRatio, figures.UltimateLossRatio),
    ];
}
