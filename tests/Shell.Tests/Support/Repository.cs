namespace AutoBalance.Tests;

/// <summary>Where the checkout's files and the optional public data are.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>The folder of public triangles, which the repository may not hold.</summary>
    public static string? Data { get; } =
        Environment.GetEnvironmentVariable("AUTOBALANCE_DATA") is { Length: > 0 } folder ? folder : null;

    /// <summary>A program from <c>tools/publish</c>, which the tests of commands run in place of this one.</summary>
    public static string? Standalone { get; } = Environment.GetEnvironmentVariable("AUTOBALANCE_UNDER_TEST");

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    public static string Example(string name) => File($"examples/models/{name}.yaml");

    private static string FindRoot(string folder) =>
        Path.Exists(Path.Combine(folder, "AutoBalance.sln")) ? folder : FindRoot(Directory.GetParent(folder)!.FullName);
}
