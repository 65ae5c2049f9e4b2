using System.Text.RegularExpressions;
using Mono.Cecil;

namespace AutoBalance.Tests;

/// <summary>Folders show dependencies. These tests read the compiled code, so they see public types too.</summary>
public sealed partial class LayeringTests
{
    /// <summary>Each folder may use only those before it. The command line's own files come last.</summary>
    [Theory]
    [InlineData("Library", "AutoBalance",
        "Files Tables Distribution Sampling ModelFiles Models Simulations Fits Reserving Developments "
        + "Backtests Reviews Results Reports Valuations")]
    [InlineData("TriangleFiles", "AutoBalance.TriangleFiles", "Files Sheets Labels Layouts Placement Lines Surfaces .")]
    [InlineData("Cli", "AutoBalance.Cli", "Output Parsing Commands .")]
    public void A_folder_uses_only_those_before_it(string project, string assembly, string folders)
    {
        var order = folders.Split(' ').ToList();
        int Rank(string folder) => order.IndexOf(folder.Split('/')[0]);
        var uses = Uses(project, assembly);

        Assert.NotEmpty(uses);
        Assert.DoesNotContain(uses.SelectMany(use => new[] { use.From, use.To }), folder => Rank(folder) < 0);
        Assert.Equal("", string.Join('\n', uses.Where(use => Rank(use.From) < Rank(use.To))));
    }

    [Theory]
    [InlineData(typeof(ModelFile))]
    [InlineData(typeof(TriangleFile))]
    [InlineData(typeof(Core.Model))]
    public void The_command_line_sees_only_the_public_API(Type member) => Assert.DoesNotContain(
        member.Assembly.CustomAttributes, attribute => attribute.ToString().Contains("\"AutoBalance.Cli\""));

    [Fact]
    public void Reports_read_results_and_not_loadings()
    {
        using var module = ModuleDefinition.ReadModule(typeof(Report).Assembly.Location);
        var mentions = module.GetTypes()
            .Where(type => type.FullName.StartsWith("AutoBalance.Report", StringComparison.Ordinal))
            .SelectMany(Mentions).SelectMany(Names).ToHashSet();

        Assert.Contains("AutoBalance.Core.Verdict", mentions);
        Assert.DoesNotContain("AutoBalance.Core.Loadings", mentions);
        Assert.DoesNotContain("AutoBalance.Core.Layout", mentions);
    }

    private static List<Use> Uses(string project, string assembly)
    {
        var root = Repository.File($"src/Shell.CSharp/{project}");
        var folders = new Dictionary<string, string>();
        foreach (var file in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories))
        {
            var source = File.ReadAllText(file);
            var space = Namespace().Match(source).Groups[1].Value;
            var folder = Path.GetRelativePath(root, Path.GetDirectoryName(file)!).Replace('\\', '/');
            foreach (var name in Declaration().Matches(source).Select(match => match.Groups[1].Value))
                folders[$"{space}.{name}"] = folder;
        }

        using var module = ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, $"{assembly}.dll"));
        return
        [
            .. (from type in module.GetTypes()
                let user = Names(type.FullName).FirstOrDefault("")
                where folders.ContainsKey(user)
                from used in Mentions(type).SelectMany(Names)
                where folders.GetValueOrDefault(used, folders[user]) != folders[user]
                select new Use(folders[user], user, folders[used], used)).Distinct(),
        ];
    }

    /// <summary>The signatures of a type's members, and of all that its code refers to.</summary>
    private static IEnumerable<string> Mentions(TypeDefinition type) =>
        type.Methods.Where(method => method.HasBody).SelectMany(method => method.Body.Instructions)
            .Select(instruction => instruction.Operand).OfType<MemberReference>()
            .Concat(type.Methods).Concat(type.Fields).Concat(type.Interfaces.Select(each => each.InterfaceType))
            .Select(member => member.FullName).Append(type.BaseType?.FullName ?? "");

    private static IEnumerable<string> Names(string signature) =>
        TypeName().Matches(signature).Select(match => match.Value);

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"^(?:public|internal) (?:[a-z]+ )+(\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"\bAutoBalance(\.\w+)+")]
    private static partial Regex TypeName();

    private sealed record Use(string From, string User, string To, string Used);
}
