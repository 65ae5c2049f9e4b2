namespace AutoBalance.Files;

/// <summary>Writes a set of files into a folder, all or none. The folder's other files are left alone.</summary>
internal static class OutputFolder
{
    /// <summary>Refuses, before any work is done, a folder that cannot take these files.</summary>
    /// <exception cref="InputException">It cannot be written to, or one of the files is an input.</exception>
    public static void CheckWritable(string folder, IEnumerable<string> names, IEnumerable<string> inputs)
    {
        if (folder is "" or "-")
        {
            throw Refusal(
                "output-not-a-folder", $"The output '{folder}' is not a folder's name. Name the folder to write.");
        }

        var missing = FirstMissing(folder);
        var nearest = missing is null ? folder : Path.GetDirectoryName(missing)!;
        if (!Directory.Exists(nearest))
            throw Refusal("output-not-a-folder", $"This is a file. Name a folder for the results.", nearest);

        foreach (var path in missing is null ? names.Select(name => Path.Combine(folder, name)) : [missing])
            OutputFile.CheckWritable(path, inputs);
    }

    /// <summary>
    /// Writes the files to a temporary folder, and renames them once all are complete. A new folder appears at once. In
    /// one that exists they replace the old ones in order, and a failure puts those back.
    /// </summary>
    public static void Write(
        string folder, IReadOnlyList<(string Name, byte[] Bytes)> files, CancellationToken cancellation)
    {
        var (target, isNew) = (Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)), !Directory.Exists(folder));
        var stage = OutputFile.TemporaryBeside(isNew ? target : Path.Combine(target, files[0].Name));
        try
        {
            cancellation.ThrowIfCancellationRequested();
            Directory.CreateDirectory(stage);
            foreach (var (name, bytes) in files)
            {
                using var stream = File.Create(Path.Combine(stage, name));
                stream.Write(bytes);
                stream.Flush(flushToDisk: true);
            }

            cancellation.ThrowIfCancellationRequested();
            if (isNew)
                Directory.Move(stage, target);
            else
                Replace(stage, target, files.Select(file => file.Name));
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // The last is how .NET reports a limit on a file's size.
            var cause = e is ArgumentOutOfRangeException
                ? "A file is too large for this disk or quota."
                : e.Message.Replace(stage, folder);
            throw new IOException($"{folder} was not written, and any earlier results there are unchanged. {cause}", e);
        }
        finally
        {
            if (Directory.Exists(stage))
                Directory.Delete(stage, recursive: true);
        }
    }

    /// <summary>The outermost part of a path that does not exist; null if all of it does.</summary>
    private static string? FirstMissing(string path)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        return Path.Exists(full) || Path.GetDirectoryName(full) is not { } parent ? null : FirstMissing(parent) ?? full;
    }

    private static void Replace(string stage, string target, IEnumerable<string> names)
    {
        var undo = new Stack<Action>();
        try
        {
            foreach (var name in names)
            {
                var (made, path) = (Path.Combine(stage, name), Path.Combine(target, name));
                if (File.Exists(path))
                {
                    File.Replace(made, path, $"{made}.old");
                    undo.Push(() => File.Move($"{made}.old", path, overwrite: true));
                }
                else
                {
                    File.Move(made, path);
                    undo.Push(() => File.Delete(path));
                }
            }
        }
        catch
        {
            while (undo.TryPop(out var step))
                step();
            throw;
        }
    }
}
