using System.Globalization;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>Reads one axis's labels as rows stream past. Each different text is parsed once.</summary>
/// <param name="sheet">The sheet that holds them.</param>
/// <param name="noun">What they label.</param>
/// <param name="order">The order of day and month, if it is known.</param>
/// <param name="grain">The months of the periods into which days are gathered, if they are.</param>
internal sealed class LabelReader(Sheet sheet, string noun, DateOrder? order, int? grain)
{
    /// <summary>More than the days of four centuries, so that only a column of something else goes uncached.</summary>
    private const int MaxKnown = 200_000;

    private readonly Dictionary<string, Label>.AlternateLookup<ReadOnlySpan<char>> known =
        new Dictionary<string, Label>().GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly Dictionary<PeriodLabel, Label> gathered = [];

    /// <summary>
    /// An Excel date that has lost its format is spelt out. Elsewhere such a number may be an amount.
    /// </summary>
    public static string Dated(Sheet sheet, string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var day) && day is >= 25_000 and < 60_000
            ? SheetCell.Of(DateTime.FromOADate(day + sheet.DateShift)).Text
            : text;

    public Label Read(string text, Spot spot)
    {
        var key = WithoutTime(text);
        if (known.TryGetValue(key, out var label))
            return label;

        // A Parquet file gives one string for each day, which is quicker to compare with itself than with a copy.
        var (kept, period) = (key.Length == text.Length ? text : key.ToString(), Parse(text));
        if (sheet.DateShift > 0 || period is null)
            period = Parse(text = Dated(sheet, text));
        label = new Label(text, spot, period) { Gathered = period?.Day > 0 ? Gather(new(text, spot)) : null };
        if (known.Dictionary.Count < MaxKnown)
            known.Dictionary[kept] = label;
        return label;
    }

    private static ReadOnlySpan<char> WithoutTime(ReadOnlySpan<char> text) =>
        text.IndexOf(':') is >= 8 and var colon && text[(colon - 3)..colon].LastIndexOfAny(' ', 'T') is >= 0 and var gap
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
