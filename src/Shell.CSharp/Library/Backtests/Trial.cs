using AutoBalance.Core;
using AutoBalance.Reserving;
using AutoBalance.Reserving.Futures;

namespace AutoBalance.Backtests;

/// <summary>One fit of what was known, and the scores of its forecasts.</summary>
internal static class Trial
{
    /// <summary>The share of the progress that is reported for the fit. The draws take the rest.</summary>
    private const double FitShare = 0.5;

    private static Message EarnedOutcomes => Warning(
        "earned-outcomes-estimated",
        $"A triangle does not show which of the last origin's later payments were for earned claims. So each of its "
        + $"cells counts at its earned share, in both the forecast and the outcome.");

    /// <exception cref="InputException">The lines cannot be fitted, or no later cell is known.</exception>
    public static Backtest Run(Hindsight hindsight, BacktestOptions options, CancellationToken cancellation)
    {
        if (hindsight.Latest <= hindsight.Known.Grid.Valuation)
        {
            throw Refusal(
                "no-later-amounts",
                $"No amount is known after the valuation for the origins up to it, so there is nothing to score. "
                + $"Give an earlier {Option("as_of")}.");
        }

        var draws = new Draws((int)options.Replicates, options.Seed)
        {
            Progress = options.Progress,
            Cancellation = cancellation,
        };
        var fitting = options.Fit with { Progress = draws.Between(0, FitShare).Progress, IsCompared = false };
        var fit = hindsight.Known.Fit(fitting, cancellation);
        var model = fit.Model;
        var question = Questions.Ask(model, new() { Horizon = options.Horizon }, fit.EarnedClaims).Question;

        // An automatic tail keeps its length, so that both fits forecast the same cells.
        TailLength[] tails = [.. fit.Claims!.Lines.Select(line => new TailLength(line.Tail, line.Name))];
        Model Refit(Claims next) => next.Fit(fitting with { Tails = tails, Progress = null }, cancellation).Model;
        var outcomes = question.YearEnd is { } yearEnd
            ? Outcomes.AfterYear(hindsight, model, yearEnd, Refit)
            : Outcomes.ToUltimate(hindsight, model);
        outcomes = fit.Earned < 1 ? outcomes.ConvertAll(each => each.Weighted(model, question.Weights)) : outcomes;

        var lines = hindsight.Known.Lines
            .Zip(outcomes, (line, found) =>
                new Sum(line.Name, found, WholeClaims.paid(hindsight.Known.Grid, line).Where(double.IsFinite).Sum()))
            .ToLookup(line => line.Outcomes.Cells.Length > 0);
        var result = Forecast(question, FutureSource.For(fit), [.. lines[true]], options, draws.Between(FitShare, 1));
        Message[] ofEarned = fit.Earned < 1 ? [EarnedOutcomes] : [];
        var noOutcome = Error("no-outcome", $"No forecast cell has an outcome.");
        RefusedLine[] refused = [.. lines[false].Select(line => new RefusedLine(line.Name, noOutcome))];
        return result with
        {
            Refused = refused,
            Diagnostics =
            [
                .. fit.Claims!.Diagnostics, .. fit.Diagnostics,
                .. ofEarned, .. result.Diagnostics, .. refused.SelectMany(line => line.Diagnostics),
            ],
        };
    }

    private static Backtest Forecast(
        Question question, FutureSource source, List<Sum> lines, BacktestOptions options, Draws draws)
    {
        if (lines.Count == 0)
        {
            throw Refusal(
                "outcomes-beyond-forecast",
                $"Every later amount lies beyond the last development that was known at the valuation, so there is "
                + $"nothing to score. Forecast further with {Option("tail")}.");
        }

        var periods = lines.ConvertAll(line => Periods(line, question.Model.Calendar, options.By));
        Sum[] total = lines.Count > 1 ? [Total(lines)] : [];
        Sum[] sums = [.. lines, .. total, .. periods.SelectMany(some => some)];
        var (futures, warnings) = Draw(question, source, sums, draws);
        var scores = sums.Select((sum, k) => (sum, sum.Score(futures.Sample(k)))).ToDictionary();
        return new(options)
        {
            Lines =
            [
                .. lines.Zip(periods, (line, parts) => new BacktestLine(scores[line])
                {
                    Periods = Array.ConvertAll(parts, part => scores[part]),
                    CellsBeyond = line.Outcomes.Beyond,
                }),
            ],
            Total = total.Select(sum => scores[sum]).SingleOrDefault(),
            Diagnostics = warnings,
        };
    }

    /// <summary>Draws the sums. It also draws the whole reserves, which the source checks for instability.</summary>
    private static (DrawnSums Futures, Message[] Warnings) Draw(
        Question question, FutureSource source, Sum[] sums, Draws draws)
    {
        var model = question.Model;
        int[][] sets = [.. sums.Select(sum => sum.Positions(model)), .. question.Sums.Select(sum => sum.Cells)];
        if (draws.Count > Draws.MaxValues / sets.Length)
        {
            throw Refusal(
                "too-many-replicates",
                $"This back-test keeps {sets.Length} sums for every replicate, and so is limited to "
                + $"{Draws.MaxValues / sets.Length} replicates. Ask for fewer with {Option("n")}, or use "
                + $"{Option("each")}.");
        }

        var futures = source.Sample(
            [.. sets.Select(set => new CellSum(set, question.Weights))], draws with { YearEnd = question.YearEnd });
        var diagnosis = QuestionSample.Diagnose(question, source, k => futures.Sample(sums.Length + k));
        return (futures, [.. futures.Warnings, .. diagnosis]);
    }

    private static Sum Total(List<Sum> lines) => new(
        "total",
        new([.. lines.SelectMany(line => line.Outcomes.Cells)], 0, lines.TrueForAll(line => line.Outcomes.IsRounded)),
        lines.Sum(line => line.PaidToDate));

    private static Sum[] Periods(Sum line, Calendar calendar, ReserveGrouping by)
    {
        Sum[] Split(Func<Cell, int> period, IReadOnlyList<string>? names) =>
        [
            .. from cell in line.Outcomes.Cells
            group cell by period(cell.Key) into same
            orderby same.Key
            let name = names?[same.Key - 1] ?? $"{same.Key}"
            select new Sum(name, line.Outcomes with { Cells = [.. same] }, line.PaidToDate, same.Key),
        ];

        return by switch
        {
            ReserveGrouping.Origin => Split(cell => cell.Origin, calendar.Grid.Origins),
            ReserveGrouping.Calendar =>
                Split(cell => calendar.Grid.Calendar(cell.Origin, cell.Development), calendar.Names),
            _ => [],
        };
    }

    /// <summary>A sum of later cells.</summary>
    private sealed record Sum(string Name, Outcomes Outcomes, double PaidToDate, int Period = 0)
    {
        public int[] Positions(Model model) =>
            [.. Outcomes.Cells.SelectMany(cell => Outcomes.Positions(model, cell.Key))];

        public ForecastScore Score(Sample sample)
        {
            var actual = Outcomes.Cells.Sum(cell => cell.Value);
            return new(Name)
            {
                Position = Period,
                Cells = Outcomes.Cells.Length,
                Forecast = sample.Mean.Value,
                Sd = sample.Sd.Value,
                Lower = sample.Quantile(Scores.Lower),
                Upper = sample.Quantile(Scores.Upper),
                Actual = actual,
                Percentile = Scores.percentile(sample.Values, actual, Outcomes.IsRounded),
                PaidToDate = PaidToDate,
                Crps = PaidToDate > 0 ? Scores.crps(sample.Values, actual) / PaidToDate : null,
            };
        }
    }
}
