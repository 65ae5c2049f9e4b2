using AutoBalance.Files;

namespace AutoBalance.Tests;

public sealed class OutputFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_failed_write_leaves_the_earlier_file_and_nothing_else()
    {
        var path = scratch.Write("out.csv", "earlier");
        var failure = Assert.Throws<IOException>(() => OutputFile.WriteText(path, writer =>
        {
            writer.Write(new string('x', 1 << 20));
            throw new IOException("No space left on device");
        }));

        Assert.Contains("any earlier file is unchanged. No space left", failure.Message);
        Assert.Equal("earlier", File.ReadAllText(Directory.GetFiles(scratch.Folder).Single()));
    }

    [Fact]
    public void An_interrupted_write_leaves_the_earlier_file_and_nothing_else()
    {
        using var interruption = new CancellationTokenSource();
        var path = scratch.Write("out.csv", "earlier");

        Assert.Throws<OperationCanceledException>(
            () => OutputFile.WriteText(path, _ => interruption.Cancel(), interruption.Token));
        Assert.Equal("earlier", File.ReadAllText(Directory.GetFiles(scratch.Folder).Single()));
    }

    [Fact]
    public void An_input_is_recognised_through_a_link()
    {
        var input = scratch.Write("model.yaml", "");
        File.CreateSymbolicLink(scratch["link.yaml"], input);

        Assert.Throws<InputException>(() => OutputFile.CheckWritable(scratch["link.yaml"], input));
    }

    [Fact]
    public void A_chain_of_links_is_followed_and_a_circle_is_refused()
    {
        var real = scratch.Write("real.csv", "earlier");
        File.CreateSymbolicLink(scratch["near.csv"], "real.csv");
        File.CreateSymbolicLink(scratch["far.csv"], "near.csv");
        File.CreateSymbolicLink(scratch["circle.csv"], "circle.csv");
        OutputFile.WriteText(scratch["far.csv"], writer => writer.Write("later"));

        Assert.Equal("later", File.ReadAllText(real));
        var refusal = Assert.Throws<InputException>(() => OutputFile.CheckWritable(scratch["circle.csv"]));
        Assert.Contains("in a circle", refusal.Message);
    }

    [FactNeeding(Need.NamedPipes)]
    public void A_named_pipe_is_written_to_and_not_replaced()
    {
        using var shell = new Shell();
        var script = "mkfifo pipe; autobalance balance examples/models/additive.yaml --out pipe >/dev/null & "
            + "timeout 60 cat pipe; test -p pipe";

        Assert.Contains("basis: total", shell.Execute(script).Exits(0).Out);
    }

    [Fact]
    public void A_number_that_overflowed_is_never_written()
    {
        Assert.Throws<OverflowException>(() => Csv.Write(TextWriter.Null, ["x"], [[double.NaN]]));
        Assert.Throws<OverflowException>(() => Files.Json.Write(Stream.Null, new[] { double.PositiveInfinity }));
        Assert.Throws<OverflowException>(() => Figures.Amount(double.NaN, 1));
    }
}
