using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>What <c>develop</c> prints: each line's ratios, factors and origins, and then the lines together.</summary>
internal sealed class DevelopmentTables(Development development, bool byOrigin = true)
{
    /// <summary>More developments than this side by side would pass a terminal's width.</summary>
    private const int MaxAcross = 10;

    private static readonly string[] CsvColumns =
    [
        "array", "origin", "development", "latest", "paid", "ultimate", "reserve", "mack_se", "one_year_se", "reason",
        "loss_ratio", "method", "basis", "factor", "to_ultimate", "sigma", "factor_se", "average", "ratio", "used",
    ];

    private readonly Grid grid = development.Grid;

    public ResultTables All() => new(Blocks(), Json, () => Tidy.Stacked(CsvColumns, CsvRows()));

    /// <summary>Every line's factors.</summary>
    public ResultTable Factors() => new("factors", "The chain ladder’s factors", development.Lines.SelectMany(
        line => line.Factors, (line, factor) => (Entry[])[Array(line), .. Row(factor)]));

    /// <summary>A line's link ratios over its factors, a few developments to a table, for its latest origins.</summary>
    public IEnumerable<ResultTable> Ratios(DevelopedLine line, int origins = int.MaxValue) =>
        line.Factors.Chunk(MaxAcross).Select(factors => Ratios(line, factors, origins));

    private static Entry Array(DevelopedLine line) => Entry.Label("array", "array", line.Name);

    private static string Describe(DevelopedLine line) => $"{line.Name}: " + line.Method switch
    {
        DevelopmentMethod.ChainLadder => "the chain ladder",
        DevelopmentMethod.BornhuetterFerguson => "Bornhuetter-Ferguson",
        DevelopmentMethod.CapeCod => "Cape Cod",
        _ => "Benktander",
    } + $" on {Figures.Name(line.Basis)} claims, with "
        + $"{(line.Average == LinkAverage.Volume ? "volume-weighted" : "simple")} averages.";

    private static string ReserveName(IReadOnlyList<DevelopedLine> lines) =>
        lines.All(line => line.IsIbnr) ? "IBNR" : lines.Any(line => line.IsIbnr) ? "reserve or IBNR" : "reserve";

    private static double Scale(IEnumerable<DevelopedReserve> rows) =>
        Figures.Typical(rows.Select(row => row.Reserve ?? row.Latest));

    /// <summary>People see a column only if it says something of one of these lines.</summary>
    private Entry[] Row(DevelopedReserve figures, double scale, IReadOnlyList<DevelopedLine> lines)
    {
        var (anyIncurred, anyErrors) = (
            lines.Any(line => line is { Basis: DevelopmentBasis.Incurred, IsIbnr: false }),
            lines.Any(line => line.Method == DevelopmentMethod.ChainLadder));
        return
        [
            Entry.Amount("latest", "latest", figures.Latest, scale),
            Entry.Amount("paid", anyIncurred ? "paid" : null, figures.Paid, scale),
            Entry.Amount("ultimate", "ultimate", figures.Ultimate, scale),
            Entry.Amount("reserve", ReserveName(lines), figures.Reserve, scale),
            .. Large(figures.LargeClaims, scale),
            Entry.Amount("mack_se", anyErrors ? "Mack SE" : null, figures.MackError, scale),
            Entry.Amount("one_year_se", anyErrors ? "one-year SE" : null, figures.OneYearError, scale),
            Entry.Data("reason", figures.Reason is { } reason ? $"{Figures.Capital(reason)}." : null),
        ];
    }

    private Entry[] Large(double? amount, double scale = 0) => development.LargeClaims is null
        ? []
        : [Entry.Amount("large_claims", CommonEntries.OfWhichLarge, amount, scale)];

    private static Entry[] Choices(DevelopedLine line) =>
    [
        Entry.Label("method", "method", Figures.Name(line.Method)),
        Entry.Label("basis", "basis", Figures.Name(line.Basis)),
    ];

    private IEnumerable<IBlock> Blocks()
    {
        foreach (var line in development.Lines.Where(_ => byOrigin))
        {
            var isAnyDropped = line.LinkRatios.Any(ratio => ratio is { Used: false, Ratio: not null });
            yield return new Prose(Describe(line) + (isAnyDropped ? " Ratios in brackets are not used." : ""));
            foreach (var table in Ratios(line))
                yield return table;
            yield return Origins(line);
        }

        if (development.Lines.Count > 1 || !byOrigin)
            yield return Arrays();
        yield return new Prose(Caveat());
    }

    private string Caveat() =>
        (development.Earned < 1
            ? $"Of origin {grid.Origins[^1]}, the figures cover the {Figures.Percent(development.Earned)} that is "
                + "earned. "
            : "")
        + (development.LargeClaims is null
            ? ""
            : "Known large claims are in the amounts, at their case reserves, but not in the factors, loss ratios or "
                + "errors. ")
        + (development.Lines.Any(line => line.Method != DevelopmentMethod.ChainLadder)
            ? "Only the chain ladder has standard errors. "
            : "")
        + (development.Lines.Any(line => line.Method == DevelopmentMethod.ChainLadder)
            ? "Mack's error is to ultimate. Merz and Wüthrich's is of the change in one year"
                + (grid.PeriodMonths is null ? ", which is taken to be one origin period" : "")
                + ". Both take the pattern as fixed, and lines one at a time. "
            : "")
        + (development.Lines.Any(line => line.IsIbnr)
            ? "IBNR is the ultimate less the incurred claims. The reserve is that plus the case reserves."
            : $"For a range around these reserves, save them with {Option("out")}, and give that file to "
                + $"'{Option("booked", command: "reserve")}'.");

