using System.Text.RegularExpressions;

namespace AutoBalance.Tests;

/// <summary>What the manual shows must work.</summary>
public sealed partial class ManualTests
{
    private const string FromClone = "dotnet run --project src/Shell.CSharp/Cli --";

    private static IEnumerable<string> Pages => Directory.GetFiles(Repository.File("docs"), "*.md")
        .Select(path => $"docs/{Path.GetFileName(path)}").Append("README.md");

    /// <summary>The other <c>dotnet</c> commands would run these tests again, so <c>.ci</c> runs them.</summary>
    [FactNeeding(Need.Bash)]
    public void Every_page_s_commands_run_in_order() => Assert.All(Pages, page =>
    {
        using var shell = new Shell();
        var lines = Blocks(page, "sh").SelectMany(block => block.Replace(FromClone, "autobalance").Split('\n'));
        shell.Execute(string.Join('\n', lines.Where(line => !line.StartsWith("dotnet ", StringComparison.Ordinal))))
            .Exits(0);
    });

    [Theory]
    [InlineData("csharp", "examples/csharp/Program.cs", "tests/Shell.Tests/Manual/SnippetTests.cs")]
    [InlineData("fsharp", "examples/fsharp/reserve.fsx")]
    public void Code_is_quoted_from_an_example_that_is_run(string language, params string[] examples)
    {
        static string Flush(string code) => string.Join('\n', code.Split('\n').Select(line => line.Trim()));
        var code = string.Concat(examples.Select(example => Flush(File.ReadAllText(Repository.File(example)))));
        var blocks = Pages.SelectMany(page => Blocks(page, language)).ToList();

        Assert.NotEmpty(blocks);
        Assert.All(blocks, block => Assert.Contains(Flush(block), code));
    }

    /// <summary><c>.ci/python</c> runs the blocks of the page about Python itself.</summary>
    [Fact]
    public void The_curve_from_EIOPA_is_quoted_from_a_test() => Assert.Contains(
        Assert.Single(Blocks("docs/capital.md", "python")).Split("\n\n")[^1],
        File.ReadAllText(Repository.File("src/Python/tests/test_eiopa.py")).Replace("\n    ", "\n"));

    [Fact]
    public void Whole_model_files_are_valid()
    {
        var models = Pages.SelectMany(page => Blocks(page, "yaml")).Where(block => block.Contains("\ndevelopments:"))
            .ToList();

        Assert.NotEmpty(models);
        Assert.All(models, model => Assert.NotEmpty(ModelFile.Parse(model).Cells));
    }

    [Fact]
    public void Links_lead_to_files_and_headings_that_exist() => Assert.All(Pages, page =>
    {
        foreach (Match link in LocalLink().Matches(File.ReadAllText(Repository.File(page))))
        {
            var (file, heading) = (link.Groups["file"].Value, link.Groups["heading"].Value);
            var target = Repository.File(file.Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, file));
            Assert.True(Path.Exists(target), link.Value);
            Assert.True(heading.Length == 0 || File.ReadLines(target).Select(Anchor).Contains(heading), link.Value);
        }
    });

    private static IEnumerable<string> Blocks(string page, string language) =>
        File.ReadAllText(Repository.File(page)).Split($"```{language}\n").Skip(1).Select(rest => rest.Split("```")[0]);

    private static string? Anchor(string line) => line.StartsWith('#')
        ? string.Concat(line.TrimStart('#', ' ').ToLowerInvariant().Replace(' ', '-')
            .Where(c => char.IsLetterOrDigit(c) || c == '-'))
        : null;

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#\s]*)#?(?<heading>[^)\s]*)\)")]
    private static partial Regex LocalLink();
}
