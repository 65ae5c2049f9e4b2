using AutoBalance.Files;

namespace AutoBalance.Reports;

/// <summary>How a model was fitted, from the record in its file.</summary>
internal static class FitSummary
{
    public static Html Render(Report report)
    {
        if (report.Fit is null)
            return Html.Empty;

        var warnings = new Shortlist<string>(Warnings(report), 20);
        return $"""
            <section id="fit"><h2>How it was fitted</h2>
            {(Method(report) is [var method] ? (Html)$"<p>{method}</p>" : Html.Empty)}
            {Html.Faults(warnings.Shown)}{warnings.Note("warnings", "fit")}
            {TableMarkup.Flow(Tables(report), "fit")}
            </section>
            """;
    }

    public static IEnumerable<string> Warnings(Report report)
    {
        if (report.Fit is not { } fit)
            yield break;
        if (!fit.IsCurrent)
            yield return "The model has been edited since it was fitted, so the fit’s figures no longer hold.";
        if (fit.Claims is null)
            yield return "The model does not hold its triangles. Fit again to see them, with residuals and fans.";
        foreach (var warning in fit.IsCurrent ? fit.Record.Warnings : [])
            yield return warning;
    }

    /// <summary>A booked report has one IBNR and one ultimate, which are those of <see cref="BookedTables"/>.</summary>
    public static IEnumerable<ResultTable> Tables(Report report)
    {
        if (report.FitTables is not { } tables)
            return [];

        ResultTable Marked(ResultTable table) =>
            table.Header.Any(entry => entry.Key == "reserve") ? BookedTables.MarkModelsOwn(report, table) : table;
        ResultTable[] all =
        [
            tables.Arrays(),
            .. tables.Ibnr()
                .SelectMany(ibnr => report.IsBooked ? [tables.Forecasts()] : new[] { ibnr, tables.Origins() }),
            .. tables.Method.Tables(withChainLadder: false),
            .. report.Fit!.Record.Shares.Count > 0 ? new[] { tables.Shares() } : [],
        ];
        return all.Select(Marked);
    }

    /// <summary>A paragraph, or none if the fit is stale.</summary>
    public static string[] Method(Report report, bool withCaveat = true)
    {
        if (report is not { FitTables: { } tables, Fit.Record: var record })
            return [];

        // A report that is forwarded should not show its author's folders.
        var files = record.Sources.Select(source => source.Split('/', '\\')[^1]).ToList();
        var unknown = record.Missing.Count - tables.Excluded;
        string?[] sentences =
        [
            tables.Summary,
            report.IsBooked ? BookedTables.NotBooked : null,
            report.Reserve.IsStressed ? "The fit’s figures, and the fans, are without the excess inflation." : null,
            files.Count > 0 ? $"It was fitted to {Figures.List(files)}." : null,
            unknown > 0 ? $"Unknown amounts ({unknown}) are left out." : null,
            "The prediction error includes the error in estimating the means, and is to ultimate and undiscounted.",
            withCaveat ? tables.Method.Caveat : null,
        ];
        return [string.Join(' ', sentences.OfType<string>())];
    }
}
