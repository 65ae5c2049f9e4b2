using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Surfaces;

/// <summary>A model's origins or developments, to which a file's labels are matched.</summary>
internal sealed class ModelAxis(string noun, IReadOnlyList<string> labels)
{
    private readonly ILookup<string, int> byKey = labels.Index().ToLookup(each => Key(each.Item), each => each.Index);

    /// <summary>
    /// Whether the model only numbers its periods 1, 2, 3. A file may then use any labels, which are matched by order.
    /// </summary>
    private readonly bool isCounted = labels.Index().All(each => each.Item == Phrase.Number(each.Index + 1));

    public IReadOnlyList<string> Labels => labels;

    public int Count => labels.Count;

    public bool Has(string text) => byKey.Contains(Key(text));

    /// <summary>The model's position, from 0, for each of the file's labels.</summary>
    public int[] Match(Sheet sheet, IReadOnlyList<Spot> spots, bool mayRepeat = false)
    {
        var texts = spots.Select(spot => sheet[spot]).ToList();
        if (Positions(texts, mayRepeat) is { } positions)
            return positions;

        var odd = spots.FirstOrDefault(spot => !isCounted && !Has(sheet[spot]), spots[0]);
        var shown = mayRepeat ? [.. texts.Distinct()] : texts;
        throw sheet.Refusal("periods-differ-from-model", odd,
            $"The table has {Phrase.Count(shown.Count, noun)} ({Phrase.List(shown.Select(Phrase.Quote))}), but the "
            + $"model has {Count} ({Phrase.List(labels)}). Give the table the model's {noun}s, each once.");
    }

    /// <summary>The model's position for each text. Null unless the texts cover all the model's periods.</summary>
    public int[]? Positions(IReadOnlyList<string> texts, bool mayRepeat = false)
    {
        var distinct = texts.Distinct().ToList();
        var order = distinct.TrueForAll(Has) ? distinct.ConvertAll(Position)
            : isCounted ? Ranks(distinct, mayRepeat)
            : null;
        if (order?.Distinct().Count() != Count || !mayRepeat && texts.Count != Count)
            return null;
        var positions = distinct.Zip(order).ToDictionary();
        return [.. texts.Select(text => positions[text])];
    }

    private int Position(string text) =>
        byKey[Key(text)].FirstOrDefault(i => labels[i] == text, byKey[Key(text)].First());

    /// <summary>
    /// Positions by order alone. Evenly spaced periods are put in order of time, and plain words keep the file's order.
    /// </summary>
    private List<int>? Ranks(List<string> texts, bool mayRepeat)
    {
        if (!mayRepeat && texts.TrueForAll(text => text.Any(char.IsLetter) && Numerals.Placeholder(text) is null
            && PeriodText.guess(text) is null && !Numerals.IsNumber(text)))
        {
            // Words with numbers may have been sorted as text, with "lag10" before "lag2". Their order is trusted only
            // if the numbers rise.
            var numbers = texts.ConvertAll(text => string.Concat(text.Where(char.IsAsciiDigit)).PadLeft(40, '0'));
            return numbers.SequenceEqual(numbers.Order(StringComparer.Ordinal)) ? [.. texts.Select((_, i) => i)] : null;
        }

        return new[] { (DateOrder.DayFirst, true), (DateOrder.DayFirst, false), (DateOrder.MonthFirst, false) }
            .Select(way => Ranks(texts.ConvertAll(text => Dates.Parse(text, way.Item1, way.Item2))))
            .FirstOrDefault(ranks => ranks?.Distinct().Count() == Count);
    }

    private List<int>? Ranks(List<PeriodLabel?> parsed)
    {
        var periods = parsed.OfType<PeriodLabel>().ToList();
        if (periods.Count < parsed.Count || periods.DistinctBy(period => period.Kind).Count() != 1)
            return null;

        var (first, last) = (periods.Min(period => period.Value), periods.Max(period => period.Value));
        var step = Count > 1 ? (last - first) / (Count - 1) : Math.Max(1, first);
        var fits = (noun, periods[0].IsDated) switch
        {
            ("origin", true) => Count == 1 || step == periods[0].Months || periods[0].Months == 1 && 12 % step == 0,
            ("origin", false) => step == 1 && first <= 1,
            (_, false) => step is 1 or 3 or 6 or 12 && first <= step,
            _ => false,
        };
        return fits && periods.TrueForAll(period => (period.Value - first) % step == 0)
            ? periods.ConvertAll(period => (int)((period.Value - first) / step))
            : null;
    }

    /// <summary>The form in which labels are compared: 2020, 2020.0 and AY2020 are the same.</summary>
    private static string Key(string text) => PeriodText.guess(SheetCell.Of(text).Text) is { } period
        ? $"{period.Kind} {Phrase.Number(period.Value)} {period.Day}"
        : SheetCell.Of(text).Text.ToUpperInvariant();
}
