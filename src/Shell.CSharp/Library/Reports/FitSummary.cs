using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Results;

namespace AutoBalance.Reports;

/// <summary>How a model was fitted, from the record in its file.</summary>
internal static class FitSummary
{
    public static Html Render(Report report)
    {
        if (!report.Model.IsFitted())
            return Html.Empty;

        var warnings = new Shortlist<string>(Warnings(report), 20);
        return $"""
            <section id="fit"><h2>How it was fitted</h2>
            {(report.Fit is { } fit ? (Html)$"<p>{Method(report.Model, fit)}</p>" : Html.Empty)}
            {Html.Faults(warnings.Shown)}{warnings.Note("warnings", "fit")}
            {TableMarkup.Flow(Tables(report), "fit")}
            </section>
            """;
    }

    public static IEnumerable<string> Warnings(Report report)
    {
        if (!report.Model.IsFitted())
            yield break;
        if (report.Fit is null)
            yield return "The model has been edited since it was fitted, so the fit’s figures no longer hold.";
        if (report.Review is null)
            yield return "The model does not hold its triangles. Fit again to see them, with residuals and fans.";
        foreach (var warning in report.Fit?.Warnings ?? [])
            yield return warning;
    }

    public static IEnumerable<ResultTable> Tables(Report report)
    {
        if (report.Fit is not { } fit)
            return [];

        var tables = new FitRecordTables(report.Model, fit);
        return [tables.Arrays(), .. tables.Further(), .. fit.Shares.Count > 0 ? new[] { tables.Shares() } : []];
    }

    public static string Method(Model model, FitRecord fit)
    {
        // A report that is forwarded should not show its author's folders.
        var files = fit.Sources.Select(source => source.Split('/', '\\')[^1]).ToList();
        var sources = files.Count > 0 ? $" to {Figures.List(files)}" : "";
        var data = fit.Data?.Value;
        string?[] sentences =
        [
            data?.Trends is null
                ? $"Each array’s means come from a Tweedie GLM with origin and development effects, fitted{sources}. "
                    + $"The power is {Power(model, fit)}."
                : $"Each array’s means come from the trends model, fitted{sources}: a Bayesian model in which "
                    + "the speed of settlement and the calendar trend may move. The reserves are posterior means.",
            data?.Tail > 0 ? $"The pattern runs on for a tail of {Figures.Count(data.Tail, "development")}." : null,
            fit.Missing.Count > 0 ? $"Unknown or excluded amounts ({fit.Missing.Count}) are left out." : null,
            "The prediction error includes the error in estimating the means, and is to ultimate and undiscounted.",
            data?.Trends is null ? "The dispersion is the GLM’s; with shocks, the model has its own CVs." : null,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    private static string Power(Model model, FitRecord fit) => Figures.Plain(model.Power) + fit switch
    {
        { PowerInterval: { Lower: var lower, Upper: var upper } } =>
            $", by profile likelihood (95% interval {Figures.Fixed(lower, 2)} to {Figures.Fixed(upper, 2)})",
        { Missing: [] } when model.Power == 1 => ", which gives the chain ladder",
        _ => "",
    };
}
