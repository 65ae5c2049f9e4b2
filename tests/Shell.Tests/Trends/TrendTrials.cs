using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Reserving.Futures;
using AutoBalance.Sampling;
using MathNet.Numerics.Distributions;

namespace AutoBalance.Tests;

/// <summary>Experiments on the trends model, which the tests run small and the benchmark runs large.</summary>
internal static class TrendTrials
{
    public static FitOptions Options { get; } = new() { Means = FitMeans.Trends };

    /// <summary>
    /// For a triangle from the prior: the percentile of its outcome in the reserve's draws, and that of its last cell's
    /// log mean in the Gaussian posteriors from which they are made.
    /// </summary>
    public static (double Reserve, double LogMean) FromPrior(int seed)
    {
        var (cells, lastMean) = MadeClaims.FromPrior(new Random(seed));
        var fit = MadeClaims.Known(cells).ToClaims().Fit(Options with { Shocks = FitShocks.None });
        var draws = FutureSource.For(fit).Sample([fit.Model.Layout.Future], new(1000, seed)).Values[0];
        var posterior = ((TrendsEstimator)fit.Estimator.ResultValue).Posteriors.Lines[0];
        var (outcome, truth) = (MadeClaims.Outcome(cells), Math.Log(lastMean / posterior.History.Unit));
        return (
            draws.Average(total => (Math.Sign(outcome - total) + 1) / 2.0),
            posterior.Predictives.Average(draw => Normal.CDF(Math.Log(draw.Means[^1]), draw.Factors[^1].Sd, truth)));
    }

    /// <summary>The forecasts of the same claims by quarter and by year.</summary>
    public static (Prediction Quarters, Prediction Years) Grains(int seed)
    {
        var random = new Random(seed);
        var cells = MadeClaims.Smooth(
            random, 40, faster: 0.06 * (random.NextDouble() - 0.5), inflation: 0.2 * (random.NextDouble() - 0.5),
            noise: 0.05 + 0.15 * random.NextDouble());
        return (Forecast(cells), Forecast(MadeClaims.ByYear(cells)));

        static Prediction Forecast(double[,] cells) => MadeClaims.Known(cells).Fit(Options).Record.Total;
    }

    /// <summary>The forecasts of the same claims and case reserves in so many periods, and by year.</summary>
    public static (Prediction Shorter, Prediction Years) GrainsWithCaseReserves(int seed, int size)
    {
        var (random, each) = (new Random(seed), size / 10);
        var cells = MadeClaims.Smooth(random, size, noise: 0.05 + 0.15 * random.NextDouble());
        var open = MadeClaims.CaseReserves(random, cells);
        var yearly = MadeClaims.Square(10, (i, j) =>
            Enumerable.Range(0, each).Sum(k => open[each * i + k, each * (j + 1) - 1 - k]));

        // The years end sooner for an origin's later parts, so the shorter periods are cut to the same cells.
        var (fit, years) = (MadeClaims.WithCaseReserves(cells, open).Fit(), MadeClaims.ByYear(cells));
        var beyond = fit.Model.Cells.Where(cell => (cell.Origin - 1) % each + cell.Development > size)
            .Sum(cell => fit.Model.Moments(cell).Mean);
        var total = fit.Record.Total;
        return (
            new(total.Reserve - beyond, total.ProcessSd, total.PredictionError),
            MadeClaims.WithCaseReserves(years, yearly).Fit().Record.Total);
    }

    /// <summary>
    /// For simulated years of one yearly line: the year's payments plus the closing reserve, found both ways.
    /// </summary>
    public static (double Updated, double Refitted)[] NextYears(Claims claims, int years)
    {
        var (fit, grid, line) = (claims.Fit(Options), claims.Grid, claims.Lines[0]);
        var (model, posteriors) = (fit.Model, ((TrendsEstimator)fit.Estimator.ResultValue).Posteriors);
        var next = new Grid(grid.Origins, grid.Developments, 1, grid.Valuation + 1, 12);
        var posterior = posteriors.Lines[0];
        var (source, models) = (new PosteriorSource(fit, posteriors), new ModelDraws(model, posteriors));
        var update = new OneYearUpdate(model, 0, posterior, next.Valuation);

        (double, double) Close(int year)
        {
            // Models are drawn four at a time, and the first is used.
            var (random, drawn) = (new RandomStream(), models.Allocate(4));
            random.Start(1, year, 0);
            models.SetHyperparameters(drawn, year);
            source.Draw(drawn, random);
            var (cells, reserves) = (line.Cells.ToArray(), line.CaseReserves.ToArray());
            foreach (var (c, cell) in posterior.Line.Unknown.Index())
            {
                if (grid.CalendarAt(cell.Place) != next.Valuation)
                    continue;

                if (cell.Measure.IsPayment)
                    cells[cell.Place] = Observation.NewIncrement(drawn.Values[4 * c]);
                else
                    reserves[cell.Place] = update.CaseReserve(c, drawn.Lines[0])[0] * posterior.History.Unit;
            }

            var paid = cells.Where((_, place) => grid.CalendarAt(place) == next.Valuation).Sum(cell => cell.amount);
            update.Apply(drawn.Values, drawn.Lines[0]);
            var refit = new[] { line.WithCells(cells).WithCaseReserves(reserves) }.ToClaims(next).Fit(Options);
            return (drawn.Values.Chunk(4).Sum(cell => cell[0]), paid + refit.Record.Total.Reserve);
        }

        return [.. Enumerable.Range(0, years).Select(Close)];
    }
}
