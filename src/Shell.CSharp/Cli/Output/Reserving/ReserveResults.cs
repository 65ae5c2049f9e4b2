using AutoBalance.Core;
using AutoBalance.ModelFiles;

namespace AutoBalance.Cli;

internal sealed class ReserveResults(Reserve reserve) : IResults
{
    private bool IsSampled => reserve.Sampling is not null;

    private bool HasGroups => reserve.By != ReserveGrouping.Array;

    public void Show(Terminal terminal) => new ReserveTables(reserve, terminal).Show();

    public object ToJson()
    {
        var names = reserve.Arrays.Select(array => array.Name).ToArray();
        var json = new Keys { { "method", reserve.Method }, { "by", reserve.By }, { "discount", reserve.Discount } };
        if (reserve.Sampling is var (replicates, seed, failed))
            json.With("replicates", replicates).With("seed", seed).With("failed_refits", failed);

        var total = Sum(new Keys(), reserve.Total, reserve.Allocations);
        json.With("total", total.With("process_mean", reserve.ProcessMean).With("process_sd", reserve.ProcessSd));
        json.With("arrays", reserve.Arrays.Select(Named));
        if (HasGroups)
            json.With("groups", reserve.Groups.Select(Named));

        Keys Matrix(Func<Estimate, double> part) => Keys.Of(names, reserve.Correlations.Select(row =>
            Keys.Of(names, row.Select(entry => entry is { } correlation ? part(correlation) : (double?)null))));
        json.With("correlations", Matrix(correlation => correlation.Value));
        if (IsSampled)
            json.With("correlations_se", Matrix(correlation => correlation.Error));

        return json
            .With("variance_shares", reserve.VarianceShares.ToDictionary(part => part.Component, part => part.Share))
            .With("caveats", reserve.Caveats)
            .With("warnings", reserve.Warnings);
    }

    public Tidy ToCsv() =>
        new(["method", "scope", "name", "measure", "level", "with", "value", "standard_error", "error_bound"], Rows());

    private Keys Named(ReserveFigures sum) => Sum(new Keys().With("name", sum.Name), sum, allocations: null);

    private Keys Sum(Keys json, ReserveFigures sum, IReadOnlyList<ReserveAllocation>? allocations)
    {
        var suffix = IsSampled ? "_se" : "_bound";
        foreach (var (key, moment) in Moments(sum))
        {
            json.With(key, moment?.Value);
            if (IsSampled)
                json.With(key + suffix, moment?.Error);
        }

        Keys Level(RiskMeasures at, int position)
        {
            var level = new Keys().With("level", at.Level);
            void Add(string key, Estimate figure) => level.With(key, figure.Value).With(key + suffix, figure.Error);
            Add("var", at.Var);
            Add("tvar", at.Tvar);
            if (allocations?[position] is var (_, amounts, diversification))
            {
                var names = reserve.Groups.Select(group => group.Name);
                level.With("allocation", Keys.Of(names, amounts.Select(amount => amount.Value)));
                level.With("allocation" + suffix, Keys.Of(names, amounts.Select(amount => amount.Error)));
                Add("diversification", diversification);
            }

            return level;
        }

        return json.With("cv", sum.Cv).With("levels", sum.Levels.Select(Level));
    }

    private static (string Key, Estimate? Moment)[] Moments(ReserveFigures sum) =>
        [("mean", sum.Mean), ("sd", sum.Sd), ("skewness", sum.Skewness)];

    private IEnumerable<object?[]> Rows()
    {
        var (method, by) = (reserve.Method.ToString().ToLowerInvariant(), reserve.By.ToString().ToLowerInvariant());
        object?[] Plain(string scope, string name, string measure, double? value) =>
            [method, scope, name, measure, null, null, value, null, null];
        object?[] Row(
            string scope, string name, string measure, Estimate? figure, double? level = null, string? with = null) =>
        [
            method, scope, name, measure, level, with, figure?.Value,
            IsSampled ? figure?.Error : null, IsSampled || level is null ? null : figure?.Error,
        ];

        IEnumerable<object?[]> Of(string scope, ReserveFigures sum) =>
        [
            .. Moments(sum).Select(moment => Row(scope, sum.Name, moment.Key, moment.Moment)),
            Plain(scope, sum.Name, "cv", sum.Cv),
            .. sum.Levels.Select(at => Row(scope, sum.Name, "var", at.Var, at.Level)),
            .. sum.Levels.Select(at => Row(scope, sum.Name, "tvar", at.Tvar, at.Level)),
        ];

        var total = reserve.Total.Name;
        return
        [
            .. Of("total", reserve.Total),
            Plain("total", total, "process_mean", reserve.ProcessMean),
            Plain("total", total, "process_sd", reserve.ProcessSd),
            .. reserve.Allocations.Select(at => Row("total", total, "diversification", at.Diversification, at.Level)),
            .. reserve.Arrays.SelectMany(array => Of("array", array)),
            .. reserve.Groups.Where(_ => HasGroups).SelectMany(sum => Of(by, sum)),
            .. reserve.Allocations.SelectMany(at =>
                reserve.Groups.Zip(at.Amounts, (sum, amount) => Row(by, sum.Name, "allocation", amount, at.Level))),
            .. reserve.Arrays.Zip(reserve.Correlations).SelectMany(row => reserve.Arrays.Zip(
                row.Second, (other, r) => Row("array", row.First.Name, "correlation", r, with: other.Name))),
            .. reserve.VarianceShares.Select(part => Plain("component", part.Component, "variance_share", part.Share)),
            .. reserve.Sampling is var (replicates, _, failed)
                ? [Plain("total", total, "replicates", replicates), Plain("total", total, "failed_refits", failed)]
                : Array.Empty<object?[]>(),
        ];
    }

    /// <summary>A JSON object whose keys depend on the method or on the model's names.</summary>
    private sealed class Keys : Dictionary<string, object?>
    {
        public static Keys Of<T>(IEnumerable<string> names, IEnumerable<T> values) =>
            names.Zip(values).Aggregate(new Keys(), (keys, pair) => keys.With(pair.First, pair.Second));

        public Keys With(string key, object? value)
        {
            Add(key, value);
            return this;
        }
    }
}