    private ResultTable Ratios(DevelopedLine line, DevelopmentFactor[] factors, int origins)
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
                { Used: false, Ratio: { } ratio } =>
                    Ratio(ratio) with { Display = $"({Ratio(ratio).Text})" },
                var used => Ratio(used.Ratio),
            });
        }

        var shown = line.LinkRatios.Where(ratio =>
            ratio.Cell.Development >= factors[0].Development && ratio.Cell.Development <= factors[^1].Development);
        var hasOwn = line.Factors.Any(factor => !factor.IsTail && factor.Factor != factor.Average);
        var rows = shown.GroupBy(ratio => ratio.Cell.Origin).ToList();
        var title = factors[0] == line.Factors[0] ? "Link ratios and the chain ladder’s factors" : "Later link ratios";
        return new("link_ratios", title, rows.TakeLast(origins).Select(Row))
        {
            Remark = rows.Count > origins
                ? $"These are the latest {origins} of the {rows.Count} origins that the factors average."
                : null,
            Foot =
            [
                .. hasOwn ? new[] { Across("average", factor => Ratio(factor.Average)) } : [],
                Across("factor", factor => Ratio(factor.Factor)),
                Across("to ultimate", factor => Ratio(factor.ToUltimate)),
                Across("sigma", factor => Entry.Amount(null, null, factor.Sigma)),
            ],
        };
    }

    /// <summary>Short periods have ratios nearer to 1.</summary>
    private Entry Ratio(double? ratio) => Entry.Fixed(null, null, ratio, grid.PeriodMonths < 12 ? 4 : 3);

    private string Heading(DevelopmentFactor factor) => factor.IsTail
        ? "tail"
        : $"{grid.Developments[factor.Development - 1]}-{grid.Developments[factor.Development]}";

    private ResultTable Origins(DevelopedLine line)
    {
        var scale = Scale(line.Origins.Select(origin => origin.Figures));
        var ratio = line.Method == DevelopmentMethod.ChainLadder ? null : "loss ratio";
        return new("origins", $"Each origin’s {ReserveName([line])}", line.Origins.Select(origin => (Entry[])
        [
            Entry.Label("origin", "origin", grid.Origins[origin.Origin - 1]),
            .. Row(origin.Figures, scale, [line]),
            Entry.Fixed("loss_ratio", ratio, origin.LossRatio),
        ]))
        {
            Foot =
            [
                [Entry.Label(null, "origin", "total"), .. Row(line.Total, scale, [line]), new(null, ratio, "")],
            ],
        };
    }

    private ResultTable Arrays()
    {
        var (lines, scale) = (development.Lines, Scale(development.Lines.Select(line => line.Total)));
        var kinds = lines.DistinctBy(line => (line.Method, line.Basis, line.IsIbnr)).ToList();
        var rows = lines.Select(line => (Entry[])[Array(line), .. Choices(line), .. Row(line.Total, scale, kinds)])
            .ToList();
        var total = rows[0].Select((entry, k) => entry.Key switch
        {
            "array" => entry with { Value = "total" },
            "paid" or "ultimate" or "reserve" or "latest" or "large_claims" => entry with
            {
                Value = rows.Select(row => (double?)row[k].Value).Aggregate((sum, amount) => sum + amount),
            },
            _ => entry with { Value = null, Display = "" },
        });
        return new("arrays", $"Each line’s {ReserveName(lines)}", rows) { Foot = [[.. total]] };
    }

    private Entry[] Row(LinkRatio ratio) =>
    [
        Entry.Data("origin", grid.Origin(ratio.Cell)),
        Entry.Data("development", grid.Development(ratio.Cell)),
        Entry.Data("ratio", ratio.Ratio),
        Entry.Data("used", ratio.Used),
    ];

    private Entry[] Row(DevelopmentFactor factor) =>
    [
        Entry.Label("development", "from development", grid.Developments[factor.Development - 1]),
        Entry.Fixed("factor", "factor", factor.Factor),
        Entry.Fixed("to_ultimate", "to ultimate", factor.ToUltimate),
        Entry.Amount("sigma", "sigma", factor.Sigma),
        Entry.Fixed("factor_se", "standard error", factor.StandardError),
        Entry.Data("average", factor.Average),
    ];

    private Record Json() => new()
    {
        { "total", new Record { { "reserve", development.Reserve }, Large(development.LargeClaims) } },
        { "arrays", development.Lines.Select(Json) },
        { "earned", development.Earned },
        { "warnings", development.Warnings },
    };

    private Record Json(DevelopedLine line) => new()
    {
        { "name", line.Name },
        Choices(line),
        Row(line.Total, 0, [line]),
        { "link_ratios", line.LinkRatios.Select(ratio => Record.Of(Row(ratio))) },
        { "factors", line.Factors.Select(factor => Record.Of(Row(factor))) },
        new[] { Origins(line) },
    };

    private IEnumerable<(string Scope, Entry[] Row)> CsvRows()
    {
        IEnumerable<(string, Entry[])> Each(string scope, Func<DevelopedLine, IEnumerable<Entry[]>> rows) =>
            development.Lines.Where(_ => byOrigin)
                .SelectMany(rows, (line, row) => (scope, (Entry[])[Array(line), .. row]));

        return
        [
            .. Arrays().Body.Select(row => ("array", row)),
            ("total", [Entry.Data("reserve", development.Reserve), .. Large(development.LargeClaims)]),
            .. Each("origin", line => Origins(line).Body),
            .. Each("factor", line => line.Factors.Select(Row)),
            .. Each("link_ratio", line => line.LinkRatios.Select(Row)),
        ];
    }
}
