using AutoBalance.TriangleFiles;

namespace AutoBalance;

/// <summary>Reads claim triangles from text, Excel and Parquet files: wide, long, or lists of payments.</summary>
public static class TriangleFile
{
    /// <summary>Reads the lines in one file.</summary>
    /// <exception cref="InputException">The file cannot be read, or may mean more than one thing.</exception>
    public static TriangleReading Read(string path, TriangleOptions options) => Read([path], options);

    /// <summary>Reads the lines in several files, and aligns them by calendar period.</summary>
    /// <exception cref="InputException">
    /// A file cannot be read or may mean more than one thing, or the lines' calendars do not align.
    /// </exception>
    public static TriangleReading Read(IEnumerable<string> paths, TriangleOptions options)
    {
        var files = new ClaimFiles(paths, options);
        Claims Earlier(string asOf, (Grain Origins, Grain Developments)? grains) =>
            grains is var (origins, developments)
            ? Read(paths, options with { AsOf = asOf, Grain = origins, DevelopmentGrain = developments }).Claims
            : files.Together(options with { AsOf = asOf }).Claims;
        return files.Together(options) with { AsOf = Earlier };
    }

    /// <summary>Reads each line on a grid of its own. A line that is refused does not refuse the others.</summary>
    /// <exception cref="InputException">A file as a whole cannot be read, or may mean more than one thing.</exception>
    public static IReadOnlyList<LineReading> ReadEach(IEnumerable<string> paths, TriangleOptions options)
    {
        var files = new ClaimFiles(paths, options);
        var cut = files.Apart(options);
        return
        [
            .. cut.Zip(options.AsOf is null ? cut : files.Apart(options.Uncut), (known, later) =>
                (known.Refusal ?? later.Refusal) is { } refusal
                    ? new LineReading { Name = known.Name, Refusal = refusal }
                    : new LineReading { Name = known.Name, Reading = known.Reading, Uncut = later.Reading }),
        ];
    }
}
