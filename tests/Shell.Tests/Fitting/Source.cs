using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>The example triangles, and the model that they were simulated from.</summary>
internal static class Source
{
    public static string Paid { get; } = Repository.File("examples/triangles/paid.csv");

    public static Model Model { get; } = ModelFile.Load(Repository.File("examples/triangles/source.yaml"));

    public static Triangles Triangles { get; } = TriangleFile.Read(Paid, new(Amounts.Cumulative)).Triangles;

    /// <summary>Cumulative triangles from the folder of public data.</summary>
    public static Triangles Public(string file) =>
        TriangleFile.Read(Path.Combine(Repository.Data!, file), new(Amounts.Cumulative)).Triangles;
}
