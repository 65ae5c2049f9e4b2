using System.Globalization;
using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>Lays a reserve's figures out for programs: nested in JSON, and one to a row in CSV.</summary>
internal sealed class ReserveData(Reserve reserve, ReserveTables tables)
{
    private readonly string method = Figures.Name(reserve.Method), by = Figures.Name(reserve.By);

    private bool HasGroups => reserve.By != ReserveGrouping.Array;

    public Record Json()
    {
        var horizon = Figures.Name(reserve.Horizon);
        var json = new Record
        {
            { "method", method }, { "by", reserve.Grouping }, { "horizon", horizon }, { "discount", reserve.Discount },
            { "earned", reserve.Earned },
        };
        if (reserve.Sampling is var (replicates, seed, failed))
        {
            json.Add("replicates", replicates);
            json.Add("seed", seed);
            json.Add("failed_refits", failed);
        }

        json.Add("total", new Record { tables.Row(reserve.Total, Allocation), tables.OfTotal() });
        json.Add("arrays", reserve.Arrays.Select(sum => Named(sum, [])));
        if (HasGroups)
            json.Add("groups", reserve.Groups.Select(sum => Named(sum, Labels(sum))));

        json.Add("correlations", Correlations(r => r.Value));
        if (reserve.Sampling is not null)
            json.Add("correlations_se", Correlations(r => r.Error));

        json.Add("variance_shares", Record.Of(reserve.VarianceShares.Select(x => Entry.Data(x.Component, x.Share))));
        json.Add(tables.Reported.Margin());
        json.Add(tables.Reported.Data());
        json.Add(GivenTables.Json(reserve.Given));
        json.Add("caveats", reserve.Caveats);
        json.Add("warnings", reserve.Warnings);
        return json;
    }

    public Tidy Csv()
    {
        IEnumerable<Entry[]> Shares(string key, Func<ReserveAllocation, IReadOnlyList<Estimate>> shares) =>
            reserve.Allocations.SelectMany(at => reserve.Groups.Zip(shares(at), (sum, amount) =>
                Row(by, sum.Name, tables.Risk(key, null, amount), at.Level, group: sum)));

        var total = reserve.Total.Name;
        Entry[] sampling = reserve.Sampling is var (replicates, _, failed)
            ? [Entry.Data("replicates", replicates), Entry.Data("failed_refits", failed)]
            : [];
        return Tidy.Of(
        [
            .. Rows("total", total, [.. tables.Row(reserve.Total), .. tables.OfTotal()]),
            .. reserve.Allocations.Select(at =>
                Row("total", total, tables.Risk("diversification", null, at.Diversification), at.Level)),
            .. reserve.Arrays.SelectMany(array => Rows("array", array.Name, tables.Row(array))),
            .. reserve.Groups.Where(_ => HasGroups).SelectMany(sum => Rows(by, sum.Name, tables.Row(sum), sum)),
            .. Shares("allocation", at => at.Amounts),
            .. Shares("capital_allocation", at => at.Capital),
            .. reserve.Arrays.Zip(reserve.Correlations).SelectMany(row => reserve.Arrays.Zip(row.Second, (other, r) =>
                Row("array", row.First.Name, tables.Moment(Entry.Data("correlation", r?.Value), r), with: other.Name))),
            .. reserve.VarianceShares.Select(x => Row("component", x.Component, Entry.Data("variance_share", x.Share))),
            .. Rows("total", total, [.. sampling, .. tables.Reported.Margin()]),
            .. tables.Reported.Data().SelectMany(table => table.Body.SelectMany(row => Rows(table.Name, row))),
            .. (reserve.Given?.Shocks ?? []).SelectMany(shock => Rows("shock", GivenTables.Row(shock))),
        ]);
    }

    private Record Named(ReserveFigures sum, Entry[] label) => new() { { "name", sum.Name }, label, tables.Row(sum) };

    /// <summary>What names a group beside its <c>name</c>. A row that is not a group's leaves these empty.</summary>
    private Entry[] Labels(ReserveFigures? group) =>
    [
        .. reserve.By == ReserveGrouping.Calendar ? new[] { Entry.Data("label", group?.Label) } : [],
        .. reserve.WithinArrays ? new[] { Entry.Data("array", group?.Array) } : [],
    ];

    private Entry[] Allocation(int level)
    {
        Record Flat(IEnumerable<(ReserveFigures Sum, double Value)> parts) =>
            Record.Of(parts.Select(part => Entry.Data(part.Sum.Name, part.Value)));
        Record ByName(IEnumerable<double> values) => reserve.WithinArrays
            ? Record.Of(reserve.Groups.Zip(values).GroupBy(part => part.First.Array!)
                .Select(array => Entry.Data(array.Key, Flat(array))))
            : Flat(reserve.Groups.Zip(values));
        Entry Shares(string key, IReadOnlyList<Estimate> shares) => Entry.Data(key, ByName(shares.Select(x => x.Value)))
            .With(tables.RiskError, ByName(shares.Select(x => x.Error)));

        var at = reserve.Allocations[level];
        return
        [
            Shares("allocation", at.Amounts),
            tables.Risk("diversification", null, at.Diversification),
            .. reserve.Total.Opening is null ? [] : new[] { Shares("capital_allocation", at.Capital) },
        ];
    }

    private Record Correlations(Func<Estimate, double> part)
    {
        var names = reserve.Arrays.Select(array => array.Name).ToList();
        return Record.Of(names, reserve.Correlations.Select(row =>
            Record.Of(names, row.Select(entry => entry is { } r ? part(r) : (double?)null))));
    }

    /// <summary>A further table's first label is the <c>name</c>, and a second is the <c>with</c>.</summary>
    private IEnumerable<Entry[]> Rows(string scope, Entry[] row) =>
        row.Skip(1).Where(IsFigure).Select(figure =>
            Row(scope, row[0].Value, figure, with: row is [_, { IsLabel: true } second, ..] ? second.Value : null));

    private IEnumerable<Entry[]> Rows(string scope, string name, Entry[] figures, ReserveFigures? sum = null) =>
        figures.SelectMany(figure => figure.Value is Entry[][] levels
            ? from level in levels
              from atLevel in level.Skip(1).Where(IsFigure)
              group Row(scope, name, atLevel, level[0].Value, null, sum) by atLevel.Key into measure
              from row in measure
              select row
            : IsFigure(figure) ? [Row(scope, name, figure, group: sum)] : []);

    private static bool IsFigure(Entry entry) =>
        entry is { Key: not null, IsLabel: false, Value: null or double or int or long };

    private Entry[] Row(
        string scope, object? name, Entry figure, object? level = null, object? with = null,
        ReserveFigures? group = null) =>
    [
        Entry.Data("method", method),
        Entry.Data("scope", scope),
        Entry.Data("name", Convert.ToString(name, CultureInfo.InvariantCulture)),
        Entry.Data("measure", figure.Key),
        Entry.Data("level", level),
        Entry.Data("with", with),
        Entry.Data("value", figure.Value),
        Entry.Data("standard_error", figure.ErrorKind == ErrorKind.StandardError ? figure.Error : null),
        Entry.Data("error_bound", figure.ErrorKind == ErrorKind.Numerical ? figure.Error : null),
        .. Labels(group),
    ];
}
