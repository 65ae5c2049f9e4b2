using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Reports;

/// <summary>The report as HTML: the reserve first, then the evidence for it, then the model's structure.</summary>
internal static class Page
{
    public static Html Of(Report report)
    {
        var (model, verdict) = (report.Model, report.Verdict);

        // A fit is balanced by construction, so its verdict is no news and its maps would repeat one number.
        var isPlainFit = model.IsFitted() && verdict.Balanced;
        var warnings = new Shortlist<Message>(model.Diagnostics, 6);
        Html banner = $"""<p class="verdict {(verdict.Balanced ? "balanced" : "unbalanced")}">{verdict.Summary}</p>""";
        return Frame(report.Title, $"""
            <header><p class="kicker">Common shock claim model</p><h1>{report.Title}</h1>
            <p class="outline"><strong>Valued at {Overview.Valuation(model.Calendar)}</strong>
            · {Overview.Outline(model)}</p>
            {Html.If(!isPlainFit, banner)}
            {Html.Each(report.Horizons.Both, reserve => $"<dl class=\"tiles\">{Tiles(reserve)}</dl>")}
            {Html.Faults([.. report.Warnings, .. warnings.Shown.Select(warning => warning.Text)])}
            {warnings.Note("warnings", "check")}
            </header><main>
            {ReserveSection.Render(report)}
            {GivenSection.Render(report.Reserve.Given)}
            {ReviewSection.Render(report)}
            {FitSummary.Render(report)}
            {BalanceSection.Render(model.Grid, verdict)}
            {(isPlainFit ? Html.Empty : Maps(report))}
            </main><footer>
            <p>Made by AutoBalance {Product.Version} with seed {report.Seed}
            (sampler version {Simulation.SamplerVersion}).
            The same model, options and <code>{Option("seed").ToString()} {report.Seed}</code> reproduce this page.
            Model hash: <code>{report.Simulation.ModelHash}</code></p>
            """);
    }

    /// <summary>A whole page around its body, which ends inside its footer.</summary>
    public static Html Frame(string title, Html body) => $"""
        <!DOCTYPE html>
        <html lang="en"><head><meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{title} – AutoBalance</title>
        <style>{Html.Trusted(Product.Resource("report.css"))}</style></head>
        <body>{body}
        <p>The models are those of Taylor and Vu (2023), <cite>Auto-balanced common shock claim models</cite>,
        Annals of Actuarial Science.</p>
        </footer></body></html>

        """;

    public static Html Tile(Entry figure, string meaning) => $"""
        <div><dt>{figure.Heading}</dt><dd>{figure.Text}</dd>
        <dd class="horizon">{meaning}</dd></div>
        """;

    private static Html Tiles(Reserve reserve) =>
        Html.Each(Overview.Headlines(reserve), figure => Tile(figure, Overview.Horizon(reserve, figure)));

    private static Html Maps(Report report)
    {
        var (model, map) = (report.Model, new CellMap(report.Model.Grid));
        return $"""
            {new ShareSection(model, report.Verdict, map).Render(report.Simulation.Single())}
            {ClassSection.Render(model, report.Verdict, map)}
            {CorrelationSection.Render(model, map)}
            """;
    }
}
