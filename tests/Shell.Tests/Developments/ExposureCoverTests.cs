using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>Premium at a valuation half way through the last origin, whose whole year's is 1,000.</summary>
public sealed class ExposureCoverTests : IDisposable
{
    private static readonly Selection Prior = new() { Method = DevelopmentMethod.BornhuetterFerguson, LossRatio = 0.6 };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>The last origin is a fifth developed, and its prior ultimate is 600.</summary>
    [Theory]
    [InlineData(null, 500, 0.8 * 600)]
    [InlineData(1.0, 500, 0.8 * 600)]
    [InlineData(0.5, 500, 0.3 * 600)]
    [InlineData(0.4, 400, 0.2 * 600)]
    public void Premium_that_is_earned_to_date_is_not_cut_twice(double? share, double toDate, double reserve)
    {
        var earned = share is { } given ? Earned.OfShare(given) : default(Earned?);
        var development = Claims(ExposureCover.ToDate, toDate).Develop(new() { Selections = [Prior], Earned = earned });

        Near.Equal(reserve, development.Lines[0].Origins[^1].Figures.Reserve!.Value, 1e-14);
        Assert.Equal(
            Claims(ExposureCover.WholePeriod, 1000).Develop(new() { Selections = [Prior], Earned = earned }).Warnings,
            development.Warnings);
    }

    [Fact]
    public void A_trends_fit_takes_and_saves_the_whole_periods_premium()
    {
        string Saved(Claims claims) =>
            ModelFile.ToYaml(claims.Fit(new() { Means = FitMeans.Trends, Earned = Earned.Time }).Model);

        Assert.Equal(Saved(Claims(ExposureCover.WholePeriod, 1000)), Saved(Claims(ExposureCover.ToDate, 500)));
    }

    [Fact]
    public void Premium_that_may_be_earned_to_date_is_doubted_only_where_it_is_used()
    {
        const string Code = "unstated-exposure-basis";
        var claims = Claims(ExposureCover.Unstated, 500);
        void IsRefused(Action run) =>
            Assert.Contains("--exposure-basis to-date", Assert.Throws<InputException>(run).Message);

        IsRefused(() => claims.Develop(new() { Selections = [Prior], Earned = Earned.Time }));
        IsRefused(() => claims.Fit(new() { Means = FitMeans.Trends, Earned = Earned.Time }));
        Assert.Contains(claims.Develop(new() { Selections = [Prior] }).Diagnostics, each => each.Code == Code);
        Assert.DoesNotContain(claims.Develop(new() { Earned = Earned.Time }).Diagnostics, each => each.Code == Code);
        Assert.DoesNotContain(claims.Fit(new() { Earned = Earned.Time }).Diagnostics, each => each.Code == Code);
    }

    private Claims Claims(ExposureCover cover, double premium)
    {
        const string Rows = "origin,6,18,30\n2022,100,410,500\n2023,110,430,550\n2024,100,400,\n2025,150,,\n";
        var claims = TriangleFile.Read(scratch.Write("paid.csv", Rows), new(Amounts.Cumulative)).Claims;
        return claims.With([claims.Lines[0].WithExposure([900, 900, 950, premium]).WithExposureCover(cover)]);
    }
}
