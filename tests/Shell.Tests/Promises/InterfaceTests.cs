using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using AutoBalance.Cli;
using AutoBalance.Cli.Output;
using AutoBalance.Core;
using PublicApiGenerator;

namespace AutoBalance.Tests;

/// <summary>Programs written against a release must keep working.</summary>
public sealed class InterfaceTests
{
    /// <summary>A type of a namespace, with its attributes and members.</summary>
    private const string Declared =
        @"(?m)^(    \[.*\n)*    public .*?(class|enum|struct|interface) (?<name>\w+)(.*\{ \}\n|(.*\n)*?    \}\n)";

    /// <summary>Keys under these are the user's own names.</summary>
    private static readonly string[] ByName =
        ["shares", "components", "variance_shares", "allocation", "allocation_bound", "allocation_se",
        "capital_allocation", "capital_allocation_se"];

    private static readonly string[] Runs =
    [
        "example",
        "check unbalanced.yaml",
        "moments additive.yaml",
        "balance unbalanced.yaml",
        "simulate additive.yaml --seed 1 --components",
        "simulate additive.yaml --seed 1 -n 2",
        "simulate additive.yaml --seed 1 --out draws.csv",
        "reserve unbalanced.yaml --by origin",
        "reserve unbalanced.yaml --method simulation --seed 1 -n 10000",
        "fit paid.csv --cumulative --by origin --out fitted.yaml",
        "reserve fitted.yaml --seed 1 -n 10000 --discount 0.02",
        "report additive.yaml --seed 1 --out report.html",
        "fit paid.csv --cumulative --means trends --tail 2 --exclude calendar=2020 --out trends.yaml",
        "reserve trends.yaml --seed 1 -n 4000 --horizon one-year --by calendar --discount curve.csv "
            + "--cost-of-capital 0.06 --level-of 200000 --booked booked.csv",
        "backtest paid.csv --cumulative --as-of 2022",
        "fit claims.csv --cumulative --incurred incurred --where line=motor --residuals",
        "develop paid.csv --cumulative",
        "reserve fitted.yaml --seed 1 -n 4000 --by array,origin --cost-of-capital 0.06",
        "fit paid.csv --cumulative --large-claims large.csv --by origin --out large.yaml",
        "reserve large.yaml --seed 1 -n 100 --by origin --booked booked.csv",
        "develop paid.csv --cumulative --large-claims large.csv",
        "fit paid.csv --cumulative --where line=motor --as-of 2020 --inflation prices.csv",
        "reserve fitted.yaml --method exact --excess-inflation 0.03",
        "develop claims.csv --cumulative --incurred incurred --select 2025=incurred-chain-ladder",
        "run earlier.yaml --out earlier.run",
        "run later.yaml --out later.run",
    ];

    [Theory]
    [InlineData(typeof(Model))]
    [InlineData(typeof(ModelFile))]
    public void The_public_API_is_as_recorded(Type member)
    {
        var options = new ApiGeneratorOptions
        {
            IncludeAssemblyAttributes = false,
            ExcludeAttributes =
            [
                "Microsoft.FSharp.Core.CompilationMappingAttribute",
                "Microsoft.FSharp.Core.CompilationArgumentCountsAttribute",
                "Microsoft.FSharp.Core.NoComparisonAttribute", "Microsoft.FSharp.Core.NoEqualityAttribute",
                "System.Diagnostics.DebuggerDisplayAttribute", "System.Diagnostics.DebuggerTypeProxyAttribute",
            ],
        };

        // What the compilers add varies with the SDK, and a type's own line says whether it has equality and order.
        string[] generated =
            [" Equals(", " GetHashCode(", " CompareTo(", " ToString(", "[System.Diagnostics.", "[System.Serializable]"];
        var api = member.Assembly.GeneratePublicApi(options).ReplaceLineEndings("\n");

        // Types that are forwarded to the reader's assembly keep their places among the library's.
        if (member.Assembly.GetForwardedTypes() is [_, ..] forwarded)
        {
            var both = $"{api}\n{forwarded.GeneratePublicApi(options).ReplaceLineEndings("\n")}";
            var types = Regex.Matches(both, Declared)
                .OrderBy(type => type.Groups["name"].Value, StringComparer.Ordinal);
            api = $"namespace AutoBalance\n{{\n{string.Concat(types)}}}";
        }

        var lines = api.Split('\n').Where(line => !generated.Any(line.Contains));
        Snapshot.Match($"api-{member.Assembly.GetName().Name}", string.Join('\n', lines));
    }

