namespace AutoBalance.Files;

/// <summary>This release, and the files that are built into it.</summary>
internal static class Product
{
    public static string Version { get; } = typeof(Product).Assembly.GetName().Version!.ToString(3);

    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Product).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
