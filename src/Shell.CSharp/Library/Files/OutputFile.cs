using System.Text;
using AutoBalance.Files;

namespace AutoBalance;

/// <summary>Writes files whole or not at all, so that an interruption or a full disk keeps any earlier file.</summary>
public static class OutputFile
{
    /// <summary>Windows' ERROR_SHARING_VIOLATION.</summary>
    private const int InUse = unchecked((int)0x80070020);

    private const string CloseIt = "another program, such as Excel. Close it, or name another.";

    /// <summary>
    /// Standard output, unbuffered. It waits for a slow reader, and throws when the reader has gone. On a terminal it
    /// spells out control characters, unless it is <paramref name="raw"/>.
    /// </summary>
    public static Stream OpenStandardOutput(bool raw = false) => Devices.OpenStandardOutput(raw);

    /// <summary>Whether a path, such as /dev/stdout, is a name for standard output.</summary>
    public static bool IsStandardOutput(string path) => Devices.Descriptor(path) == Devices.StandardOutput;

    /// <summary>Writes a temporary file beside <paramref name="path"/>, and renames it once it is complete.</summary>
    /// <exception cref="InputException">The path cannot be written to.</exception>
    internal static void Write(string path, Action<Stream> write, CancellationToken cancellation = default)
    {
        CheckWritable(path);
        using (var device = Devices.Open(path))
        {
            if (device is not null)
            {
                write(device);
                return;
            }
        }

        var target = Devices.Resolve(path);
        var temporary = TemporaryBeside(target);
        var stream = Create(temporary, path);
        try
        {
            using (stream)
            using (var pending = PendingDeletion.Of(stream))
            {
                // Deleting at once also tidies up for a process that exits before the writer notices.
                using var tidy = pending is null ? cancellation.Register(() => File.Delete(temporary)) : default;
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
        catch (UnauthorizedAccessException e)
        {
            throw new IOException($"{path} could not be replaced, and is unchanged. It may be open in {CloseIt}", e);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    /// <summary>Writes text as UTF-8, whole or not at all.</summary>
    internal static void WriteText(string path, Action<TextWriter> write, CancellationToken cancellation = default) =>
        Write(path, stream => WriteText(stream, write), cancellation);

    /// <summary>Writes text as UTF-8. It flushes on success alone, so a short text goes whole or not at all.</summary>
    internal static void WriteText(Stream stream, Action<TextWriter> write)
    {
        var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };
        write(writer);
        writer.Flush();
    }

    /// <summary>Refuses, before any work is done, an output that cannot be written or would replace an input.</summary>
    /// <exception cref="InputException">No file can be written there, or it is one of the inputs.</exception>
    public static void CheckWritable(string path, params IEnumerable<string> inputs)
    {
        if (path is "" or "-" || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw Refusal("output-not-a-file", $"The output '{path}' is not a file name. Name the file to write.");
        if (Devices.IsDevice(path))
            return;
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw Refusal("no-output-folder", $"Its folder does not exist. Create the folder, or name another.", path);
        if (new FileInfo(path) is { Exists: true, IsReadOnly: true })
            throw Refusal("read-only-output", $"The file is read-only. Make it writable, or name another.", path);

        var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        var target = Devices.Resolve(path);
        if (inputs.Any(input => Devices.Resolve(input).Equals(target, comparison)))
        {
            throw Refusal(
                "output-is-input", $"This command already uses that file. Name another for the output.", path);
        }

        if (!Devices.MayBePipe(path))
            Create(TemporaryBeside(target), path, FileOptions.DeleteOnClose).Dispose();
        if (OperatingSystem.IsWindows() && IsOpenElsewhere(target))
            throw Refusal("output-in-use", $"The file is open in {CloseIt}", path);
    }

    /// <summary>Windows will not replace such a file.</summary>
    private static bool IsOpenElsewhere(string path)
    {
        try
        {
            File.OpenHandle(path, share: FileShare.None).Dispose();
            return false;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return e.HResult == InUse;
        }
    }

    internal static string TemporaryBeside(string target) =>
        Path.Combine(Path.GetDirectoryName(target)!, $".autobalance-{Path.GetRandomFileName()}.tmp");

    private static FileStream Create(string temporary, string path, FileOptions options = FileOptions.None)
    {
        try
        {
            return new(temporary, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 1 << 16, options);
        }
        catch (Exception e) when (e is UnauthorizedAccessException or FileNotFoundException)
        {
            throw Refusal("read-only-folder", $"You may not write in its folder. Name a file in another.", path);
        }
        catch (IOException e)
        {
            var cause = e.Message.Split(" : ")[0].TrimEnd('.');
            throw Refusal(
                "cannot-create-file", $"No file can be made in its folder: {cause}. Name a file in another.", path);
        }
    }
}
