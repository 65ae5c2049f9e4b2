using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reports;
using AutoBalance.Results;

namespace AutoBalance.Valuations;

/// <summary>A valuation as HTML: what the board needs, each line, the modeller's detail, and the inputs.</summary>
internal sealed class ValuationPage(Valuation valuation, ValuationTables tables)
{
    /// <summary>Three years of quarters. The link ratios of earlier origins are in the workbook.</summary>
    private const int MaxOrigins = 12;

    /// <summary>With more estimates than this, a line's exhibit would not fit across a sheet of A4.</summary>
    private const int MaxEstimates = 4;

    private readonly ValuationFigures figures = valuation.Base;

    /// <summary>By the line under which each is shown, or null.</summary>
    private readonly ILookup<string?, string> warnings = valuation.Diagnostics
        .Where(each => each.Severity == Severity.Warning)
        .ToLookup(each =>
            valuation.Base.Lines.FirstOrDefault(line => line.Name == each.Array)?.Name, each => $"{each}");

    /// <param name="detail">The report of its fitted model, whose parts make the modeller's detail.</param>
    public Html Render(Report detail) => Page.Frame(valuation.Title, $"""
        {Summary()}<main>
        {Notes()}
        {Section("movement", $"The movement since {valuation.Movement?.Since}", tables.Movement?.Topics())}
        {Section("scenarios", "Scenarios", tables.Risk.Scenarios().Select(Untitled))}
        {Html.Each(figures.Lines.Index(), line => Line(line.Item, line.Index + 1))}
        {Model(detail)}
        <section id="inputs"><h2>Inputs</h2>
        <ul>{Html.Each(valuation.File.ReadingNotes, note => $"<li>{note.ToString()}</li>")}</ul>
        {Flow(tables.Settings(), ValuationTables.Inputs(valuation.File))}</section>
        </main><footer>
        <p>Made by AutoBalance {Product.Version} (sampler version {Simulation.SamplerVersion}).
        The same inputs reproduce this page.
        {ResultsFolder.Workbook} has its tables in full, and {ResultsFolder.Results} every figure.</p>
        """);

    private static Html Flow(params IEnumerable<ResultTable> some) => TableMarkup.Flow(some, ResultsFolder.Workbook);

    private static ResultTable Untitled(ResultTable table) => new(table.Name, "", table.Body) { Remark = table.Remark };

    private static Html Section(string id, string title, IEnumerable<ResultTable>? some) =>
        Html.If(some?.Any() == true, $"""<section id="{id}"><h2>{title}</h2>{Flow(some ?? [])}</section>""");

    private static Html Fold(string title, IEnumerable<ResultTable>? some) =>
        Html.If(some?.Any() == true, $"<details><summary>{title}</summary>{Flow(some ?? [])}</details>");

    private Html Summary()
    {
        var headlines = tables.Risk.Headlines().Where(each => each.Figure.Heading is not null);
        var count = Figures.Count(warnings.Sum(some => some.Count()), "warning");
        var waterfall = valuation.Movement is { } moved ? ValuationCharts.Waterfall(moved, tables.Scale) : Html.Empty;
        return $"""
            <header class="valuation"><h1>{valuation.Title}</h1>
            <p class="outline">{tables.Outline}
            {Html.If(warnings.Count > 0, $"""· <a href="#notes">{count} to read before signing</a>""")}</p>
            <dl class="tiles">{Html.Each(headlines, each => Page.Tile(each.Figure, each.Meaning))}</dl>
            <div class="pair">{Flow(tables.Booked.Lines())}{waterfall}</div>
            {Flow(tables.Risk.Range())}
            </header>
            """;
    }

    /// <summary>The user's notes and the warnings of one line, or of none.</summary>
    private Html Remarks(string? line) => $"""
        {Html.Each(valuation.File.Notes[line], note => $"""<p class="remark">{note}</p>""")}
        {Html.Faults(warnings[line])}
        """;

    private Html Notes()
    {
        var lines = figures.Lines.Select((line, n) => (line.Name, Number: n + 1, Count: warnings[line.Name].Count()))
            .Where(line => line.Count > 0).ToList();
        var links = Html.Each(lines, line => $""" <a href="#line-{line.Number}">{line.Name}</a> ({line.Count})""");
        return Html.If(warnings.Count > 0 || valuation.File.Notes.Contains(null), $"""
            <section id="notes"><h2>Notes and warnings</h2>{Remarks(null)}
            {Html.If(lines.Count > 0, $"<p>These lines have warnings of their own:{links}.</p>")}</section>
            """);
    }

    private Html Line(LineFigures line, int number)
    {
        var (grid, origins) = (figures.Plan.Developed.Development.Grid, tables.Booked.Origins(line));
        var (chart, scenarios) = (ValuationCharts.ByOrigin(line, grid), Flow(tables.Risk.Scenarios(line.Name)));
        var movement = Fold("Its movement by origin", tables.Movement?.Topics(line.Name));
        Html Selected(DevelopmentTables selections)
        {
            var ratios = line.Developed.Patterns.SelectMany(each => new PatternTables(grid, each).Triangle(MaxOrigins));
            var everyEstimate = selections.Estimates(line.Developed, tables.Scale);
            var priors = new EstimateTables(grid, [line.Developed], tables.Scale).Priors();
            return $"""
                {Flow(selections.Estimates(line.Developed, tables.Scale, MaxEstimates))}
                {Flow(selections.Selected(line.Developed).Append(priors))}
                <div class="pair">{chart}{Flow(origins)}</div>{scenarios}{movement}
                {Fold("All its estimates, link ratios and averages", ratios.Prepend(everyEstimate))}
                """;
        }

        Html modelled = $"""{Flow(origins)}<div class="pair">{chart}</div>{scenarios}{movement}""";
        return $"""
            <section class="line" id="line-{number}"><h2>{line.Name}</h2>{Remarks(line.Name)}
            {(tables.Selections is { } selected ? Selected(selected) : modelled)}</section>
            """;
    }

    private Html Model(Report report) => $"""
        <section id="model"><h2>What the figures are</h2>
        <p>{figures.Ultimate.Summary}</p>
        <ul>{Html.Each(valuation.Diagnostics.Texts(Severity.Caveat), caveat => $"<li>{caveat}</li>")}</ul>
        <details><summary>The modeller’s detail: the distribution, the residuals and the fit</summary>
        {ReserveChart.Render(figures.Ultimate)}
        {ReviewSection.Render(report, withRatios: false)}
        <h2>How it was fitted</h2>
        {Html.Each(FitSummary.Method(report, withCaveat: false), text => $"<p>{text}</p>")}
        <p>{report.Verdict.Summary}</p>
        {TableMarkup.Flow(FitSummary.Tables(report), "fit")}
        </details></section>
        """;
}
