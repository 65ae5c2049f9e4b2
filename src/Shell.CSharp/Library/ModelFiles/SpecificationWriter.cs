using AutoBalance.Core;

namespace AutoBalance.ModelFiles;

/// <summary>Lays a specification out under the model file's keys, leaving out the defaults.</summary>
internal static class SpecificationWriter
{
    public static Map Write(Specification model) => new()
    {
        { "version", Keys.Version },
        { "basis", Name(model.Basis) },
        { "power", model.Power },
        { "origins", Write(model.Origins) },
        { "developments", Write(model.Developments) },
        { "developments_per_origin", model.DevelopmentsPerOrigin == 1 ? null : model.DevelopmentsPerOrigin },
        { "valuation", model.Valuation?.Value },
        { "period_months", model.PeriodMonths?.Value },
        { "arrays", model.Arrays.Select(Write) },
        { "shocks", model.Shocks.IsEmpty ? null : model.Shocks.Select(Write) },
        { "fit", model.Fit is null ? null : FitSection.Write(model.Fit.Value) },
    };

    private static object Write(Periods periods) =>
        periods is Periods.Labels labels ? labels.Item.Select(Label) : ((Periods.Count)periods).Item;

    private static Map Write(ClaimArray array) => new()
    {
        { "name", array.Name },
        { "mean", Write(array.Mean) },
        { "cv", array.Cv is null ? null : Write(array.Cv.Value) },
    };

    private static Map Write(Shock shock) => new()
    {
        { "name", shock.Name },
        { "partition", Write(shock.Partition) },
        { ReachModule.key(shock.Reach), Write(shock.Reach) },
        { "mean", shock.Mean.Equals(Surface.Constant(1)) ? null : Write(shock.Mean) },
        { "cv", shock.Cv is null ? null : Write(shock.Cv.Value) },
    };

    private static object? Write(Reach reach) => reach switch
    {
        { IsAll: true } => null,
        Reach.Arrays arrays => arrays.Item,
        Reach.Coefficients surfaces => new Map(surfaces.Item.Select(pair => (pair.Item1, Write(pair.Item2)))),
        _ => new Map(ReachModule.ratios(reach).Select(pair => (pair.Item1, (object)pair.Item2))),
    };

    private static object Write(Partition partition)
    {
        if (partition is not Partition.Regular regular)
            return new Map { { "labels", ((Partition.Irregular)partition).labels.Select(row => row.Select(Label)) } };

        var split = new Map
        {
            { "base", Name(regular.pattern) },
            { "split_origins_after", regular.originSplits is [] ? null : regular.originSplits },
            { "split_developments_after", regular.developmentSplits is [] ? null : regular.developmentSplits },
        };
        return split.Count > 1 ? split : Name(regular.pattern);
    }

    private static object Write(Surface surface) => surface.Equals(Surface.Constant(surface.Level))
        ? surface.Level
        : new Map
        {
            { "level", surface.Level == 1 ? null : surface.Level },
            { "growth", surface.Growth == 0 ? null : surface.Growth },
            { "by_origin", surface.Origins?.Value },
            { "by_development", surface.Developments?.Value },
            { "by_calendar", surface.Calendars?.Value },
            { "cells", surface.Rows?.Value },
        };

    /// <summary>A label such as 2024 needs no quotes.</summary>
    private static object? Label(string? label) =>
        int.TryParse(label, out var number) && number >= 0 && number.ToString() == label ? number : label;

    private static string Name(Enum choice) => choice.ToString().ToLowerInvariant();
}
