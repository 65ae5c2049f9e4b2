namespace AutoBalance.Tests;

/// <summary>Text that is kept in the repository, so that any change to it shows in review.</summary>
internal static class Snapshot
{
    /// <summary>
    /// On a mismatch the new text is left beside the old. Rename it over the old if it only adds: a line that goes or
    /// changes breaks users' programs.
    /// </summary>
    public static void Match(string name, string actual)
    {
        var (path, expected) = (PathOf(name), Recorded(name));
        actual = actual.ReplaceLineEndings("\n").TrimEnd() + "\n";
        if (Plain(actual) != Plain(expected))
            File.WriteAllText(Path.ChangeExtension(path, ".received.txt"), actual);
        Assert.Equal(Plain(expected), Plain(actual));
    }

    public static string Recorded(string name) => File.Exists(PathOf(name)) ? File.ReadAllText(PathOf(name)) : "";

    /// <summary>How the names of a tuple are listed depends on how many of its type's members are nullable.</summary>
    private static string Plain(string text) => text.Replace("new string?[]?[]", "new string[]");

    private static string PathOf(string name) => Repository.File($"tests/Shell.Tests/Promises/{name}.txt");
}
