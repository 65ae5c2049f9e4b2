using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance;

/// <summary>The built-in models: the paper's three data sets and three more.</summary>
public static class Examples
{
    private const string Folder = "examples/";

    /// <summary>Their names, such as "data-set-3".</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        .. typeof(Examples).Assembly.GetManifestResourceNames()
            .Where(resource => resource.StartsWith(Folder, StringComparison.Ordinal))
            .Select(resource => resource[Folder.Length..])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>A CSV file of simulated cumulative triangles, on which to try a fit.</summary>
    public static string Triangles => Product.Resource("paid.csv");

    /// <summary>The same triangles, with a column of incurred amounts.</summary>
    public static string TrianglesWithIncurred => Product.Resource("claims.csv");

    /// <summary>
    /// A valuation file to start from. It values <see cref="TrianglesWithIncurred"/>, saved as claims.csv.
    /// </summary>
    public static string Valuation => Product.Resource("valuation.yaml");

    /// <summary>An example's model file.</summary>
    /// <exception cref="InputException">No example has that name.</exception>
    public static string Text(string name) => Names.Contains(name)
        ? Product.Resource(Folder + name)
        : throw Refusal("unknown-example", $"There is no example '{name}'. {Spelling.suggest(name, Names)}");

    /// <summary>An example's model.</summary>
    /// <exception cref="InputException">No example has that name.</exception>
    public static Model Load(string name) => ModelFile.Parse(Text(name));
}
