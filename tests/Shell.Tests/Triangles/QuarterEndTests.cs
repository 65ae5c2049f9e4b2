using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.VisualBasic.FileIO;

namespace AutoBalance.Tests;

/// <summary>The cases in Files/QuarterEnd, in each of which two features once gave a wrong figure together.</summary>
public sealed partial class QuarterEndTests
{
    private static readonly string Folder = Repository.File("tests/Shell.Tests/Triangles/Files/QuarterEnd");

    public static TheoryData<string, string, string, double> Cases()
    {
        var cases = new TheoryData<string, string, string, double>();
        using var rows = new TextFieldParser(Path.Combine(Folder, "expected.csv")) { Delimiters = [","] };
        rows.ReadFields();
        while (rows.ReadFields() is { } row)
            cases.Add(row[0], row[1], row[2], double.Parse(row[3], CultureInfo.InvariantCulture));
        return cases;
    }

    /// <summary>A bar parts results that would each do: a figure, null, or a refusal that holds some words.</summary>
    [Theory]
    [MemberData(nameof(Cases))]
    public void Each_case_gives_an_expected_result(string command, string key, string expected, double tolerance)
    {
        var words = Word().Matches(command).Select(word => word.Value.Trim('"'))
            .Select(word => word.EndsWith(".csv", StringComparison.Ordinal) ? Path.Combine(Folder, word) : word);
        var run = Run.Of([.. words, "--format", "json"]);
        var figure = run.Code != 0 ? null : (double?)key.Split('.')
            .Aggregate((JsonNode?)run.Json, (node, part) => int.TryParse(part, out var at) ? node![at] : node![part]);

        bool IsGiven(string result) => result.Split(':') switch
        {
            ["refused", var cause] =>
                run.Code == 2 && Regex.Replace(run.Error.Split("error: ")[^1], @"\S*\.csv", "").Contains(cause),
            ["null"] => run.Code == 0 && figure is null,
            _ => Math.Abs((figure ?? double.NaN) / double.Parse(result, CultureInfo.InvariantCulture) - 1) <= tolerance,
        };

        Assert.True(expected.Split('|').Any(IsGiven), $"It gave {figure}, and not {expected}.\n{run.Error}");
    }

    [GeneratedRegex("\"[^\"]*\"|[^ ]+")]
    private static partial Regex Word();
}