    [Fact]
    public void The_flags_are_as_recorded()
    {
        var flags = (
            from command in CommandLine.Create(new Terminal(Stream.Null, TextWriter.Null)).Subcommands
            from option in command.Options
            let names = string.Join(' ', option.Aliases.Prepend(option.Name))
            select $"{command.Name} {names} {option.HelpName}".TrimEnd()).ToList();

        // The order of the help is no promise, and a flag that gains a choice at its end keeps its released line.
        var kept = Snapshot.Recorded("flags").Split('\n')
            .Where(old => flags.Exists(flag => $"{flag}|".StartsWith($"{old}|", StringComparison.Ordinal)));
        Snapshot.Match("flags", string.Join('\n', kept.Union(flags)));
    }

    [Fact]
    public void The_output_keys_are_as_recorded()
    {
        using var scratch = new Scratch();
        File.Copy(Repository.File("examples/triangles/paid.csv"), scratch["paid.csv"]);
        scratch.Write("claims.csv", Examples.TrianglesWithIncurred);
        scratch.Write("curve.csv", "years,rate\n1,0.02\n20,0.03\n");
        scratch.Write("prices.csv", "year,rate\n2016+,0.03\n");
        scratch.Write("booked.csv", "line,reserve\nmotor,120000\nliability,110000\n");
        scratch.Write("large.csv", "line,origin,development,paid,incurred\nmotor,2025,1,500,9000\n");
        var valuation = Examples.Valuation.Replace("tail: auto", "means: glm").Replace("n: 10000", "n: 100");
        scratch.Write("earlier.yaml", valuation.Replace("2025", "2024"));
        scratch.Write("later.yaml", $"{valuation}previous: earlier.run");
        foreach (var name in Examples.Names)
            scratch.Write($"{name}.yaml", Examples.Text(name));

        var recorded = Snapshot.Recorded("output-keys");
        Snapshot.Match("output-keys", string.Concat(Runs.Select(line =>
        {
            var args = line.Split(' ')
                .Select(word => word.Contains('.') && char.IsLetter(word[0]) ? scratch[word] : word);
            var keys = Keys(Run.Of([.. args, "--format", "json"]).Json, "").Distinct();
            var header = Run.Of([.. args, "--format", "csv"]).Out.Split('\n')[0];

            // A header that gains columns at its end keeps its released line, and they follow on lines of their own.
            var old = Regex.Match(recorded, $"(?m)^{Regex.Escape(line)}\n(?:  json .*\n)*  csv  (.*)").Groups[1].Value;
            if (header.StartsWith($"{old},", StringComparison.Ordinal))
                header = old + header[old.Length..].Replace(",", "\n  csv  ...,");
            return $"{line}\n{string.Concat(keys.Select(key => $"  json {key}\n"))}  csv  {header}\n";
        })));
    }

    private static IEnumerable<string> Keys(JsonNode? node, string path) => node switch
    {
        JsonObject members => members.SelectMany(member =>
            Keys(member.Value, $"{path}.{(ByName.Contains(path.Split('.')[^1]) ? "NAME" : member.Key)}")),
        JsonArray { Count: > 0 } items => items.SelectMany(item => Keys(item, $"{path}[]")),
        JsonArray => [$"{path}[]"],
        _ => [path],
    };
}
