using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>
/// A reserve's tables. A figure in <see cref="Row"/> reaches every format.
/// </summary>
internal sealed class ReserveTables(Reserve reserve)
{
    private readonly string by = Figures.Name(reserve.By);

    public ReportedTables Reported => new(reserve, this);

    public ResultTables All()
    {
        var data = new ReserveData(reserve, this);
        return new([new Prose(reserve.Summary), .. Tables(), Prose.List(reserve.Caveats)], data.Json, data.Csv);
    }

    /// <summary>What people are shown, in the terminal and in the report.</summary>
    public IEnumerable<ResultTable> Tables()
    {
        yield return Sums("arrays", "array", reserve.Arrays, sum => [Entry.Label(null, "array", sum.Name)]);
        if (reserve.By != ReserveGrouping.Array && reserve.Groups.Count > 0)
            yield return Sums("groups", reserve.Grouping.Replace(",", " and "), reserve.Groups, Names);
        foreach (var table in Reported.Shown())
            yield return table;
        foreach (var table in GivenTables.Shown(reserve.Given))
            yield return table;
        if (reserve.ProcessSd > 0 && reserve.Groups.Count > 1)
            yield return Allocation();
        if (reserve.ProcessSd > 0 && reserve.Arrays.Count > 1)
            yield return Correlations();
        if (reserve.ProcessSd > 0 && reserve.VarianceShares.Count > 1)
            yield return VarianceShares();
    }

    /// <summary>The figures of one sum. <paramref name="more"/> adds entries to the level at a position.</summary>
    public Entry[] Row(ReserveFigures sum, Func<int, Entry[]>? more = null) =>
    [
        .. sum.Opening is null ? [] : new[] { Amount("opening", "opening", sum.Opening) },
        Moment(Amount("mean", "mean", sum.Mean.Value), sum.Mean),
        .. sum.LargeClaims is { } large ? new[] { Amount("large_claims", CommonEntries.OfWhichLarge, large) } : [],
        Moment(Amount("sd", "SD", sum.Sd.Value), sum.Sd),
        Entry.Percent(null, "CV", sum.Cv),
        Moment(Entry.Fixed("skewness", "skewness", sum.Skewness?.Value), sum.Skewness),
        Entry.Data("cv", sum.Cv),
        .. sum.Paid is null ? [] : new[] { Entry.Data("paid", sum.Paid), Entry.Data("ultimate", sum.Ultimate) },
        .. sum.ExcessInflation is null ? [] : new[] { Entry.Data("excess_inflation", sum.ExcessInflation) },
        .. sum.RiskMargin is null ? [] : new[] { Entry.Data("risk_margin", sum.RiskMargin) },
        .. sum.WithoutData is var (mean, sd)
            ? new[] { Entry.Data("mean_without_data", mean), Entry.Data("sd_without_data", sd) }
            : [],
        Entry.Nested("levels", sum.Levels.Select((at, position) => (Entry[])
        [
            Entry.Data("level", at.Level),
            Risk("var", $"VaR {Figures.Level(at.Level)}", at.Var),
            Risk("tvar", $"TVaR {Figures.Level(at.Level)}", at.Tvar),
            .. sum.Opening is { } opening ? new[] { Risk("capital", null, Capital.over(opening, at.Var)) } : [],
            .. more?.Invoke(position) ?? [],
        ])),
    ];

    /// <summary>What programs get of the total alone.</summary>
    public Entry[] OfTotal() =>
    [
        Entry.Data("process_mean", reserve.ProcessMean),
        Entry.Data("process_sd", reserve.ProcessSd),
        .. Reported.LevelOf(),
    ];

    /// <summary>An amount from the distribution's tail, which has an error under every method.</summary>
    public Entry Risk(string? key, string? heading, Estimate amount) =>
        Amount(key, heading, amount.Value).With(RiskError, amount.Error);

    public ErrorKind RiskError => reserve.Sampling is null ? ErrorKind.Numerical : ErrorKind.StandardError;

    /// <summary>A figure that has an error only if it is sampled.</summary>
    public Entry Moment(Entry entry, Estimate? figure) =>
        reserve.Sampling is null ? entry : entry.With(ErrorKind.StandardError, figure?.Error);

    public Entry Amount(string? key, string? heading, double? amount) =>
        Entry.Number(key, heading, amount, reserve.Format);

    /// <summary>The entries that name a group, or the total, in a table of groups.</summary>
    public Entry[] Names(ReserveFigures sum) => Names(sum.Array, sum.Label ?? sum.Name);

    /// <summary>Where each array has its own groups, a row that belongs to no array is named in their column.</summary>
    public Entry[] Names(string? array, string name) =>
        !reserve.WithinArrays ? [Entry.Label(null, by, name)]
        : [Entry.Label(null, "array", array ?? name), Entry.Label(null, by, array is null ? "" : name)];

    /// <summary>A row with an amount for each level.</summary>
    public Entry[] ByLevel(string name, IEnumerable<Estimate> amounts, string? array = null) =>
    [
        .. Names(array, name),
        .. reserve.Allocations.Zip(amounts, (at, amount) => Risk(null, Figures.Level(at.Level), amount)),
    ];

    /// <summary>Such a row for each group, from something that is allocated to the groups at each level.</summary>
    public IEnumerable<Entry[]> ByLevel(Func<ReserveAllocation, IReadOnlyList<Estimate>> shares) => reserve.Groups
        .Select((sum, k) => ByLevel(sum.Label ?? sum.Name, reserve.Allocations.Select(at => shares(at)[k]), sum.Array));

    private ResultTable Sums(
        string name, string heading, IEnumerable<ReserveFigures> sums, Func<ReserveFigures, Entry[]> names)
    {
        Entry[] Named(ReserveFigures sum) => [.. names(sum), .. Row(sum)];
        return new(name, $"By {heading}", sums.Select(Named)) { Foot = [Named(reserve.Total)] };
    }

    private ResultTable Allocation() => new("allocation", "Allocation of the TVaR", ByLevel(at => at.Amounts))
    {
        Caption = "The total TVaR, allocated by each part's mean over the total's worst outcomes:",
        Foot =
        [
            ByLevel(reserve.Total.Name, reserve.Total.Levels.Select(at => at.Tvar)),
            ByLevel("diversification benefit", reserve.Allocations.Select(at => at.Diversification)),
        ],
    };

    private ResultTable Correlations()
    {
        var rows = reserve.Arrays.Zip(reserve.Correlations, (array, row) => (Entry[])
        [
            Entry.Label(null, "array", array.Name),
            .. reserve.Arrays.Zip(row, (other, r) => Moment(Entry.Fixed(null, other.Name, r?.Value), r)),
        ]);
        return new("correlations", "Correlations", rows) { Caption = "Correlations between the arrays' reserves:" };
    }

    private ResultTable VarianceShares() => new(
        "variance_shares", "What causes the process variance", reserve.VarianceShares.Select(part => new[]
        {
            Entry.Label(null, "component", part.Component),
            Entry.Percent(null, "share of the total's process variance", part.Share),
        }));
}
