namespace AutoBalance.Tests;

public sealed class ConvertTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_converted_model_holds_the_tables_that_it_named()
    {
        var means = scratch.Write("means.csv", "10,20\n30,40\n");
        var model = scratch.Write(
            "model.yaml",
            "{ power: 1, origins: 2, developments: 2, arrays: [{ name: a, cv: 0.1, mean: { file: means.csv } }] }");

        Run.Ok("convert", model, "--out", scratch["model.json"]);
        File.Delete(means);
        var yaml = scratch.Write("again.yaml", Run.Ok("convert", scratch["model.json"]).Out);

        Assert.StartsWith("{", File.ReadAllText(scratch["model.json"]));
        Near.Equal(40, (double)Run.Ok("reserve", yaml, "--format", "json").Json["total"]!["mean"]!, 1e-12);
    }

    [Fact]
    public void It_does_not_write_over_its_input()
    {
        var model = scratch.Write("model.yaml", Examples.Text("additive"));

        Run.Refusal("convert", model, "--out", model);

        Assert.Equal(Examples.Text("additive"), File.ReadAllText(model));
    }
}
