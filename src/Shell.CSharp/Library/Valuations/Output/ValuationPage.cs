using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reports;
using AutoBalance.Results;
using AutoBalance.Tables;

namespace AutoBalance.Valuations;

/// <summary>
/// A valuation as HTML: what the board needs, then each line, then the modeller's detail and the inputs.
/// </summary>
internal sealed class ValuationPage(Valuation valuation, ValuationTables tables)
{
    /// <summary>Three years of quarters. The link ratios of earlier origins are in the workbook.</summary>
    private const int MaxOrigins = 12;

    /// <summary>What has every row of a table that the page cuts short.</summary>
    private const string Whole = ResultsFolder.Workbook;

    private readonly ValuationFigures figures = valuation.Base;

    private readonly ILookup<string?, Message> warnings =
        valuation.Diagnostics.Where(message => message.Severity == Severity.Warning)
        .ToLookup(message => valuation.Base.Lines.Any(line => line.Name == message.Array) ? message.Array : null);

    /// <param name="detail">The report of its fitted model, whose parts make the modeller's detail.</param>
    public Html Render(Report detail) => Page.Frame(valuation.Title, $"""
        <header class="valuation"><h1>{valuation.Title}</h1>
        <p class="outline">{tables.Outline}{WarningLink()}</p>
        <dl class="tiles">{Html.Each(tables.Headlines().Where(each => each.Figure.Heading is not null), each => Page.Tile(each.Figure, each.Meaning))}</dl>
        <div class="pair">{Flow(tables.Booked())}{(valuation.Movement is { } movement ? ValuationCharts.Waterfall(movement, tables.Scale) : Html.Empty)}</div>
        {Flow(tables.Range())}
        </header><main>
        {Notes()}
        {Section("movement", $"The movement since {valuation.Movement?.Since}", [.. tables.Movement?.Topics() ?? []])}
        {Section("scenarios", "Scenarios", valuation.Scenarios.Count > 0 ? [Untitled(tables.Scenarios())] : [])}
        {Html.Each(figures.Lines.Index(), line => Line(line.Item, line.Index + 1))}
        <section id="caveats"><h2>What the figures are</h2>
        <ul>{Html.Each(valuation.Diagnostics.Texts(Severity.Caveat), caveat => $"<li>{caveat}</li>")}</ul></section>
        {Detail(detail)}
        <section id="inputs"><h2>Inputs</h2>
        <ul>{Html.Each(valuation.File.ReadingNotes, note => $"<li>{note.ToString()}</li>")}</ul>
        {Flow(tables.Settings(), ValuationTables.Inputs(valuation.File))}</section>
        </main><footer>
        <p>Made by AutoBalance {Product.Version} (sampler version {Simulation.SamplerVersion}). The same inputs reproduce this page.
        {Whole} has its tables in full, and {ResultsFolder.Results} every figure.</p>
        """);

    private static Html Flow(params IEnumerable<ResultTable> some) => TableMarkup.Flow(some, Whole);

    private static ResultTable Untitled(ResultTable table) => new(table.Name, "", table.Body);

    private static Html Section(string id, string title, ResultTable[] some) =>
        Html.If(some.Length > 0, $"""<section id="{id}"><h2>{title}</h2>{Flow(some)}</section>""");

    private Html WarningLink() => Html.If(warnings.Count > 0, $"""
         · <a href="#notes">{Figures.Count(warnings.Sum(some => some.Count()), "warning")} to read before signing</a>
        """);

    /// <summary>The user's notes and the warnings of one line, or of none.</summary>
    private Html Remarks(string? line) => $"""
        {Html.Each(valuation.File.Notes[line], note => $"""<p class="remark">{note}</p>""")}
        {Html.Faults(warnings[line].Select(warning => warning.ToString()))}
        """;

    private Html Notes()
    {
        var lines = figures.Lines.Index().Where(line => warnings.Contains(line.Item.Name)).ToList();
        Html elsewhere = $"""
            <p>These lines have warnings of their own:{Html.Each(lines, line => $""" <a href="#line-{line.Index + 1}">{line.Item.Name}</a> ({warnings[line.Item.Name].Count()})""")}.</p>
            """;
        return Html.If(warnings.Count > 0 || valuation.File.Notes.Contains(null), $"""
            <section id="notes"><h2>Notes and warnings</h2>{Remarks(null)}{Html.If(lines.Count > 0, elsewhere)}</section>
            """);
    }

    private Html Line(BookedLineFigures line, int number)
    {
        var (selections, grid) = (tables.Selections, figures.Plan.Developed.Development.Grid);
        var ratios =
            line.Developed.Patterns.SelectMany(pattern => new PatternTables(grid, pattern).Triangle(MaxOrigins));
        ResultTable[] later =
            [.. valuation.Scenarios.Count > 0 ? [tables.Scenarios(line.Name)] : Array.Empty<ResultTable>()];
        return $"""
            <section class="line" id="line-{number}"><h2>{line.Name}</h2>
            {Remarks(line.Name)}
            {Flow(selections is null ? [tables.Origins(line)] : [selections.Estimates(line.Developed, tables.Scale), .. selections.Selected(line.Developed)])}
            <div class="pair">{ValuationCharts.ByOrigin(line, grid)}{Flow(selections is null ? later : [tables.Origins(line)])}</div>
            {Flow(selections is null ? [] : later)}
            {Fold("Its movement by origin", [.. tables.Movement?.Topics(line.Name) ?? []])}
            {Fold("Its link ratios and their averages", selections is null ? [] : [.. ratios])}
            </section>
            """;

        static Html Fold(string title, ResultTable[] some) =>
            Html.If(some.Length > 0, $"<details><summary>{title}</summary>{Flow(some)}</details>");
    }

    private Html Detail(Report report) => $"""
        <section id="model"><h2>The model</h2>
        <p>{figures.Ultimate.Summary} {report.Verdict.Summary}</p>
        <details><summary>The modeller’s detail: the distribution, the residuals and the fit</summary>
        {ReserveChart.Render(figures.Ultimate)}
        {ReviewSection.Render(report, withRatios: false)}
        <h2>How it was fitted</h2>{Html.Each(FitSummary.Method(report), text => $"<p>{text}</p>")}
        {TableMarkup.Flow(FitSummary.Tables(report), "fit")}
        </details></section>
        """;
}
