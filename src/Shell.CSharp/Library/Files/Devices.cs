using System.Text;

namespace AutoBalance.Files;

/// <summary>Outputs that are not ordinary files. Renaming a finished file onto one would replace it.</summary>
internal static class Devices
{
    public const int StandardOutput = 1;

    /// <summary>As many as Linux follows.</summary>
    private const int MaxLinks = 40;

    public static Stream OpenStandardOutput(bool raw)
    {
        var stream = !OperatingSystem.IsWindows() ? new DescriptorStream(StandardOutput)
            : Console.IsOutputRedirected ? new WindowsOutputStream()
            : Encoding.CreateTranscodingStream(Console.OpenStandardOutput(), Console.OutputEncoding, Encoding.UTF8);
        return raw || Console.IsOutputRedirected ? stream : new PrintableStream(stream);
    }

    /// <summary>
    /// The open descriptor that a path such as /dev/stdout or /dev/fd/3 stands for. To open such a path afresh would
    /// write over a file that is being appended to.
    /// </summary>
    public static int? Descriptor(string path)
    {
        FileSystemInfo? file = OperatingSystem.IsWindows() || path == "" ? null : new FileInfo(path);
        for (var links = 0; file is not null && links < MaxLinks; links++)
        {
            if (Path.GetDirectoryName(file.FullName) is "/dev/fd" or "/proc/self/fd")
                return int.TryParse(file.Name, out var descriptor) ? descriptor : null;
            file = file.LinkTarget is null ? null : file.ResolveLinkTarget(returnFinalTarget: false);
        }

        return null;
    }

    public static bool IsDevice(string path) =>
        Descriptor(path) is not null || Path.GetDirectoryName(Resolve(path)) == "/dev" && File.Exists(path);

    /// <summary>.NET cannot tell a named pipe from an empty file without opening it.</summary>
    public static bool MayBePipe(string path) => new FileInfo(Resolve(path)) is { Exists: true, Length: 0 };

    /// <summary>Null for an ordinary file.</summary>
    public static Stream? Open(string path)
    {
        if (Descriptor(path) is { } descriptor)
            return descriptor == StandardOutput ? OpenStandardOutput(raw: false) : new DescriptorStream(descriptor);
        if (!IsDevice(path) && !MayBePipe(path))
            return null;

        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (IsDevice(path) || !stream.CanSeek)
            return stream;
        stream.Dispose();
        return null;
    }

    /// <summary>The full path, with links followed in every part of it.</summary>
    /// <remarks>One link at a time: on Windows, .NET's final target of a link to a share loses its root.</remarks>
    public static string Resolve(string path, int links = MaxLinks)
    {
        var file = new FileInfo(path);
        if (file.DirectoryName is not { } folder)
            return file.FullName;

        // A disk that Windows has mounted in a folder has no other path.
        var inRealFolder = new FileInfo(Path.Combine(Resolve(folder, links), file.Name));
        if (inRealFolder.LinkTarget?.StartsWith("Volume{", StringComparison.Ordinal) is null or true)
            return inRealFolder.FullName;
        return links > 0
            ? Resolve(inRealFolder.ResolveLinkTarget(returnFinalTarget: false)!.FullName, links - 1)
            : throw Refusal("circular-link", $"Its links go round in a circle. Name another file.", path);
    }
}
