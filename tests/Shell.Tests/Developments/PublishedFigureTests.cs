using System.Globalization;
using System.Text.Json.Nodes;

namespace AutoBalance.Tests;

/// <summary>Figures from the documentation and tests of R's ChainLadder and of chainladder-python.</summary>
public sealed class PublishedFigureTests
{
    private const string Xyz = "long/world.csv --where name=Friedland_XYZ_autoBI --value paid --exposure premium "
        + "--origin origin --development development";

    [DataFact]
    public void Macks_errors_match_to_the_printed_digits()
    {
        Matches("18680855.61", "wide/GenIns.csv", line => line["reserve"]);
        Matches("2447094.86", "wide/GenIns.csv", line => line["mack_se"]);
        Matches("75535", "wide/GenIns.csv", line => line["origins"]![1]!["mack_se"]);
        Matches("2550023.96", "wide/GenIns.csv --last 4", line => line["mack_se"]);
        Matches("3.566143", "wide/GenIns.csv --average simple", line => line["factors"]![0]!["factor"]);
        Matches("16.89", "wide/Mortgage.csv", line => line["factors"]![7]!["sigma"]);
        Matches("26880.74", "wide/RAA.csv --sigma log-linear", line => line["mack_se"]);
        Matches("1591.603339", "wide/UKMotor.csv --sigma log-linear --average simple", line => line["mack_se"]);
    }

    [DataFact]
    public void Tails_match_to_the_printed_digits()
    {
        Matches("28669.91", "wide/RAA.csv --tail-factor 1.05", line => line["mack_se"]);
        Matches("16875554.55", "wide/Mortgage.csv --tail-factor 1.05", line => line["reserve"]);
        Matches("20245460.54", "wide/GenIns.csv --tail 100", line => line["reserve"]);
    }

    [DataFact]
    public void One_year_errors_match_to_the_printed_digits()
    {
        Matches("81080.5468", "wide/MW2008.csv", line => line["one_year_se"]);
        Matches("53320.8210", "wide/MW2008.csv", line => line["origins"]![8]!["one_year_se"]);
    }

    [DataFact]
    public void The_methods_with_exposure_match_to_the_printed_digits()
    {
        Matches("0.763919", $"{Xyz} --method cape-cod", line => line["origins"]![0]!["loss_ratio"]);
        Matches("35043.822927", $"{Xyz} --method cape-cod", line => line["origins"]![10]!["reserve"]);
        Matches("45873.76949", $"{Xyz} --method bornhuetter-ferguson --loss-ratio 1",
            line => line["origins"]![10]!["reserve"]);
        Matches("50708.75537", $"{Xyz} --method benktander --loss-ratio 1", line => line["origins"]![10]!["ultimate"]);
    }

    [DataFact]
    public void Each_line_of_the_CAS_database_has_a_reserve_or_a_reason()
    {
        var lines = Develop("cas/othliab_pos.csv --value CumPaidLoss --array GRCODE --as-of 1997")["arrays"]!.AsArray();

        Assert.Equal(239, lines.Count);
        Assert.Contains(lines, line => line!["reserve"] is null);
        Assert.All(lines, line => Assert.Equal(line!["mack_se"] is null, line["reason"] is not null));
    }

    private static JsonNode Develop(string command)
    {
        var words = command.Split(' ');
        var path = Path.Combine(Repository.Data!, words[0]);
        return Run.Ok(["develop", path, .. words[1..], "--cumulative", "--format", "json"]).Json;
    }

    private static void Matches(string printed, string command, Func<JsonNode, JsonNode?> figure)
    {
        var decimals = printed.SkipWhile(c => c != '.').Skip(1).Count();
        var actual = (double)figure(Develop(command)["arrays"]![0]!)!;
        Assert.Equal(printed, actual.ToString($"F{decimals}", CultureInfo.InvariantCulture));
    }
}
