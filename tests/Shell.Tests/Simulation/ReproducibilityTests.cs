namespace AutoBalance.Tests;

public class ReproducibilityTests
{
    public static TheoryData<double> Powers => [-1, 0, 1, 1.4, 2, 2.5, 3];

    [Theory]
    [MemberData(nameof(Powers))]
    public void Threads_length_and_shards_change_no_bit(double power)
    {
        var run = SmallModel.Of(power).Simulate(1300, seed: 0);
        var whole = Bits(run.WithThreads(1));

        Assert.Equal(whole, Bits(run.WithThreads(5)));
        Assert.Equal(whole[..1], Bits(run.Model.Simulate(1, seed: 0)));
        Assert.Equal(whole[..513], Bits(run.Model.Simulate(513, seed: 0)));
        Assert.Equal(whole, Bits(Enumerable.Range(1, 7).SelectMany(shard => run.Shard(shard, 7))));
        Assert.Equal(whole.Count, whole.Select(replicate => replicate.Split(':')[1]).Distinct().Count());
        Assert.Empty(whole.Intersect(Bits(run.Model.Simulate(1300, seed: 1))));
    }

    [Fact]
    public void More_shards_than_replicates_leave_some_empty()
    {
        var run = SmallModel.Of(1).Simulate(2, seed: 3);
        Assert.Equal(Bits(run), Bits(Enumerable.Range(1, 5).SelectMany(shard => run.Shard(shard, 5))));
    }

    [Theory]
    [InlineData("data-set-3")]
    [InlineData("portfolio")]
    [InlineData("additive")]
    public void Blocks_give_the_replicates_values_in_any_order_of_cells(string example)
    {
        var run = Examples.Load(example).Simulate(1500, seed: 5).Shard(2, 3);
        var replicates = run.ToList();
        var counts = run.MapBlocks(block =>
        {
            var these = replicates.GetRange((int)(block.First - run.First), block.Count);
            foreach (var cell in CellSelection.Future.Positions(run.Model).Reverse())
                Assert.Equal(these.Select(replicate => replicate.Values[cell]).ToArray(), block.Cell(cell).ToArray());
            return block.Count;
        });
        Assert.Equal([12, 488], counts);
    }

    [Fact]
    public void Threads_change_no_bit_of_the_moments()
    {
        var run = SmallModel.Of(1.4).Simulate(50_000, seed: 2);
        var (one, many) = (run.WithThreads(1).Moments(), run.WithThreads(3).Moments());
        Assert.Equal(one.Cells, many.Cells);
        Assert.Equal(one.Total, many.Total);
    }

    /// <summary>
    /// These are not known to be right, only to be what users have saved. If they change, raise the version.
    /// </summary>
    [Theory]
    [InlineData(-1, 16355621.97151)]
    [InlineData(0, 16310943.76013)]
    [InlineData(1, 16283132.94424)]
    [InlineData(1.4, 16303265.05066)]
    [InlineData(2, 16310846.41553)]
    [InlineData(2.5, 16308558.65289)]
    [InlineData(3, 16321179.60212)]
    public void The_sampler_s_version_fixes_the_draws(double power, double total)
    {
        Assert.Equal(1, Simulation.SamplerVersion);
        Assert.Equal(
            total, SmallModel.Of(power).Simulate(2000, seed: 1).Sum(replicate => replicate.Values.Sum()), 1e-4);
    }

    [FactNeeding(Need.Bash)]
    public void Narrower_vector_units_give_the_same_draws()
    {
        using var shell = new Shell();
        foreach (var power in new[] { 1.4, 3 })
        {
            var path = shell.Scratch.Write("model.yaml", SmallModel.Text(power));
            var expected = Run.Ok("simulate", path, "-n", "600", "--seed", "1", "--out", "-").Out;
            foreach (var setting in new[] { "DOTNET_EnableHWIntrinsic=0", "DOTNET_EnableAVX2=0" })
            {
                var run = shell.Execute($"{setting} autobalance simulate model.yaml -n 600 --seed 1 --out -");
                Assert.Equal(expected, run.Out);
            }
        }
    }

    [Fact]
    public void The_hash_follows_the_meaning_and_not_the_text()
    {
        static string Hash(string text) => ModelFile.Parse(text).Simulate(1, seed: 1).ModelHash;
        var text = SmallModel.Text(1.4);

        Assert.Equal(Hash(text), Hash("# a comment\n" + ModelFile.ToJson(ModelFile.Parse(text))));
        string[] edits =
        [
            text, SmallModel.Text(1.5), text.Replace("900", "901"), text.Replace("motor", "marine"),
            text.Replace("diagonal", "column"), text.Replace("2022", "2021b"), text + "\nvaluation: 3",
        ];
        Assert.Equal(edits.Length, edits.Select(Hash).Distinct().Count());
    }

    private static List<string> Bits(IEnumerable<Replicate> replicates) =>
    [
        .. replicates.Select(replicate =>
            $"{replicate.Number}:{string.Join(' ', replicate.Values.Select(BitConverter.DoubleToInt64Bits))}"),
    ];
}
