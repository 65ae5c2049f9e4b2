using System.Text.Json.Nodes;

namespace AutoBalance.Tests;

/// <summary>
/// A valuation file and a folder of results, as version 1 had them, must open in every later release.
/// </summary>
public sealed class ValuationFormatTests
{
    private static readonly string Folder = Repository.File("tests/Shell.Tests/Promises/Valuation1");

    private static JsonNode Saved => JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, "2024/results.json")))!;

    [Fact]
    public void The_file_gives_the_figures_and_the_keys_that_it_gave()
    {
        var valuation = ValuationFile.Open(Path.Combine(Folder, "2024.yaml")).Run();
        var results = JsonNode.Parse(valuation.ToTables().ToString(ResultFormat.Json))!;

        Near.Json(Saved["settings"], results["settings"], 0);
        Near.Json(Saved["summary"], results["summary"], 1e-6);
        Near.Json(Saved["carried_forward"]!["lines"], results["carried_forward"]!["lines"], 1e-6);
    }

    [Fact]
    public void The_folder_serves_as_the_previous_valuation_with_all_its_selections()
    {
        var text = File.ReadAllText(Path.Combine(Folder, "2024.yaml")).Replace("as_of: 2024", "as_of: 2025");
        var total = ValuationFile.Parse($"{text}previous: 2024\n", Folder).Run().Movement!.Total;
        var opening = Saved["develop"]!["arrays"]!.AsArray().Sum(line => (double)line!["ultimate"]!);

        Near.Equal(opening, total.OpeningUltimate!.Value, 1e-12);
        Near.Equal((double)Saved["summary"]!["best_estimate"]!, total.OpeningReserve!.Value, 1e-12);
        Assert.Equal((0, 0), (Math.Round(total.Restated!.Value, 6), Math.Round(total.Assumptions!.Value, 6)));
        Assert.NotNull(total.PaidPercentile);
    }
}
