using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>The link ratios, averages and factors of one line's paid or incurred claims.</summary>
internal sealed class PatternTables(Grid grid, DevelopmentPattern pattern)
{
    /// <summary>More developments than this side by side would pass a terminal's width.</summary>
    private const int MaxAcross = 10;

    public Entry Basis => Entry.Label("basis", "basis", Figures.Name(pattern.Basis));

    /// <summary>A row for each factor. <see cref="FactorFile"/> reads these.</summary>
    public IEnumerable<Entry[]> Factors => pattern.Factors.Select(factor => (Entry[])
    [
        Entry.Label("development", "from development", grid.Developments[factor.Development - 1]),
        Entry.Fixed("factor", "factor", factor.Factor),
        Entry.Fixed("to_ultimate", "to ultimate", factor.ToUltimate),
        Entry.Amount("sigma", "sigma", factor.Sigma),
        Entry.Fixed("factor_se", "standard error", factor.StandardError),
        Entry.Data("average", factor.Average),
        new("is_tail", "is tail", factor.IsTail),
    ]);

    public IEnumerable<Entry[]> LinkRatios => pattern.LinkRatios.Select(ratio => (Entry[])
    [
        Entry.Data("origin", grid.Origin(ratio.Cell)),
        Entry.Data("development", grid.Development(ratio.Cell)),
        Entry.Data("ratio", ratio.Ratio),
        Entry.Data("used", ratio.Used),
    ]);

    public IEnumerable<Entry[]> Averages =>
        from average in pattern.Averages
        from factor in average.Factors.Index()
        select new[]
        {
            Entry.Data("name", average.Name),
            Entry.Data("development", grid.Developments[factor.Index]),
            Entry.Data("average", factor.Item),
        };

    /// <summary>
    /// The ratios of the latest origins over the averages and the factors, a few developments to a table.
    /// </summary>
    public IEnumerable<ResultTable> Triangle(int origins = int.MaxValue) =>
        pattern.Factors.Chunk(MaxAcross).Select(factors => Triangle(factors, origins));

    /// <summary>The selected factors alone, in the same columns.</summary>
    public IEnumerable<ResultTable> Selected() => Triangle(origins: 0).Select((table, k) => new ResultTable(
        "selected_factors", k == 0 ? $"Selected {Figures.Name(pattern.Basis)} factors" : "",
        table.Foot.TakeLast(3).SkipLast(1)
            .Select(row => (Entry[])[row[0] with { Heading = "development" }, .. row[1..]])));

    /// <summary>
    /// The ratios over the averages and the factors as one table, with a column for each of these developments.
    /// </summary>
    public ResultTable Triangle(IReadOnlyList<DevelopmentFactor> factors, int origins)
    {
        Entry[] Across(string name, Func<DevelopmentFactor, Entry> show) =>
        [
            Entry.Label(null, "origin", name),
            .. factors.Select(factor => show(factor) with { Heading = Heading(factor) }),
        ];

        Entry[] Row(IGrouping<int, LinkRatio> origin)
        {
            var ratios = origin.ToDictionary(ratio => ratio.Cell.Development);
            return Across(grid.Origins[origin.Key - 1], factor => ratios.GetValueOrDefault(factor.Development) switch
            {
                null => Entry.Blank(""),
                { Used: false, Ratio: { } ratio } => Ratio(ratio) with { Display = $"({Ratio(ratio).Text})" },
                var used => Ratio(used.Ratio),
            });
        }

        var shown = pattern.LinkRatios.Where(ratio =>
            ratio.Cell.Development >= factors[0].Development && ratio.Cell.Development <= factors[^1].Development);
        var hasOwn = pattern.Factors.Any(factor => !factor.IsTail && factor.Factor != factor.Average);
        var rows = shown.GroupBy(ratio => ratio.Cell.Origin).ToList();
        var title = $"{Figures.Capital(Figures.Name(pattern.Basis))} link ratios"
            + (factors[0] == pattern.Factors[0] ? " and factors" : ", continued");
        return new("link_ratios", title, rows.TakeLast(origins).Select(Row))
        {
            Caption = $"{title}:",
            Remark = rows.Count > origins
                ? $"These are the latest {origins} of the {rows.Count} origins that the factors average."
                : "",
            Foot =
            [
                .. pattern.Averages.Select(average => Across(
                    average.Name,
                    factor => factor.IsTail ? Entry.Blank("") : Ratio(average.Factors[factor.Development - 1]))),
                .. hasOwn ? new[] { Across("average", factor => Ratio(factor.Average)) } : [],
                Across("factor", factor => Ratio(factor.Factor)),
                Across("to ultimate", factor => Ratio(factor.ToUltimate)),
                Across("sigma", factor => Entry.Amount(null, null, factor.Sigma)),
            ],
            MainFoot = ^3,
        };
    }

    /// <summary>Short periods have ratios nearer to 1.</summary>
    private Entry Ratio(double? ratio) => Entry.Fixed(null, null, ratio, grid.PeriodMonths < 12 ? 4 : 3);

    private string Heading(DevelopmentFactor factor) => factor.IsTail
        ? "tail"
        : $"{grid.Developments[factor.Development - 1]}-{grid.Developments[factor.Development]}";
}
