using System.Text;

namespace AutoBalance.Files;

/// <summary>Writes files whole or not at all, so that an interruption or a full disk keeps any earlier file.</summary>
internal static class OutputFile
{
    /// <summary>Writes a temporary file beside <paramref name="path"/>, and renames it once it is complete.</summary>
    /// <exception cref="InputException">The path cannot be written to.</exception>
    public static void Write(string path, Action<Stream> write, CancellationToken cancellation = default)
    {
        CheckWritable(path);
        using (var device = OpenDeviceOrPipe(path))
        {
            if (device is not null)
            {
                write(device);
                return;
            }
        }

        var target = Resolve(path);
        var temporary = Path.Combine(Path.GetDirectoryName(target)!, $".autobalance-{Path.GetRandomFileName()}.tmp");
        var stream = Create(temporary, path);
        // Deleting at once also tidies up for a process that exits before the writer notices.
        using var tidy = cancellation.Register(() => File.Delete(temporary));
        try
        {
            using (stream)
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            cancellation.ThrowIfCancellationRequested();
            if (!OperatingSystem.IsWindows() && File.Exists(target))
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception e) when (e is IOException or ArgumentOutOfRangeException { ParamName: "value" })
        {
            // The second is how .NET reports a limit on a file's size.
            var cause =
                e is IOException ? e.Message.Replace(temporary, path) : "It is too large for this disk or quota.";
            throw new IOException($"{path} was not written, and any earlier file is unchanged. {cause}", e);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>Writes text as UTF-8, whole or not at all.</summary>
    public static void WriteText(string path, Action<TextWriter> write, CancellationToken cancellation = default) =>
        Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
            writer.NewLine = "\n";
            write(writer);
        }, cancellation);

    /// <summary>Refuses, before any work is done, an output that cannot be written or would replace an input.</summary>
    /// <exception cref="InputException">The path is a folder, lies in no folder, or is one of the inputs.</exception>
    public static void CheckWritable(string path, params IEnumerable<string> inputs)
    {
        if (path is "" or "-" || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new InputException($"The output '{path}' is not a file name. Name the file to write.");
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new InputException("Its folder does not exist. Create the folder, or name another.", path);
        if (new FileInfo(path) is { Exists: true, IsReadOnly: true })
            throw new InputException("The file is read-only. Make it writable, or name another.", path);

        var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        if (!IsDevice(path) && inputs.Any(input => Resolve(input).Equals(Resolve(path), comparison)))
            throw new InputException("This command already uses that file. Name another for the output.", path);
    }

    /// <summary>Renaming onto a device or a pipe would replace it. Null for an ordinary file.</summary>
    private static FileStream? OpenDeviceOrPipe(string path)
    {
        var isDevice = IsDevice(path) || IsDevice(Resolve(path));
        if (!isDevice && new FileInfo(Resolve(path)) is not { Exists: true, Length: 0 })
            return null;

        var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (isDevice || !stream.CanSeek)
            return stream;
        stream.Dispose();
        return null;
    }

    private static bool IsDevice(string path) =>
        Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd" or "/proc/self/fd" && File.Exists(path);

    /// <summary>The full path, with links followed in every part of it.</summary>
    private static string Resolve(string path)
    {
        var file = new FileInfo(path);
        if (file.DirectoryName is not { } folder)
            return file.FullName;

        var inRealFolder = new FileInfo(Path.Combine(Resolve(folder), file.Name));
        return inRealFolder.LinkTarget is null
            ? inRealFolder.FullName
            : Resolve(inRealFolder.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    private static FileStream Create(string temporary, string path)
    {
        try
        {
            return new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 1 << 16);
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException("You may not write in its folder. Name a file in another.", path);
        }
    }
}
