using System.Globalization;
using NodaTime;

namespace AutoBalance.TriangleFiles.Sheets.ParquetFiles;

/// <summary>
/// Converts a column of UTC timestamps to local times, so that each falls on the right day. Both are in seconds from
/// 1970. The zones come from Noda Time, because on Windows .NET knows names such as Europe/London only through ICU,
/// which the program does not load.
/// </summary>
internal static class TimeZones
{
    private const long Hour = 3600, Day = 24 * Hour;

    /// <summary>
    /// How many different timestamps to examine. This many midnights span several summers and winters.
    /// </summary>
    private const int Sample = 2000;

    /// <summary>A time of day is considered only if more than one timestamp in this many has it.</summary>
    private const int Common = 100;

    /// <summary>
    /// The furthest that a clock is taken to be ahead of UTC: New Zealand's in summer. Only a few islands are further.
    /// </summary>
    private const long MaxOffset = 13 * Hour;

    /// <summary>
    /// The most by which one place's offset is taken to vary, through summer time or a change of zone.
    /// </summary>
    private const long MaxChange = 2 * Hour;

    public static Func<long, long> LocalTime(
        string column, string? name, IEnumerable<long> instants, Action<Message> warn)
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
            warn(Warning("assumed-time-zone", $"The times in column {Phrase.Quote(column)} are stored in UTC, and look "
                + $"like midnights at UTC+{TimeSpan.FromSeconds(offset):hh\\:mm}, so each is read as the day that "
                + $"starts then. If that is wrong, save the column as dates."));
        }
        else if (zone is null)
        {
            warn(Warning("unknown-time-zone", $"The time zone {Phrase.Quote(name!)} of column {Phrase.Quote(column)} "
                + $"is not known, so its days are those of UTC. If that is wrong, save the column as dates."));
        }

        return time => time + offset;
    }

    /// <summary>
    /// The offset from UTC at which the timestamps would be midnights, or 0 if they do not look like midnights. DuckDB
    /// and Spark store no zone, so midnight in Paris is saved as 23:00 on the day before, or 22:00 in summer, and would
    /// be read as the wrong day. A column that is all 12:00 is more likely to mean noon, and gives 0.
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
