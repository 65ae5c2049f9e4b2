using System.Globalization;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>Reads one axis's labels as rows stream past. Each different text is parsed once.</summary>
/// <param name="sheet">The sheet that holds them.</param>
/// <param name="noun">What messages call them: "origin" or "development".</param>
/// <param name="order">The order of day and month, if it is known.</param>
/// <param name="grain">The months of the periods into which days are gathered, if they are.</param>
internal sealed class LabelReader(Sheet sheet, string noun, DateOrder? order, int? grain)
{
    /// <summary>
    /// The most labels to cache. It is more than the days of four centuries, so any real column of dates fits, and a
    /// column of something else cannot fill the memory.
    /// </summary>
    private const int MaxKnown = 200_000;

    private readonly Dictionary<string, Label> known = [];
    private readonly Dictionary<ulong, Label> knownPacked = [];
    private readonly Dictionary<PeriodLabel, Label> gathered = [];

    /// <summary>
    /// Whether a day is given the label of the period that gathers it, and none of its own. That is quicker, since
    /// there are far fewer labels to fetch from memory.
    /// </summary>
    public bool DropsDays { get; init; }

    /// <summary>
    /// Turns an Excel serial date, such as 44012, into 2020-06-30. Other text is unchanged. Use it only on a column of
    /// periods: elsewhere such a number may be an amount.
    /// </summary>
    public static string Dated(Sheet sheet, string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var day) && day is >= 25_000 and < 60_000
            ? SheetCell.Of(DateTime.FromOADate(day + sheet.DateShift)).Text
            : text;

    /// <summary>The label of a short date or number that has been read before, if this is one.</summary>
    public Label? Known(ReadOnlySpan<char> text) =>
        text is not [] && Packed(WithoutTime(text)) is { } packed && knownPacked.TryGetValue(packed, out var label)
            ? label
            : null;

    public Label Read(string text, Spot spot)
    {
        var key = WithoutTime(text);
        return Packed(key) is { } packed ? Read(knownPacked, packed, text, spot) : Read(known, $"{key}", text, spot);
    }

    /// <summary>
    /// A short text of digits and punctuation, such as 2020-07-31, as one integer: a leading 1, and then five bits for
    /// each character. Null if it does not fit. A list of payments has thousands of dates in random order, and with
    /// strings as keys, a quarter of the time to read it went on fetching those strings from memory to compare them.
    /// </summary>
    private static ulong? Packed(ReadOnlySpan<char> text)
    {
        const int Bits = 5, MaxLength = 63 / Bits;
        if (text.Length > MaxLength)
            return null;

        var packed = 1UL;
        foreach (var c in text)
        {
            if (c is < ' ' or > '?')
                return null;
            packed = (packed << Bits) + c - ' ';
        }

        // Fibonacci hashing. An odd multiplier keeps the keys distinct, and spreads similar dates over the buckets.
        return packed * 0x9E3779B97F4A7C15;
    }

    private Label Read<TKey>(Dictionary<TKey, Label> cache, TKey key, string text, Spot spot)
        where TKey : notnull
    {
        if (cache.TryGetValue(key, out var label))
            return label;

        // A workbook that counts days from 1904 must shift its serial dates, even if they parse as they stand.
        var period = Parse(text);
        if (sheet.DateShift > 0 || period is null)
            period = Parse(text = Dated(sheet, text));
        label = new Label(text, spot, period) { Gathered = period?.Day > 0 ? Gather(new(text, spot)) : null };
        if (DropsDays)
            label = label.Gathered ?? label;
        if (cache.Count < MaxKnown)
            cache[key] = label;
        return label;
    }

    /// <summary>Drops a time of day, as in "2020-07-31 14:05", so that all the times of a day share a label.</summary>
    private static ReadOnlySpan<char> WithoutTime(ReadOnlySpan<char> text) =>
        text.Length > "2020-07-31".Length && text.IndexOf(':') is >= 8 and var colon
        && text[(colon - 3)..colon].LastIndexOfAny(' ', 'T') is >= 0 and var gap
            ? text[..(colon - 3 + gap)]
            : text;

    private PeriodLabel? Parse(string text) => Dates.Parse(text, order ?? default, false) ?? PeriodText.guess(text);

    private Label? Gather(Label day)
    {
        if (grain is not { } months)
            return null;

        var period = day.Read(sheet, noun, order).Gathered(months);
        return period.Day > 0 ? null
            : gathered.GetValueOrDefault(period) ?? (gathered[period] = new($"{period}", day.Spot, period));
    }
}
