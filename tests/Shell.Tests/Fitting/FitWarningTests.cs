using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>A fit whose errors may mislead says so.</summary>
public sealed class FitWarningTests
{
    [Fact]
    public void A_line_left_with_no_shock_has_the_errors_of_the_GLM()
    {
        var options = new TriangleOptions(Amounts.Cumulative) { Where = [new("line", "liability")] };
        var triangles = TriangleFile.Read(Source.Paid, options).Triangles;
        var fit = triangles.Fit();

        Assert.True(fit.Record.Shares.Single().Unconstrained < 0);
        Assert.Equal(triangles.Fit(new() { Shocks = FitShocks.None }).Origins, fit.Origins);
    }

    [Fact]
    public void Increments_that_nearly_cancel_are_named()
    {
        string Warnings(int last) => WarningsOf(
            "AY,1,2,3,4,5,6|2018,5200,3100,1700,620,53,99|2019,4500,2800,1500,630," + last
            + "|2020,3100,3100,1700,740|2021,6400,2400,1700|2022,5400,4100|2023,5800");

        Assert.Matches("80% of the dispersion .*development 5.*development 5", Warnings(-52));
        Assert.Empty(Warnings(52));
    }

    [Fact]
    public void An_error_of_zero_is_not_passed_off_as_measured() =>
        Assert.Contains("cannot be measured", WarningsOf("AY,1,2,3|2020,90,-9,-2|2021,80,-5|2022,70"));

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, true)]
    public void Shocks_that_narrow_the_range_draw_a_warning(double power, bool narrows)
    {
        var shocks = FitShocks.UmbrellaCell | FitShocks.ArrayDiagonal;
        var shocked = Source.Triangles.Fit(new() { Power = power, Shocks = shocks });
        var plain = Source.Triangles.Fit(new() { Power = power, Shocks = FitShocks.None });
        static double Error(FitResult fit) => fit.Record.Arrays[0].Prediction.PredictionError;

        Assert.Equal(narrows, Error(shocked) < 0.8 * Error(plain));
        Assert.Equal(narrows, shocked.Warnings.Any(warning => warning.Contains("Against a fit with no shocks")));
    }

    private static string WarningsOf(string table) =>
        string.Join('\n', Sample.Read(table, Sample.Incremental).Triangles.Fit(new() { Shocks = 0 }).Warnings);
}
