using System.Globalization;
using System.Text.RegularExpressions;
using AutoBalance.Core;
using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Calendar;

/// <summary>What a grid's labels tell of its periods. Indices count from 0.</summary>
internal static partial class PeriodNames
{
    /// <summary>
    /// A name for every calendar period, past and future, or null if the origins are not dated. A period that is not a
    /// calendar year, half or quarter goes by its last month.
    /// </summary>
    public static IReadOnlyList<string>? Calendars(Grid grid) =>
        CalendarPeriods(grid)?.ConvertAll(period => period.Name);

    /// <summary>The origin with this label, or else those that lie within the period that it names.</summary>
    public static IReadOnlyList<int> FindOrigins(Grid grid, string text) =>
        Named(grid.Origins, text) is [_, ..] named ? named
        : Origins(grid) is { Months: { } months } axis
            ? Within([.. grid.Origins.Select((name, i) => new Period(name, axis.Start + i * months, months))], text)
            : [];

    /// <summary>The calendar period with this name or number, or else those within the period that it names.</summary>
    public static IReadOnlyList<int> FindCalendars(Grid grid, string text) =>
        Read(text) is { IsDated: false } ? Named([.. Enumerable.Range(1, grid.Calendars).Select(c => $"{c}")], text)
        : CalendarPeriods(grid) is not { } periods ? []
        : Named(periods.ConvertAll(period => period.Name), text) is [_, ..] named ? named
        : Within(periods, text);

    public static IReadOnlyList<int> FindDevelopments(Grid grid, string text) => Named(grid.Developments, text);

    /// <summary>Labels that go on from the last development's: "Dev 4" after "Dev 3", and 37-48 after 25-36.</summary>
    public static string[] LaterDevelopments(Grid grid, int count)
    {
        var labels = grid.Developments;
        var values = labels.Select(Read).ToList();
        var step = values is [.., { IsDated: false } before, { IsDated: false } last] ? last.Value - before.Value
            : values is [{ IsDated: false } only] ? Math.Max(1, only.Value)
            : 0;
        string[] later = [.. Enumerable.Range(1, count).Select(n => Number().Replace(labels[^1].TrimEnd('+', ' '),
            number => Phrase.Number(double.Parse(number.Value, CultureInfo.InvariantCulture) + n * step)))];
        return step > 0 && labels.Concat(later).Distinct().Count() == labels.Count + count
            ? later
            : [.. Enumerable.Range(labels.Count + 1, count).Select(n => $"tail {n}")];
    }

    private static List<int> Named(IReadOnlyList<string> labels, string text)
    {
        Func<string, bool>[] tests =
        [
            label => label == text,
            label => Phrase.Same(label, text),
            label => Read(label) is { } a && Read(text) is { } b
                && (a.Kind, a.Value, a.Day) == (b.Kind, b.Value, b.Day),
        ];
        return tests.Select(test => labels.Index().Where(each => test(each.Item)).Select(each => each.Index).ToList())
            .FirstOrDefault(found => found.Count > 0) ?? [];
    }

    private static List<int> Within(List<Period> periods, string text) =>
        PeriodLabel.Parse(text.Trim(), default, false) is { IsDated: true, Kind: not PeriodKind.FiscalYear } span
            ? [.. Enumerable.Range(0, periods.Count).Where(i => span.Day > 0
                ? periods[i].Start + periods[i].Months == span.Month + 1
                : periods[i].Start >= span.Month && periods[i].Start + periods[i].Months <= span.Month + span.Months)]
            : [];

    private static List<Period>? CalendarPeriods(Grid grid)
    {
        if (Origins(grid) is not { Months: { } originMonths } axis || originMonths % grid.DevelopmentsPerOrigin != 0)
            return null;

        var months = originMonths / grid.DevelopmentsPerOrigin;
        var firstAge = grid.Developments.Take(2).Select(label => Read(label)?.Value).ToList() switch
        {
            [> 0 and var age, var next] when next - age == months => (int)age,
            [> 0 and var age, var next] when (next - age) * 12 == months || next - age == 1 && age % 1 != 0 =>
                (int)(12 * age),
            [> 0 and var lag, var next] when next - lag == 1 => (int)lag * months,
            _ => months,
        };
        var start = axis.Start + firstAge - months;
        var kind = (axis.Kind, start % months == 0 ? months : 0) switch
        {
            (PeriodKind.FiscalYear, 12) => PeriodKind.FiscalYear,
            (PeriodKind.FiscalYear, _) => (PeriodKind?)null,
            (_, 12) => PeriodKind.Year,
            (_, 6) => PeriodKind.Half,
            (_, 3) => PeriodKind.Quarter,
            _ => PeriodKind.Date,
        };
        return kind is null || (grid.PeriodMonths ?? months) != months ? null :
        [
            .. Enumerable.Range(0, grid.Calendars).Select(c => start + c * months)
                .Select(first => new Period($"{new PeriodLabel(kind.Value, first + months - 1)}", first, months)),
        ];
    }

    /// <summary>The origins, if their labels follow one another as a file's would.</summary>
    private static OriginAxis? Origins(Grid grid)
    {
        var sheet = new Sheet("", [[.. grid.Origins.Select(SheetCell.Of)]], [1]);
        var labels = sheet.Columns(0).Select(column => new Label(sheet[0, column], new Spot(0, column))).ToList();
        try
        {
            var unit = (int?)grid.PeriodMonths * grid.DevelopmentsPerOrigin;
            var axis = new OriginAxis(sheet, new(sheet, labels, "origin", Dates.Order([grid.Origins]), unit));
            return labels.TrueForAll(label => axis[label] == label.Spot.Column) ? axis : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static PeriodLabel? Read(string text) => PeriodLabel.Guess(SheetCell.Of(text).Text);

    [GeneratedRegex(@"[0-9]+(\.[0-9]+)?")]
    private static partial Regex Number();

    /// <summary>Months count from January of year 0.</summary>
    private sealed record Period(string Name, int Start, int Months);
}
