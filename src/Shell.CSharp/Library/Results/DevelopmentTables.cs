using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>What <c>develop</c> prints: each line's ratios, factors and origins, and then the lines together.</summary>
internal sealed class DevelopmentTables(Development development, bool byOrigin = true)
{
    private static readonly string[] CsvColumns =
    [
        "array", "origin", "development", "latest", "paid", "ultimate", "reserve", "mack_se", "one_year_se", "reason",
        "loss_ratio", "method", "basis", "factor", "to_ultimate", "sigma", "factor_se", "average", "ratio", "used",
    ];

    private readonly Grid grid = development.Grid;

    public ResultTables All() => new(Blocks(), Json, () => Tidy.Stacked(CsvColumns, CsvRows()));

    /// <summary>Every line's factors, paid and incurred.</summary>
    public ResultTable Factors() => new("factors", "The chain ladder’s factors",
        from line in development.Lines
        from pattern in line.Patterns.Select(Tables)
        from row in pattern.Factors
        select (Entry[])[CommonEntries.Line(line.Name), pattern.Basis, .. row]);

    /// <summary>Those of each line's own basis alone, as a fit's review has them.</summary>
    public ResultTable UsualFactors() => new("factors", "The chain ladder’s factors",
        from line in development.Lines
        from row in Tables(line, ofBasis: true).Single().Factors
        select (Entry[])[Array(line), .. row.Where(entry => entry.Key != "is_tail")]);

    /// <summary>Every estimate of every line.</summary>
    public ResultTable Estimates() =>
        new EstimateTables(grid, development.Lines, development.Lines.Min(Scale)).OfLines();

    /// <summary>One line's, or at most so many of them.</summary>
    public ResultTable Estimates(DevelopedLine line, double scale, int most = int.MaxValue) =>
        new EstimateTables(grid, [line], scale, most).OfLine();

    /// <summary>The factors of each basis on which some of a line's selected estimates rest.</summary>
    public IEnumerable<ResultTable> Selected(DevelopedLine line) => line.Patterns
        .Where(pattern => line.Origins.Any(origin => origin.Selected.Contains($"{Figures.Name(pattern.Basis)}-")))
        .SelectMany(pattern => Tables(pattern).Selected());

    /// <summary>Every line's link ratios over its averages and factors, with a column for each development.</summary>
    public ResultTable LinkRatios()
    {
        var triangles = (
            from line in development.Lines
            from pattern in line.Patterns
            where pattern.Factors.Count > 0
            select (line.Name, Tables(pattern).Basis, Table: Tables(pattern).Triangle(pattern.Factors, int.MaxValue)))
                .ToList();
        var headings =
            triangles.SelectMany(each => each.Table.Columns).Distinct().OrderBy(heading => heading == "tail").ToList();
        return new("link_ratios", "Link ratios, their averages and the factors",
            from each in triangles
            from row in each.Table.Body.Concat(each.Table.Foot)
            let cells = row.ToDictionary(entry => entry.Heading!)
            select (Entry[])
            [
                CommonEntries.Line(each.Name), each.Basis,
                .. headings.Select(name => cells.GetValueOrDefault(name, Entry.Blank(name))),
            ]);
    }

    /// <summary>The sheets of its workbook.</summary>
    public IEnumerable<Worksheet> Sheets() =>
    [
        new("Estimates", Estimates()), new("Link ratios", LinkRatios()), new("Factors", Factors()),
        new("Notes", new("notes", "Notes",
            development.Diagnostics.Select(message => message.Text).Append(EstimateTables.Key)
                .Select(text => new[] { Entry.Label(null, "note", text) }))),
    ];

    private static double Scale(DevelopedLine line) => Scale(line.Origins.Select(origin => origin.Figures));

    private static Entry Array(DevelopedLine line) => Entry.Label("array", "array", line.Name);

    private static string Describe(DevelopedLine line) => $"{line.Name}: " + line.Method switch
    {
        DevelopmentMethod.ChainLadder => "the chain ladder",
        DevelopmentMethod.BornhuetterFerguson => "Bornhuetter-Ferguson",
        DevelopmentMethod.CapeCod => "Cape Cod",
        _ => "Benktander",
    } + $" on {Figures.Name(line.Basis)} claims, with "
        + $"{(line.Average == LinkAverage.Volume ? "volume-weighted" : "simple")} averages"
        + (line.Choices.Selections.Length > 0 ? ", except where another estimate is selected." : ".");

    private static bool IsChainLadder(DevelopedOrigin origin) =>
        origin.Selected is "paid-chain-ladder" or "incurred-chain-ladder";

    private static bool HasChainLadder(DevelopedLine line) => line.Origins.Any(IsChainLadder);

    private static string ReserveName(IReadOnlyList<DevelopedLine> lines) =>
        lines.All(line => line.IsIbnr) ? "IBNR" : lines.Any(line => line.IsIbnr) ? "reserve or IBNR" : "reserve";

    private static double Scale(IEnumerable<DevelopedReserve> rows) =>
        Figures.Typical(rows.Select(row => row.Reserve ?? row.Latest));

