namespace AutoBalance.Tests;

public sealed class TrendsCommandTests : IDisposable
{
    private static readonly string[] Fit = ["fit", Source.Paid, "--cumulative"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_fit_explains_itself_records_its_settings_and_writes_a_model_that_every_command_takes()
    {
        var (priors, path) = (scratch.Write("priors.yaml", "inflation: 0.05\nspread: 0.3"), scratch["model.yaml"]);
        string[] flags = ["--means", "trends", "--priors", priors, "--trend-correlation", "0.5", "--seed", "7"];
        var printed = Run.Ok([.. Fit, .. flags, "--out", path, "--format", "json"]).Json;
        var (glm, origin) =
            (Source.Triangles.Fit(new() { Shocks = 0 }).Record.Arrays[1], printed["arrays"]![0]!["origins"]![9]!);
        var settings = ((Core.Trends.TrendsMethod)ModelFile.Load(path).Fitted()!.Method).Settings;

        Assert.Equal(
            [0.12, 0.05, 0.2, 0.03, 0.03, 0.07, 0.05, 0.3, 0.4, 0.07, 0.05, 0.03, 0.2],
            Core.Trends.TrendModel.settings.Select(setting => settings.Priors[setting]));
        Assert.Equal((0.5, 7), (settings.Correlation, settings.Seed));
        Assert.Equal(("trends", 0.05), ((string)printed["means"]!, (double)printed["priors"]!["inflation"]!));
        Assert.Equal(glm.Prediction.Reserve, (double)printed["chain_ladder"]![1]!["reserve"]!);
        Assert.Equal((double)origin["paid"]! + (double)origin["reserve"]!, (double)origin["ultimate"]!);
        Assert.Equal(
            (20, 38), (printed["speed_by_origin"]!.AsArray().Count, printed["level_by_calendar"]!.AsArray().Count));
        Assert.InRange((double)printed["chains"]![0]!["r_hat"]!, 0.99, 1.03);

        Run.Ok("check", path);
        Run.Ok("moments", path);
        Run.Ok("simulate", path, "-n", "2", "--out", scratch["draws.csv"]);
        Run.Ok("report", path, "-n", "200", "--out", scratch["report.html"]);
        Assert.Equal("posterior", (string)Run.Ok("reserve", path, "-n", "200", "--format", "json").Json["method"]!);
        Near.Equal(
            (double)printed["total"]!["process_sd"]!,
            (double)Run.Ok("reserve", path, "--method", "exact", "--format", "json").Json["total"]!["sd"]!, 1e-9);
    }

    [Fact]
    public void Each_property_of_the_priors_is_the_setting_that_its_key_names()
    {
        var loaded = TrendPriors.Load(scratch.Write("priors.yaml", """
            { volume_walk: 0.01, volume_noise: 0.02, pattern: 0.03, speed_drift: 0.04, speed_walk: 0.05,
              calendar_walk: 0.06, inflation: 0.07, spread: 0.08, decay: 0.09, reserve_pattern: 0.1,
              adequacy_walk: 0.11, adequacy_drift: 0.12, growth: 0.13 }
            """));
        var set = new TrendPriors { VolumeWalk = 0.01, VolumeNoise = 0.02, Pattern = 0.03, SpeedDrift = 0.04 };
        set = set with { SpeedWalk = 0.05, CalendarWalk = 0.06, Inflation = 0.07, Spread = 0.08, Decay = 0.09 };
        set = set with { ReservePattern = 0.1, AdequacyWalk = 0.11, AdequacyDrift = 0.12, Growth = 0.13 };

        Assert.Equal((set, set.GetHashCode()), (loaded, loaded.GetHashCode()));
        Assert.NotEqual(new TrendPriors(), loaded);
        Assert.Equal(
            [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1, 0.11, 0.12, 0.13],
            [
                set.VolumeWalk, set.VolumeNoise, set.Pattern, set.SpeedDrift, set.SpeedWalk, set.CalendarWalk,
                set.Inflation, set.Spread, set.Decay, set.ReservePattern, set.AdequacyWalk, set.AdequacyDrift,
                set.Growth,
            ]);
    }

    [Fact]
    public void The_GLM_points_to_trends() => Assert.Contains("--means trends", Run.Ok(Fit).Out.Replace('\n', ' '));

    [Theory]
    [InlineData("inflaton: 0.05", "Did you mean 'inflation'?")]
    [InlineData("pattern: 0.1\ninflation: 5%", "Write a fraction")]
    [InlineData("inflation: 5", "from 0 to 2")]
    [InlineData("0.05", "must be a map")]
    public void A_bad_file_of_priors_is_refused_at_its_place(string text, string message)
    {
        var refusal = Run.Refusal([.. Fit, "--means", "trends", "--priors", scratch.Write("priors.yaml", text)]);

        Assert.Contains(message, refusal);
        Assert.Contains($"priors.yaml:{text.Split('\n').Length}:", refusal);
    }

    [Theory]
    [InlineData("Add --means trends", "--trend-correlation", "0.5")]
    [InlineData("from 0 to 1", "--means", "trends", "--trend-correlation", "30")]
    [InlineData("Leave out --power", "--means", "trends", "--power", "1")]
    public void Flags_that_would_be_ignored_are_refused(string message, params string[] flags) =>
        Assert.Contains(message, Run.Refusal([.. Fit, .. flags]));
}
