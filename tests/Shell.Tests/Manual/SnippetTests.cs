using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>The manual's shorter pieces of C#, which it quotes from here.</summary>
public sealed class SnippetTests
{
    [Fact]
    public void Fitting()
    {
        var path = Repository.File("examples/triangles/claims.csv");

        var reading = TriangleFile.Read(path, new TriangleOptions(Amounts.Cumulative) { Incurred = ["incurred"] });
        FittedModel fit = reading.Claims.Fit(new FitOptions { Tails = [TailLength.Auto] });
        var error = fit.Record.Total.PredictionError;
        var reserve = fit.Reserve(new ReserveOptions { Replicates = 2000, Seed = 1 });

        Assert.All(fit.Claims!.Lines, line => Assert.True(line.Tail > 0));
        Near.Equal(error, reserve.Total.Sd.Value, 0.1);
    }
}