    /// <summary>People see a column only if it says something of one of these lines.</summary>
    private Entry[] Row(DevelopedReserve figures, double scale, IReadOnlyList<DevelopedLine> lines)
    {
        var (anyIncurred, anyErrors) = (
            lines.Any(line => line is { Basis: DevelopmentBasis.Incurred, IsIbnr: false }),
            lines.Any(HasChainLadder));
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
            Entry.Data("case_reserves", figures.CaseReserves),
            Entry.Data("ibnr", figures.Ibnr),
            Entry.Data("exposure", figures.Exposure),
            Entry.Data("ultimate_loss_ratio", figures.UltimateLossRatio),
        ];
    }

    private Entry[] Large(double? amount, double scale = 0) => development.LargeClaims is null
        ? []
        : [Entry.Amount("large_claims", CommonEntries.OfWhichLarge, amount, scale)];

    private static Entry[] Choices(DevelopedLine line) =>
    [
        Entry.Label("method", "method", Figures.Name(line.Method)) with
        {
            Display = line.Choices.Selections.Length > 0 ? "by origin" : null,
        },
        Entry.Label("basis", "basis", Figures.Name(line.Basis)),
    ];

    private IEnumerable<IBlock> Blocks()
    {
        foreach (var line in development.Lines.Where(_ => byOrigin))
        {
            var isAnyDropped = line.LinkRatios.Any(ratio => ratio is { Used: false, Ratio: not null });
            yield return new Prose(Describe(line) + (isAnyDropped ? " Ratios in brackets are not used." : ""));
            var patterns = Tables(line, ofBasis: true).Concat(Tables(line, ofBasis: false));
            foreach (var table in patterns.SelectMany(each => each.Triangle()))
                yield return table;

            if (EstimateTables.HasChoice(line))
                yield return Estimates(line, Scale(line));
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
        + (byOrigin && development.Lines.Any(EstimateTables.HasChoice) ? $"{EstimateTables.Key} " : "")
        + (development.Lines.SelectMany(line => line.Origins).Any(origin => !IsChainLadder(origin))
            ? "Only the chain ladder has standard errors. "
            : "")
        + (development.Lines.Any(HasChainLadder)
            ? "Mack's error is to ultimate. Merz and Wüthrich's is of the change in one year"
                + (grid.PeriodMonths is null ? ", which is taken to be one origin period" : "")
                + ". Both take the pattern as fixed, and lines one at a time. "
            : "")
        + (development.Lines.Any(line => line.IsIbnr)
            ? "IBNR is the ultimate less the incurred claims. The reserve is that plus the case reserves."
            : $"For a range around these reserves, save them with {Option("out")}, and give that file to "
                + $"'{Option("booked", command: "reserve")}'.");

    private PatternTables Tables(DevelopmentPattern pattern) => new(grid, pattern);

    /// <summary>The tables of the line's basis, or else of its other one, if it has that.</summary>
    private IEnumerable<PatternTables> Tables(DevelopedLine line, bool ofBasis) =>
        line.Patterns.Where(pattern => pattern.Basis == line.Basis == ofBasis).Select(Tables);

    private ResultTable Origins(DevelopedLine line)
    {
        var scale = Scale(line);
        var ratio = line.Origins.Any(origin => origin.LossRatio is not null) ? "loss ratio" : null;
        return new("origins", $"Each origin’s {ReserveName([line])}", line.Origins.Select(origin => (Entry[])
        [
            Entry.Label("origin", "origin", grid.Origins[origin.Origin - 1]),
            .. Row(origin.Figures, scale, [line]),
            Entry.Fixed("loss_ratio", ratio, origin.LossRatio),
            Entry.Data("selected", origin.Selected),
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
        var kinds = lines.DistinctBy(line => (HasChainLadder(line), line.Basis, line.IsIbnr)).ToList();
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
        Json(Tables(line, ofBasis: true).Single()),
        {
            "origins",
            Origins(line).Body.Zip(line.Origins, (row, origin) =>
                new Record { row, { "estimates", Record.Of(origin.Estimates.Keys, origin.Estimates.Values) } })
        },
        {
            "other_basis",
            Tables(line, ofBasis: false).Select(other => Record.Of([other.Basis, .. Json(other)])).SingleOrDefault()
        },
    };

    private static Entry[] Json(PatternTables pattern) =>
    [
        Entry.Data("link_ratios", pattern.LinkRatios.Select(Record.Of)),
        Entry.Data("factors", pattern.Factors.Select(Record.Of)),
        Entry.Data("averages", pattern.Averages.Select(Record.Of)),
    ];

    private IEnumerable<(string Scope, Entry[] Row)> CsvRows()
    {
        IEnumerable<(string, Entry[])> Each(string scope, Func<DevelopedLine, IEnumerable<Entry[]>> rows) =>
            development.Lines.Where(_ => byOrigin)
                .SelectMany(rows, (line, row) => (scope, (Entry[])[Array(line), .. row]));

        IEnumerable<Entry[]> Factors(DevelopedLine line, bool ofBasis) =>
            Tables(line, ofBasis)
                .SelectMany(pattern => pattern.Factors, (pattern, row) => (Entry[])[pattern.Basis, .. row]);

        return
        [
            .. Arrays().Body.Select(row => ("array", row)),
            ("total", [Entry.Data("reserve", development.Reserve), .. Large(development.LargeClaims)]),
            .. Each("origin", line => Origins(line).Body),
            .. Each("factor", line => Factors(line, ofBasis: true)),
            .. Each("link_ratio", line => Tables(line, ofBasis: true).Single().LinkRatios),
            .. Each("other_factor", line => Factors(line, ofBasis: false)),
            .. Each(
                "estimate", line => line.Origins.SelectMany(origin => origin.Estimates, (origin, estimate) => (Entry[])
            [
                Entry.Data("origin", grid.Origins[origin.Origin - 1]), Entry.Data("estimate", estimate.Key),
                Entry.Data("ultimate", estimate.Value),
            ])),
        ];
    }
}
