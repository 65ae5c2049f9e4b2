using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Files;
using AutoBalance.ModelFiles;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>
/// The tables that a trends fit adds to the output of every fit. Their figures are the core's
/// <see cref="Explanation"/> of each line.
/// </summary>
internal sealed class TrendsTables(FittedModel fit, TrendsMethod method, double scale) : MethodTables
{
    private static readonly string[] VarianceSources =
        ["volume", "pattern", "speed", "adequacy", "inflation", "past cells", "future cells"];

    private readonly Explanation[] lines = fit.Estimator is { IsOk: true, ResultValue: TrendsEstimator estimator }
        ? estimator.Explanations
        : [];

    private Explanation[] WithCaseReserves => Array.FindAll(lines, line => line.CaseReserves is not null);

    private string Unearned => fit.Earned < 1 ? ", both with the last origin's unearned claims" : "";

    public override string Summary => WithCaseReserves is []
        ? "Trends model: the speed of settlement and the calendar trend may move. Reserves are posterior means."
        : "Trends model of payments and case reserves: the speed of settlement, the calendar trend and the adequacy of "
            + "case reserves may move. Reserves are posterior means, and include the case reserves.";

    public override string Caveat =>
        "It allows for movements in the speed of settlement and the rate of inflation, which the chain ladder takes as "
        + "fixed."
        + (lines.Length > 1
            ? " In the total, the lines' mean surfaces have a correlation of "
                + $"{Figures.Plain(method.Settings.Correlation)}."
            : "");

    public override IEnumerable<ResultTable> Tables(bool withChainLadder) => new[]
    {
        new ResultTable(UnusualCells, "Unusual cells", lines.SelectMany(line => line.UnusualCells, Row))
        {
            Caption = "The fit discounted these unusual amounts. An ordinary one has a weight of 1:",
        },
        new ResultTable("benchmark", "Beside the benchmark", lines.SelectMany(BesideBenchmark))
        {
            Caption = "The share that is paid by the end of each development, in the fit and in its benchmark:",
        },
        Table(
            WithCaseReserves, "payments_alone", "Beside payments alone",
            $"The trends model of payments alone, and this fit's figures over its own{Unearned}:",
            line => Beside(line, Chains(line).PaymentsAlone?.Value)),
        Table(
            withChainLadder ? lines : [], "chain_ladder", "Beside the chain ladder",
            $"The chain ladder with no shocks, and this fit's figures over its own{Unearned}:",
            line => Beside(line, fit.ChainLadder.ElementAtOrDefault(Array.IndexOf(lines, line))?.Value)),
        Table(
            WithCaseReserves, "adequacy", "What the case reserves show",
            "How much stronger case reserves have become each year, with a 90% interval; how far payments follow them "
            + "in the second development and the last; and the share of the reserve that rests on them:",
            line => Adequacy(line.CaseReserves!.Value)),
        Table(
            lines, "trends", "Estimated trends",
            "How much faster each origin year settles than the last, and how far next year's calendar trend is above "
            + "the past's average, with 90% intervals:",
            line => [.. Entries("speed", line.Speed), .. Entries("calendar", line.Calendar)]),
        Table(
            lines, "variance_sources", "Where the variance comes from", "Where the reserve's variance comes from:",
            VarianceShares),
        Table(lines, "chains", "The chains", "The chains agree if R-hat is near 1:", line =>
        [
            Entry.Number("chains", "chains", Inference.Chains, Figures.Count),
            Entry.Number("steps", "steps kept", Chains(line).Steps, Figures.Count),
            Entry.Fixed("r_hat", "R-hat", Chains(line).RHat),
            Entry.Number("effective_size", "effective size", Chains(line).EffectiveSize, Figures.Count),
        ]),
    }.Where(table => table.Body.Any());

    /// <summary>What is given as data but not printed: the settings, and the trends period by period.</summary>
    public override IEnumerable<Entry> Data
    {
        get
        {
            var (grid, periods) = (fit.Model.Grid, fit.Claims?.Calendar.Names);
            if (Array.TrueForAll(lines, line => line.UnusualCells is []))
                yield return Entry.Nested(UnusualCells, []);
            yield return Entry.Data("trend_correlation", method.Settings.Correlation);
            yield return Entry.Data("seed", method.Settings.Seed);
            yield return Entry.Data("priors", TrendsSection.Write(method.Settings.Priors));
            yield return ByPeriod(
                "speed_by_origin", lines.Select(line => line.Speeds), "origin", i => grid.Origins[i - 1]);
            yield return ByPeriod(
                "level_by_calendar", lines.Select(line => line.Calendars), "calendar", t => t, periods);
            if (WithCaseReserves is [])
                yield break;

            yield return ByPeriod(
                "adequacy_by_calendar", WithCaseReserves.Select(line => line.CaseReserves!.Value.Adequacies),
                "calendar", t => t, periods);
            yield return Entry.Nested("weight_by_development", WithCaseReserves.SelectMany(
                line => line.CaseReserves!.Value.Weights,
                (line, at) => new[]
                {
                    Name(line.Name), Entry.Data("development", grid.Developments[at.Item1 - 1]),
                    Entry.Data("weight", at.Item2),
                }));
        }
    }

