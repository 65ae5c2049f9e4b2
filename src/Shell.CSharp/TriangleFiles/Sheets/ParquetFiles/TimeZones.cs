using System.Globalization;
using NodaTime;

namespace AutoBalance.TriangleFiles.Sheets.ParquetFiles;

/// <summary>
/// Finds the local times of a column of instants, all in seconds from 1970. The zones are Noda Time's, because Windows
/// knows their names only through ICU, which the program does not load.
/// </summary>
internal static class TimeZones
{
    private const long Hour = 3600, Day = 24 * Hour;

    /// <summary>So many different midnights span several summers and winters.</summary>
    private const int Sample = 2000;

    /// <summary>A time of day is common if one instant in so many has it.</summary>
    private const int Common = 100;

    /// <summary>No clock is further ahead than New Zealand's in summer, but a few islands'.</summary>
    private const long MaxOffset = 13 * Hour;

    /// <summary>What summer time and a change of zone may move a clock by.</summary>
    private const long MaxChange = 2 * Hour;

    public static Func<long, long> LocalTime(
        string column, string? name, IEnumerable<long> instants, Action<string> warn)
    {
        var zone = name is ['+' or '-', _, _, ':', _, _]
            ? DateTimeZone.ForOffset(
                Offset.FromTimeSpan(TimeSpan.Parse(name.TrimStart('+'), CultureInfo.InvariantCulture)))
            : DateTimeZoneProviders.Tzdb.GetZoneOrNull(name ?? "UTC");
        if (zone is not (null or { MinOffset.Seconds: 0, MaxOffset.Seconds: 0 }))
        {
            var (first, last) = (Instant.MinValue.ToUnixTimeSeconds(), Instant.MaxValue.ToUnixTimeSeconds());
            return time => time + zone.GetUtcOffset(Instant.FromUnixTimeSeconds(Math.Clamp(time, first, last))).Seconds;
        }

        var offset = OffsetOfMidnights(instants);
        if (offset > 0)
        {
            warn($"The times in column {Phrase.Quote(column)} are stored in UTC, and look like midnights at UTC+"
                + $"{TimeSpan.FromSeconds(offset):hh\\:mm}, so each is read as the day that starts then. If that is "
                + "wrong, save the column as dates.");
        }
        else if (zone is null)
        {
            warn($"The time zone {Phrase.Quote(name!)} of column {Phrase.Quote(column)} is not known, so its days are "
                + "those of UTC. If that is wrong, save the column as dates.");
        }

        return time => time + offset;
    }

    /// <summary>
    /// DuckDB and Spark keep no zone. East of Greenwich, a column of local midnights is then late on the day before, at
    /// one time in winter and another in summer. Noon alone is more likely meant as noon. Otherwise this is 0.
    /// </summary>
    private static long OffsetOfMidnights(IEnumerable<long> instants)
    {
        var seen = new HashSet<long>();
        var counts = instants.TakeWhile(time => !seen.Add(time) || seen.Count <= Sample)
            .CountBy(time => (Day - time % Day) % Day).ToDictionary();
        var total = counts.Values.Sum();
        var offsets = counts.Keys.Where(offset => counts[offset] > total / Common).Order().ToList();
        return offsets.Sum(offset => counts[offset]) > total / 2 && offsets is not [12 * Hour]
            && offsets.TrueForAll(offset => offset % (Hour / 4) == 0 && offset <= MaxOffset)
            && offsets[^1] - offsets[0] <= MaxChange
            ? offsets[^1]
            : 0;
    }
}
