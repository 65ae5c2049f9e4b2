using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Reports;

/// <summary>How a model was fitted, from the record in its file.</summary>
internal static class FitSummary
{
    public static Html Render(Model model)
    {
        if (!model.IsFitted())
            return Html.Empty;

        var stale = Html.Faults(
            ["The model has been edited since it was fitted, so the fit’s figures no longer hold."]);
        var body = model.CurrentFit() is { } fit ? (Html)$"{Means(model, fit)}{Shares(fit)}{Warnings(fit)}" : stale;
        return $"""<section id="fit"><h2>How it was fitted</h2>{body}</section>""";
    }

    private static Html Warnings(FitRecord fit)
    {
        var warnings = new Shortlist<string>(fit.Warnings, 20);
        return $"{Html.Faults(warnings.Shown)}{warnings.Note("warnings", "fit")}";
    }

    private static Html Means(Model model, FitRecord fit)
    {
        var arrays = new Shortlist<ArrayFit>(fit.Arrays, 30);
        string[] Row(string name, Prediction forecast, string dispersion) =>
        [
            name, Figures.Amount(forecast.Reserve, fit.Total.PredictionError),
            .. new[] { forecast.ProcessSd, forecast.EstimationSd, forecast.PredictionError }
                .Select(sd => Figures.Amount(sd, fit.Total.PredictionError)),
            dispersion,
        ];

        // A page that is forwarded should not show its author's folders.
        var files = fit.Sources.Select(source => source.Split('/', '\\')[^1]).ToList();
        var sources = files.Count > 0 ? $" to {ProblemModule.some(files.Count, files)}" : "";
        var missing = fit.Missing.Count > 0 ? $"Unknown past amounts ({fit.Missing.Count}) were left out." : "";
        return $"""
            <p>Each array’s means come from a Tweedie GLM with origin and development effects, fitted{sources}.
            The power is {Power(model, fit)}. {missing}
            The prediction error is analytic, and includes the error in estimating the means.
            The dispersion is the GLM’s; with shocks, the model has its own CVs.</p>
            {Html.Table(
                ["Array", "Reserve", "Process SD", "Estimation SD", "Prediction error", "Dispersion"],
                arrays.Shown.Select(array => Row(array.Name, array.Prediction, Figures.Amount(array.Dispersion))),
                Row("Total", fit.Total, ""))}
            {arrays.Note("arrays", "fit")}
            """;
    }

    private static string Power(Model model, FitRecord fit) => Figures.Plain(model.Power) + fit switch
    {
        { PowerInterval: { Lower: var lower, Upper: var upper } } =>
            $", by profile likelihood (95% interval {Figures.Fixed(lower, 2)} to {Figures.Fixed(upper, 2)})",
        { Missing: [] } when model.Power == 1 => ", which gives the chain ladder",
        _ => "",
    };

    private static Html Shares(FitRecord fit)
    {
        var shares = new Shortlist<ShareEstimate>(fit.Shares, 30);
        static string[] Row(ShareEstimate estimate) =>
        [
            $"{estimate.Shock} in {estimate.Array}",
            .. new[] { estimate.Share, estimate.Unconstrained, estimate.StandardError }
                .Select(share => share is { } known ? Figures.Percent(known) : "–"),
        ];

        return Html.If(fit.Shares.Count > 0, $"""
            <p>The shares come from the squares and cross-products of the Pearson residuals. Triangles are small, so
            they are uncertain. Where the estimate differs from the share used, one of the model’s limits binds.</p>
            {Html.Table(["Shock", "Share used", "Estimate", "Standard error"], shares.Shown.Select(Row))}
            {shares.Note("shares", "fit")}
            """);
    }
}
