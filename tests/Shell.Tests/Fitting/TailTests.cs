using AutoBalance.Core;
using MathNet.Numerics.LinearRegression;

namespace AutoBalance.Tests;

public sealed class TailTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>R ChainLadder's MackChainLadder with tail = TRUE.</summary>
    [DataFact]
    public void A_tail_of_100_gives_Rs_reserves()
    {
        foreach (var (name, reserve) in new[]
        {
            ("RAA", 54146.1966635212), ("GenIns", 20245460.5409968),
            ("UKMotor", 31548.3699579057), ("ABC", 5563411.78375808),
        })
        {
            var triangles = Source.Public($"wide/{name}.csv");
            Near.Equal(reserve, triangles.Fit(new() { Tail = 100 }).Record.Total.Reserve, 1e-6, name);
        }
    }

    [Fact]
    public void The_tail_follows_the_line_through_the_factors_above_one()
    {
        var fit = Read("2021,100,150,165,164,168\n2022,200,310,340,339\n2023,300,440,490\n2024,100,160\n2025,50")
            .Fit(new() { Tail = 2 });
        double[] factors = [1060.0 / 700, 995.0 / 900, 503.0 / 505, 168.0 / 164];
        var (intercept, slope) =
            SimpleRegression.Fit([1, 2, 4], [.. factors.Where(f => f > 1).Select(f => Math.Log(f - 1))]);
        var tail = (1 + Math.Exp(intercept + 5 * slope)) * (1 + Math.Exp(intercept + 6 * slope));

        Near.Equal(168 * (tail - 1), fit.Origins[0].Prediction.Reserve, 1e-9);
        Near.Equal(50 * (factors.Aggregate(tail, (x, y) => x * y) - 1), fit.Origins[^1].Prediction.Reserve, 1e-9);
        Assert.Equal(["12", "24", "36", "48", "60", "72", "84"], fit.Model.Grid.Developments);
    }

    [Fact]
    public void The_bootstrap_refits_the_tail_and_agrees_with_the_analytic_error()
    {
        var fit = Source.Triangles.Fit(new() { Tail = 10 });
        var model = ModelFile.Parse(ModelFile.ToYaml(fit.Model));
        var reserve = model.Reserve(new() { Seed = 1, Replicates = 10_000, By = ReserveGrouping.Origin });

        // The oldest origin is all tail, so only a refitted tail gives it any estimation error.
        var oldest = model.Reserve(new() { Method = ReserveMethod.Exact, By = ReserveGrouping.Origin }).Groups[0];
        Assert.InRange(reserve.Groups[0].Sd.Value / oldest.Sd.Value, 1.1, 2);
        Near.Equal(fit.Record.Total.PredictionError, reserve.Total.Sd.Value, 0.04);
        Assert.True(model.Check().Balanced && model.CurrentFit() is not null);
    }

    [Theory]
    [InlineData("2022,100,110,130,170\n2023,100,112,131\n2024,100,109\n2025,100", "does not fall")]
    [InlineData("2022,100,200,380,690\n2023,100,202,381\n2024,100,199\n2025,100", "tail factor")]
    [InlineData("2022,100,150,149,148\n2023,100,152,150\n2024,100,149\n2025,100", "above 1")]
    public void A_pattern_that_gives_no_tail_is_refused(string rows, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(rows).Fit(new() { Tail = 20 })).Message);

    private Triangles Read(string rows)
    {
        var ages = Enumerable.Range(1, rows.Split('\n').Length).Select(j => 12 * j);
        var file = scratch.Write("paid.csv", $"origin,{string.Join(',', ages)}\n{rows}\n");
        return TriangleFile.Read(file, new(Amounts.Cumulative)).Triangles;
    }
}
