using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Files;
using AutoBalance.ModelFiles;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>How a trends fit explains itself.</summary>
internal static class TrendsTables
{
    private const string ChainLadderCaption = "The chain ladder with no shocks, and this fit's figures over its own:";

    private static readonly string[] Sources =
        ["volume", "pattern", "speed", "inflation", "past cells", "future cells"];

    /// <summary>
    /// None for a model with no posterior. Amounts have the decimals that <paramref name="scale"/> needs.
    /// </summary>
    public static IEnumerable<ResultTable> Of(Model model, double scale)
    {
        var lines = ExplanationModule.ofModel(model);
        if (lines is [])
            yield break;

        ResultTable Table(string name, string title, string caption, Func<Explanation, IEnumerable<Entry>> row) =>
            new(name, title, lines.Select(line => (Entry[])[Name(line), .. row(line)])) { Caption = caption };

        yield return Table("chain_ladder", "Beside the chain ladder", ChainLadderCaption, line =>
        {
            var (own, other) = (line.Forecast, line.ChainLadder?.Value);
            return
            [
                Entry.Amount("reserve", "reserve", other?.Reserve, scale),
                Entry.Amount("prediction_error", "prediction error", other?.PredictionError, scale),
                Entry.Fixed("reserve_ratio", "reserve ratio", Ratio(own.Reserve, other?.Reserve), 2),
                Entry.Fixed("error_ratio", "error ratio", Ratio(own.PredictionError, other?.PredictionError), 2),
            ];
        });
        yield return Table(
            "trends", "Estimated trends",
            "How much faster each origin year settles than the last, and how far next year's calendar trend is above "
            + "the past's average, with 90% intervals:",
            line => [.. Entries("speed", "speed", line.Speed), .. Entries("calendar", "calendar", line.Calendar)]);
        yield return Table(
            "variance_sources", "Where the variance comes from", "Where the reserve's variance comes from:",
            line =>
                Sources.Zip(line.VarianceShares, (source, x) => Entry.Percent(source.Replace(' ', '_'), source, x, 0)));
        yield return Table("chains", "The chains", "The chains agree if R-hat is near 1:", line =>
        [
            Entry.Number("chains", "chains", Inference.Chains, Figures.Count),
            Entry.Number("steps", "steps kept", line.Chains.Steps, Figures.Count),
            Entry.Fixed("r_hat", "R-hat", line.Chains.RHat),
            Entry.Number("effective_size", "effective size", line.Chains.EffectiveSize, Figures.Count),
        ]);
    }

    /// <summary>What only programs are given: the settings, and the trends period by period.</summary>
    public static Entry[] Data(Model model, TrendSettings settings)
    {
        var lines = ExplanationModule.ofModel(model);

        IEnumerable<Entry[]> Band(string key, Func<Explanation, PeriodChange[]> band, Func<int, object> label) =>
            lines.SelectMany(line => band(line).Select(at =>
                (Entry[])[Name(line), Entry.Data(key, label(at.Period)), .. Entries("change", "change", at.Change)]));

        return
        [
            Entry.Data("trend_correlation", settings.Correlation),
            Entry.Data("seed", settings.Seed),
            Entry.Data("priors", TrendsSection.Write(settings.Priors)),
            Entry.Nested("speed_by_origin", Band("origin", line => line.Speeds, i => model.Grid.Origins[i - 1])),
            Entry.Nested("level_by_calendar", Band("calendar", line => line.Calendars, t => t)),
        ];
    }

    private static Entry Name(Explanation line) => Entry.Label("array", "array", line.Chains.Name);

    private static double? Ratio(double own, double? other) => other > 0 ? own / other : null;

    private static Entry[] Entries(string key, string heading, Change change) =>
    [
        Entry.Percent(key, heading, change.Estimate),
        Entry.Percent($"{key}_lower", $"{heading} 5%", change.Lower),
        Entry.Percent($"{key}_upper", $"{heading} 95%", change.Upper),
    ];
}
