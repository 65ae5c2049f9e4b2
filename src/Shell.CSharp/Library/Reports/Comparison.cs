using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Reports;

/// <summary>A fit's reserves beside the textbook's, with which a reviewer will reconcile them.</summary>
internal static class Comparison
{
    /// <summary>None unless the fit is current and holds its claims.</summary>
    public static ResultTable[] Tables(Report report)
    {
        if (report is not { Fit: { IsCurrent: true, Record: var fit }, Review.ChainLadder: var textbook })
            return [];

        var (fitted, scale) = (fit.Arrays.ToDictionary(array => array.Name), fit.Total.PredictionError);
        Entry[] Row(string name, Prediction ours, double? reserve, DevelopedReserve? errors) =>
        [
            Entry.Label(null, "array", name),
            Entry.Amount(null, "fitted reserve", ours.Reserve, scale),
            Entry.Amount(null, "chain ladder", reserve, scale),
            Entry.Percent(null, "difference", reserve > 0 ? ours.Reserve / reserve - 1 : null),
            Entry.Amount(null, "prediction error", ours.PredictionError, scale),
            Entry.Amount(null, "Mack’s error", errors?.MackError, scale),
            Entry.Amount(null, "Merz and Wüthrich’s one-year error", errors?.OneYearError, scale),
        ];

        var reasons = textbook.Lines.Where(line => line.Total.Reason is not null).Select(line => line.Name).ToList();
        var rows = textbook.Lines.Select(line =>
            Row(line.Name, fitted[line.Name].Prediction, line.Total.Reserve, line.Total));
        var table = new ResultTable("chain_ladder", "The fit beside Mack’s chain ladder", rows)
        {
            Foot = fitted.Count > 1 ? [Row("total", fit.Total, textbook.Reserve, null)] : [],
            Remark = "The figures are undiscounted and unscaled"
                + (textbook.Earned < 1 ? ", and for the claims that are earned. " : ". ")
                + "The chain ladder averages all the payments’ link ratios by volume"
                + (textbook.Lines.Any(line => line.Factors is [.., { IsTail: true }]) ? ", with a tail." : ".")
                + (reasons.Count > 0 ? $" For why {Figures.List(reasons)} lacks a figure, run develop." : ""),
        };
        return [BookedTables.MarkModelsOwn(report, table)];
    }
}
