using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace AutoBalance.Tests;

public sealed class ValuationSchemaTests : IDisposable
{
    private const string Claims = "claims: { files: claims.csv, cumulative: true, incurred: incurred }";
    private const string Least = $"version: 1\n{Claims}\n";

    private static readonly string Text = File.ReadAllText(Repository.File("schema/valuation.schema.json"));
    private static readonly JsonSchema Schema = JsonSchema.FromText(Text);

    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    public ValuationSchemaTests() =>
        File.WriteAllText(Path.Combine(folder, "claims.csv"), Examples.TrianglesWithIncurred);

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void The_schema_accepts_the_example() => Assert.True(Accepts(Examples.Valuation));

    [Theory]
    [InlineData("$schema: valuation.schema.json\ntitle: 2025\nunit:\ndevelop: ~\nscenarios:\nnotes:\nprevious:")]
    [InlineData("develop: { last: { motor: 5 }, tail_factor: [1.05, 'motor:1.1'], average: [{ motor: Simple }] }")]
    [InlineData("develop: { select: { motor: { last 2: incurred-chain-ladder, 2016: 70000 } } }")]
    [InlineData("develop: { drop: { calendar: [2020, 2021], motor: '2018:1' }, drop_extremes: { motor: yes } }")]
    [InlineData("develop: { drop_extremes: [motor], factor: { 1: 1.85 }, earned: time, last: null }")]
    [InlineData("fit: { means: trends, tail: { motor: auto, liability: 3 }, shocks: [] }")]
    [InlineData("fit: { means: glm, power: estimate }")]
    [InlineData("fit: { exclude: { origin: 2019 }, seed: '7' }")]
    [InlineData("reserve: { levels: [0.9, 0.995], n: 1e4, discount: [0.03], excess_inflation: { motor: 0.02 } }")]
    [InlineData("scenarios: { same: {}, own: { develop: null, claims: { as_of: 2024, sum: false } } }")]
    [InlineData("notes: [One, Two]")]
    [InlineData("notes: { motor: [One, Two], liability: null, total: Three }")]
    public void The_schema_accepts_what_the_reader_accepts(string keys)
    {
        ValuationFile.Parse(Least + keys, folder);
        Assert.True(Accepts(Least + keys));
    }

    [Theory]
    [InlineData(Claims)]
    [InlineData("version: 1")]
    [InlineData("version: 1\nclaims: { cumulative: true }")]
    [InlineData("version: 1\nclaims: { files: claims.csv, cumulative: perhaps }")]
    [InlineData($"version: 2\n{Claims}")]
    [InlineData(Least + "titel: Year-end")]
    [InlineData(Least + "title: [Year, end]")]
    [InlineData(Least + "develop: [last]")]
    [InlineData(Least + "develop: { lst: 5 }")]
    [InlineData(Least + "develop: { last: five }")]
    [InlineData(Least + "develop: { last: { motor: 2.5 } }")]
    [InlineData(Least + "develop: { average: { motor: median } }")]
    [InlineData(Least + "fit: { means: trend }")]
    [InlineData(Least + "reserve: { horizon: one-year }")]
    [InlineData(Least + "reserve: { n: [1000, 2000] }")]
    [InlineData(Least + "reserve: { cost_of_capital: { motor: 0.06 } }")]
    [InlineData(Least + "scenarios: [stress]")]
    [InlineData(Least + "scenarios: { stress: { discount: 0 } }")]
    [InlineData(Least + "scenarios: { stress: { reserve: { n: many } } }")]
    [InlineData(Least + "notes: { motor: { text: One } }")]
    public void The_schema_refuses_what_the_reader_refuses(string text)
    {
        Assert.Throws<InputException>(() => ValuationFile.Parse(text, folder));
        Assert.False(Accepts(text));
    }

    [Fact]
    public void The_schema_and_the_reader_agree_on_keys()
    {
        static IEnumerable<string> Keys(JsonNode? map) => map!["properties"]!.AsObject().Select(key => key.Key).Order();

        var root = JsonNode.Parse(Text)!;
        var failure = Assert.Throws<InputException>(() =>
            ValuationFile.Parse(Least + "zzzzzz: 1", folder));

        Assert.Equal(failure.Problems[0].Message.Split("one of: ")[1].TrimEnd('.').Split(", ").Order(), Keys(root));
        Assert.All(ValuationFile.Sections, section =>
            Assert.Equal(section.Value.Select(option => option.Name).Order(), Keys(root["definitions"]![section.Key])));
    }

    /// <summary>An editor reads true and false as booleans, where our own parser keeps their text.</summary>
    private static bool Accepts(string yaml)
    {
        var json = SchemaTests.ToJson(yaml)!.ToJsonString().Replace("\"true\"", "true").Replace("\"false\"", "false");
        return Schema.Evaluate(JsonElement.Parse(json)).IsValid;
    }
}