    public override IEnumerable<Cell> Unusual => lines.SelectMany(
        line => line.UnusualCells, (line, each) => new Cell(line.Name, each.Cell.Origin, each.Cell.Development));

    private static ResultTable Table(
        Explanation[] lines, string name, string title, string caption, Func<Explanation, IEnumerable<Entry>> row) =>
        new(name, title, lines.Select(line => (Entry[])[Name(line.Name), .. row(line)])) { Caption = caption };

    private static Entry Name(string line) => Entry.Label("array", "array", line);

    private static Entry ByPeriod(
        string name, IEnumerable<Trend> trends, string key, Func<int, object> period,
        IReadOnlyList<string>? labels = null) =>
        Entry.Nested(name, trends.SelectMany(trend => trend.Changes, (trend, at) => (Entry[])
        [
            Name(trend.Array), Entry.Data(key, period(at.Item1)), .. Entries("change", at.Item2),
            .. labels is null ? [] : new[] { Entry.Data("label", labels[at.Item1 - 1]) },
        ]));

    private static Entry[] Entries(string key, Change change) =>
    [
        Entry.Percent(key, key, change.Estimate),
        Entry.Percent($"{key}_lower", $"{key} 5%", change.Lower),
        Entry.Percent($"{key}_upper", $"{key} 95%", change.Upper),
    ];

    private static Entry[] Adequacy(CaseReserveExplanation found) =>
    [
        .. Entries("adequacy", found.Adequacy),
        Entry.Fixed("first_weight", "second", found.Weights.FirstOrDefault()?.Item2, 2),
        Entry.Fixed("last_weight", "last", found.Weights.LastOrDefault()?.Item2, 2),
        Entry.Percent("share_of_reserve", "share", found.ShareOfReserve, 0),
    ];

    private Entry[] Row(Explanation line, UnusualCell unusual) =>
    [
        Name(line.Name),
        Entry.Label("origin", "origin", fit.Model.Grid.Origins[unusual.Cell.Origin - 1]),
        Entry.Label("development", "development", fit.Model.Grid.Developments[unusual.Cell.Development - 1]),
        Entry.Label("measure", "measure", unusual.Cell.Measure.IsPayment ? "paid" : "case_reserves") with
        {
            Display = unusual.Cell.Measure.IsPayment ? "paid" : "case reserves",
        },
        Entry.Amount("observed", "observed", unusual.Observed, scale),
        Entry.Amount("expected", "expected", unusual.Expected, scale),
        Entry.Number("weight", "weight", unusual.Cell.Lambda, weight => Figures.Fixed(weight, weight < 0.001 ? 6 : 3)),
    ];

    private IEnumerable<Entry[]> BesideBenchmark(Explanation line) => line.BesideBenchmark.Select((shares, j) => new[]
    {
        Name(line.Name),
        Entry.Label("development", "development", fit.Model.Grid.Developments[j]),
        Entry.Percent("share_paid", "fit", shares.Item1),
        Entry.Percent("benchmark_share_paid", "benchmark", shares.Item2),
    });

    private LineChains Chains(Explanation line) => Array.Find(method.Lines, chains => chains.Name == line.Name)!;

    private IEnumerable<Entry> VarianceShares(Explanation line) =>
        from source in VarianceSources
        where source != "adequacy" || WithCaseReserves is not []
        let share = line.VarianceShares.FirstOrDefault(found => found.Item1 == source)?.Item2
        select Entry.Percent(source.Replace(' ', '_'), source, share, 0);

    /// <summary>Another method's forecast of a line, and this fit's figures as ratios of it.</summary>
    private Entry[] Beside(Explanation line, Prediction? other)
    {
        static double? Ratio(double own, double? other) => other > 0 ? own / other : null;
        return
        [
            Entry.Amount("reserve", "reserve", other?.Reserve, scale),
            Entry.Amount("prediction_error", "prediction error", other?.PredictionError, scale),
            Entry.Fixed("reserve_ratio", "reserve ratio", Ratio(line.Forecast.Reserve, other?.Reserve), 2),
            Entry.Fixed("error_ratio", "error ratio", Ratio(line.Forecast.PredictionError, other?.PredictionError), 2),
        ];
    }
}
