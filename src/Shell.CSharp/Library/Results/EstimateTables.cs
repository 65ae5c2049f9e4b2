using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>Every estimate of each origin's ultimate side by side, with the one that is selected.</summary>
internal sealed class EstimateTables(Development development)
{
    /// <summary>What a reader needs for the headings.</summary>
    public const string Key =
        "CL is the chain ladder, BF Bornhuetter-Ferguson, CC Cape Cod, GB Benktander and ELR the expected loss ratio.";

    private const string Title = "Estimates of the ultimate, and the selection";

    private delegate Entry[] RowMaker(
        string origin, string selected, DevelopedReserve figures, Func<string, double?> estimate);

    /// <summary>An estimate's name, or a sum of them, with the abbreviations of the <see cref="Key"/>.</summary>
    public static string Short(string estimate) =>
        estimate.Replace("-chain-ladder", " CL").Replace("-bornhuetter-ferguson", " BF")
        .Replace("-cape-cod", " CC").Replace("-benktander", " GB").Replace("expected-loss-ratio", "ELR");

    /// <summary>Whether a line has anything to choose among.</summary>
    public static bool HasChoice(DevelopedLine line) => line.Choices.Selections.Length > 0 || Names([line]).Count > 1;

    /// <summary>One line's exhibit.</summary>
    public ResultTable Of(DevelopedLine line, double scale) =>
        new("estimates", Title, Rows(line, Columns([line], scale)))
    {
        Caption = $"{Title}:",
        Remark = Key,
        Foot = [Columns([line], scale)("total", "", line.Total, name => Sum(line, name))],
    };

    /// <summary>All the lines' in one table, from which <see cref="BookedFile"/> reads the reserves.</summary>
    public ResultTable All(double scale)
    {
        var columns = Columns(development.Lines, scale);
        var rows = development.Lines.SelectMany(line =>
            Rows(line, columns), (line, row) => (Entry[])[CommonEntries.Line(line.Name), .. row]);
        return new("estimates", Title, rows) { Remark = Key };
    }

    private static List<string> Names(IEnumerable<DevelopedLine> lines) =>
        [
            .. Technique.Named.Select(each => each.Name)
                .Intersect(lines.SelectMany(line => line.Origins).SelectMany(origin => origin.Estimates.Keys)),
        ];

    private static double? Estimate(DevelopedOrigin origin, string name) =>
        origin.Estimates.TryGetValue(name, out var ultimate) ? ultimate : null;

    private static double? Sum(DevelopedLine line, string name) =>
        line.Origins.Aggregate((double?)0, (sum, origin) => sum + Estimate(origin, name));

    /// <summary>Makes rows with the columns that say something of these lines.</summary>
    private static RowMaker Columns(IReadOnlyList<DevelopedLine> lines, double scale)
    {
        string? If(Func<DevelopedReserve, double?> figure, string heading) =>
            lines.Any(line => line.Origins.Any(each => figure(each.Figures) is not null)) ? heading : null;
        var (names, open) = (Names(lines), If(x => x.CaseReserves, "case reserves"));
        var (ibnr, ratio) = (If(x => x.Ibnr, "IBNR"), If(x => x.UltimateLossRatio, "loss ratio"));
        return (origin, selected, figures, estimate) =>
        [
            Entry.Label("origin", "origin", origin),
            Entry.Amount("paid", "paid", figures.Paid, scale),
            .. names.Select(name => Entry.Amount(name.Replace('-', '_'), Short(name), estimate(name), scale)),
            Entry.Label("selected", "selected", selected) with { Display = Short(selected) },
            Entry.Amount("ultimate", "ultimate", figures.Ultimate, scale),
            Entry.Amount("case_reserves", open, figures.CaseReserves, scale),
            Entry.Amount("ibnr", ibnr, figures.Ibnr, scale),
            Entry.Amount("reserve", "reserve", figures.Reserve, scale),
            Entry.Data("exposure", figures.Exposure),
            Entry.Percent("ultimate_loss_ratio", ratio, figures.UltimateLossRatio),
        ];
    }

    private IEnumerable<Entry[]> Rows(DevelopedLine line, RowMaker row) =>
        line.Origins.Select(origin => row(
            development.Grid.Origins[origin.Origin - 1], origin.Selected, origin.Figures,
            name => Estimate(origin, name)));
}
