using System.Text.Json.Nodes;
using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>A program that calls the library meets the same ranges and rules as a user of the shell.</summary>
public sealed class OptionTests
{
    private static readonly Claims Paid = TriangleFile.Read(Source.Paid, new(Amounts.Cumulative)).Claims;
    private static readonly Model Additive = Examples.Load("additive");

    private static readonly Dictionary<string, Action> Calls = new()
    {
        ["fit --trend-correlation 1.5"] = () => Paid.Fit(new() { Means = FitMeans.Trends, TrendCorrelation = 1.5 }),
        ["fit --tail 1201"] = () => Paid.Fit(new() { Tail = 1201 }),
        ["fit --means trends --power 2"] = () => Paid.Fit(new() { Means = FitMeans.Trends, Power = 2 }),
        ["fit --period-months 5"] = () => TriangleFile.Read(Source.Paid, new(Amounts.Cumulative) { PeriodMonths = 5 }),
        ["develop --last 0"] = () => Paid.Develop(new() { Selections = [new() { Last = 0 }] }),
        ["develop --tail-factor 0"] = () => Paid.Develop(new() { Selections = [new() { TailFactor = 0 }] }),
        ["backtest -n 1"] = () => Paid.Backtest(Paid, new() { Replicates = 1 }),
        ["reserve --levels 0.5,1"] = () => Additive.Reserve(new() { Levels = [0.5, 1] }),
        ["reserve --discount -1"] = () => Additive.Reserve(new() { Discount = -1 }),
        ["reserve --taper 0.9,0.5"] = () => Additive.Reserve(new() { Taper = (0.9, 0.5) }),
        ["simulate --shard 1/2"] = () => Additive.Simulate(new SimulateOptions { Shard = (1, 2) }),
    };

    public static TheoryData<string> Mistakes => [.. Calls.Keys];

    [Theory]
    [MemberData(nameof(Mistakes))]
    public void The_library_refuses_what_the_shell_does(string line)
    {
        var words = line.Split(' ');
        string[] input = words[0] is "reserve" or "simulate"
            ? [Repository.Example("additive")]
            : [Source.Paid, "--cumulative"];
        var printed = JsonNode.Parse(Run.Refusal([.. words, .. input, "--messages", "json"]).Split('\n')[0])!;
        var refusal = Assert.Single(Assert.Throws<InputException>(Calls[line]).Diagnostics);

        Assert.Equal((refusal.Code, refusal.Text), ((string)printed["code"]!, (string)printed["message"]!));
        Assert.Contains(words[^2].TrimStart('-').Replace('-', '_'), refusal.Options);
    }

    [Fact]
    public void An_option_that_a_released_program_could_set_in_vain_now_warns()
    {
        var fit = Paid.Fit(new() { TrendCorrelation = 0.5, Shocks = FitShocks.None });

        Assert.Equal(["trend_correlation", "means"], fit.Diagnostics.Single(x => x.Code == "idle-option").Options);
        Assert.Contains(
            "Add --means trends", Run.Refusal("fit", Source.Paid, "--cumulative", "--trend-correlation=0.5"));
    }

    [Fact]
    public void The_help_and_the_declarations_show_the_records_defaults()
    {
        var declared = Run.Ok("options").Json["commands"]!.AsArray()
            .Single(each => (string)each!["name"]! == "reserve")!;

        Assert.Contains("[default: 0.75,0.95,0.995]", Run.Ok("reserve", "--help").Out);
        Assert.Equal("0.75,0.95,0.995", (string)declared["options"]![0]!["default"]!);
    }

    [Fact]
    public void A_users_text_that_looks_like_a_flag_stays_an_argument()
    {
        var refusal = Run.Refusal("fit", Source.Paid, "--cumulative", "--tail=--seed {0}:2", "--messages", "json");
        var parts = JsonNode.Parse(refusal.TrimEnd().Split('\n')[^1])!["parts"]!.AsArray();

        Assert.Equal(("argument", "--seed {0}"), ((string)parts[1]!["kind"]!, (string)parts[1]!["text"]!));
    }
}
