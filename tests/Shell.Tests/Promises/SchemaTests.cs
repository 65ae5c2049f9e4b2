using System.Text.Json;
using System.Text.Json.Nodes;
using AutoBalance.ModelFiles;
using Json.Schema;

namespace AutoBalance.Tests;

public sealed class SchemaTests
{
    private static readonly string Text = File.ReadAllText(Repository.File("schema/model.schema.json"));
    private static readonly JsonSchema Schema = JsonSchema.FromText(Text);

    /// <summary>For each kind of map in the schema, a model file that has one, at the place marked @.</summary>
    private static readonly Dictionary<string, string> Places = new()
    {
        ["model"] = "@",
        ["array"] = "arrays: [@]",
        ["surface"] = "arrays: [{ mean: @ }]",
        ["shock"] = "shocks: [@]",
        ["partition"] = "shocks: [{ partition: @ }]",
        ["fit"] = "fit: @",
        ["missing_cell"] = "fit: { missing: [@] }",
        ["fitted_total"] = "fit: { total: @ }",
        ["fitted_array"] = "fit: { arrays: [@] }",
        ["fitted_share"] = "fit: { shares: [@] }",
        ["observed_line"] = "fit: { observed: [@] }",
        ["opening"] = "fit: { observed: [{ openings: [@] }] }",
        ["excluded_cell"] = "fit: { observed: [{ excluded: [@] }] }",
        ["large_claims"] = "fit: { observed: [{ large_claims: @ }] }",
        ["trends"] = "fit: { trends: @ }",
        ["priors"] = "fit: { trends: { priors: @ } }",
        ["benchmark"] = "fit: { trends: { benchmarks: [@] } }",
        ["line_draws"] = "fit: { trends: { lines: [@] } }",
        ["multiples"] = "fit: { trends: { lines: [{ multiples: @ }] } }",
    };

    public static TheoryData<string> ModelFiles =>
    [
        .. new[] { "examples/models", "tests/Shell.Tests/Promises/Format1" }
            .SelectMany(folder => Directory.GetFiles(Repository.File(folder)))
            .Where(path => !path.EndsWith(".csv", StringComparison.Ordinal))
            .Select(path => Path.GetRelativePath(Repository.Root, path)),
    ];

    [Theory]
    [MemberData(nameof(ModelFiles))]
    public void The_schema_accepts_every_example_as_written_and_as_saved(string file)
    {
        Assert.True(Accepts(File.ReadAllText(Repository.File(file))));
        Assert.True(Accepts(ModelFile.ToJson(ModelFile.Load(Repository.File(file)))));
    }

    [Theory]
    [InlineData("power: 1.4", "power: 0.4")]
    [InlineData("by_origin", "by_year")]
    [InlineData("partition: cell", "partition: cells")]
    [InlineData("liability: 0.15", "liability: 15")]
    public void The_schema_refuses_what_the_reader_refuses(string right, string wrong)
    {
        var text = Examples.Text("portfolio").Replace(right, wrong);

        Assert.Throws<InputException>(() => ModelFile.Parse(text));
        Assert.False(Accepts(text));
    }

    [Fact]
    public void The_schema_and_the_reader_agree_on_keys()
    {
        var root = JsonNode.Parse(Text)!;
        var maps = root["definitions"]!.AsObject().Append(new("model", root))
            .Where(definition => definition.Value!["properties"] is not null)
            .ToDictionary(map => map.Key, map => map.Value!["properties"]!.AsObject().Select(key => key.Key));

        Assert.Equal(Places.Keys.Order(), maps.Keys.Order());
        Assert.All(maps, map =>
        {
            var failure =
                Assert.Throws<InputException>(() => ModelFile.Parse(Places[map.Key].Replace("@", "{ zzzzzz: 1 }")));
            var offered = failure.Problems.Single(p => p.Message.StartsWith("'zzzzzz'", StringComparison.Ordinal));
            Assert.Equal(map.Value.Order(), offered.Message.Split("one of: ")[1].TrimEnd('.').Split(", ").Order());
        });
    }

    internal static JsonNode? ToJson(string yaml) => ToJson(YamlParser.Parse(yaml, null));

    private static bool Accepts(string yaml) =>
        Schema.Evaluate(JsonSerializer.SerializeToElement(ToJson(yaml))).IsValid;

    private static JsonNode? ToJson(Node node) => node switch
    {
        { IsNull: true } => null,
        Node.Mapping map => new JsonObject(map.Entries.Select(e => KeyValuePair.Create(e.Key.Text, ToJson(e.Value)))),
        Node.Sequence list => new JsonArray([.. list.Items.Select(ToJson)]),
        Node.Scalar { IsPlain: true, Text: [>= '0' and <= '9' or '-', ..] number } => JsonNode.Parse(number),
        _ => ((Node.Scalar)node).Text,
    };
}
