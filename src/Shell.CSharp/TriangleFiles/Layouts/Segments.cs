using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>
/// Watches the columns that <c>--sum</c> adds up over, for rows that must not be added to the others.
/// </summary>
internal sealed class Segments
{
    /// <summary>A column with more values than this numbers claims, and does not class them.</summary>
    private const int MaxValues = 200;

    private readonly Sheet sheet;
    private readonly Headings headings;
    private readonly List<(int Column, Dictionary<string, bool> Totals)> watched;

    public Segments(Sheet sheet, Headings headings, IEnumerable<int> columns) => (this.sheet, this.headings, watched) =
        (sheet, headings, [.. columns.Select(column => (column, new Dictionary<string, bool>()))]);

    /// <summary>The columns whose values were added up.</summary>
    public IEnumerable<int> Varying => watched.Where(each => each.Totals.Count > 1).Select(each => each.Column);

    public IEnumerable<string> Totals =>
        watched.SelectMany(each => each.Totals).Where(pair => pair.Value).Select(pair => pair.Key).Distinct();

    /// <summary>Whether a row adds up others.</summary>
    public bool IsTotal(SheetRow row)
    {
        var isTotal = false;
        foreach (var (column, totals) in watched)
        {
            if (totals.Count > MaxValues)
                continue;

            var text = row[column];
            if (!totals.TryGetValue(text, out var isKnownTotal))
            {
                CheckAlike(new Spot(row.Index, column), text, totals.Keys);
                totals[text] = isKnownTotal = Headings.IsOnlyTotal(text) || Headings.IsOnlyTotal(text.Split(' ')[^1]);
            }

            isTotal |= isKnownTotal;
        }

        return isTotal;
    }

    private void CheckAlike(Spot spot, string text, IEnumerable<string> earlier)
    {
        var isCurrency = Headings.Key(headings.Name(spot.Column)) is "currency" or "ccy" or "currencycode";
        string Measure(string value) => isCurrency ? Phrase.Canonical(value)
            : value.Count(' '.Equals) < 3 ? Headings.Measure(value.Replace('_', ' '))
            : "";

        if (Measure(text) is [_, ..] measure
            && earlier.FirstOrDefault(value => Measure(value) is [_, ..] other && other != measure) is { } unlike)
        {
            throw sheet.Problem(spot, $"--sum would add {Phrase.Quote(text)} to {Phrase.Quote(unlike)}. Choose the "
                + $"values of {headings[spot.Column]} to read with --where COLUMN=VALUE, which may be repeated.");
        }
    }
}
