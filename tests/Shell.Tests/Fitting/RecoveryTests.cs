using AutoBalance.Core;
using AutoBalance.Files;
using MathNet.Numerics.Statistics;

namespace AutoBalance.Tests;

public class RecoveryTests
{
    [Fact]
    public void The_example_triangles_are_the_first_replicate_of_their_source()
    {
        var (model, grid) = (Source.Model, Source.Model.Grid);
        var replicate = model.Simulate(1, seed: 1).Single();
        using var expected = new StringWriter();
        Csv.Write(
            expected,
            ["line", "origin", "development", "paid"],
            from cell in model.Cells
            where grid.IsObserved(cell.Origin, cell.Development)
            let paid = Enumerable.Range(1, cell.Development).Sum(j => replicate[new Cell(cell.Array, cell.Origin, j)])
            select new object[] { cell.Array, grid.Origins[cell.Origin - 1], cell.Development, Math.Round(paid) });

        Assert.Equal(expected.ToString(), File.ReadAllText(Source.Paid));
    }

    [Fact]
    public void Fits_to_simulated_triangles_recover_the_shares_and_state_their_own_errors()
    {
        var future = CellSelection.Future.Positions(Source.Model);
        var both = new FitOptions { Shocks = FitShocks.UmbrellaCell | FitShocks.ArrayDiagonal };
        var trials = Source.Model.Simulate(600, seed: 2).Select(draw => (
            draw.ToTriangles().Fit().Record, draw.ToTriangles().Fit(both).Record.Shares,
            Paid: future.Sum(cell => draw.Values[cell]))).ToList();

        foreach (var (position, truth) in new[] { 0.2, 0.4, 0.35, 0.2 }.Index())
        {
            var estimates = trials.ConvertAll(trial => trial.Shares[position]);
            var spread = estimates.Select(estimate => estimate.Unconstrained!.Value).StandardDeviation();
            Assert.Equal(truth, estimates.Average(estimate => estimate.Share), 0.06);
            Assert.InRange(estimates.Average(estimate => estimate.StandardError!.Value) / spread, 0.75, 1.25);
        }

        var actual = trials.Select(trial => trial.Paid - trial.Record.Total.Reserve).RootMeanSquare();
        Assert.InRange(trials.Select(trial => trial.Record.Total.PredictionError).RootMeanSquare() / actual, 0.9, 1.1);
    }

    [Fact]
    public void An_umbrella_on_the_diagonals_is_told_from_one_on_the_cells_and_from_a_lines_own()
    {
        var diagonals = Partition.Split(Pattern.Diagonal, [], [1, 3, 6, 10]);
        var model = new ModelBuilder(2, 14, 14) { Basis = Basis.Total }
            .AddArray("a", Surface.Constant(100), Surface.Constant(0.1))
            .AddArray("b", Surface.Growing(0.1))
            .AddShockByShare("cells", Partition.Of(Pattern.Cell), [("a", 0.1), ("b", 0.1)])
            .AddShockByShare("diagonals", diagonals, [("a", 0.3), ("b", 0.3)])
            .AddShockByShare("own", diagonals, [("a", 0.25)])
            .Build();
        var options = new FitOptions
        {
            Power = 2,
            Shocks = FitShocks.UmbrellaCell | FitShocks.UmbrellaDiagonal | FitShocks.ArrayDiagonal,
        };
        var fits = model.Simulate(300, seed: 3).Select(draw => draw.ToTriangles().Fit(options).Record).ToList();

        foreach (var (position, truth) in new[] { 0.1, 0.1, 0.3, 0.3, 0.25, 0 }.Index())
            Assert.Equal(truth, fits.Average(fit => fit.Shares[position].Unconstrained!.Value), 0.04);
    }

    [Theory]
    [InlineData(1.4)]
    [InlineData(2.4)]
    public void The_power_of_a_large_triangle_is_recovered(double power)
    {
        var means = Enumerable.Range(0, 20).Select(j => Math.Pow(0.7, j)).ToList();
        var cvs = means.Select(mean => (double?)(0.05 * Math.Pow(mean, power / 2 - 1)));
        var model = new ModelBuilder(power, 20, 20)
            .AddArray("a", Surface.ByDevelopment(means.Select(mean => (double?)mean)), Surface.ByDevelopment(cvs))
            .Build();
        var fit = model.Simulate(1, seed: 4).Single().ToTriangles().Fit(new FitOptions { Power = null });

        Assert.Equal(power, fit.Model.Power, 0.2);
        Assert.InRange(fit.Record.PowerInterval!.Upper - fit.Record.PowerInterval.Lower, 0.1, 0.4);
    }
}
