using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reports;
using AutoBalance.Results;
using AutoBalance.Tables;

namespace AutoBalance.Valuations;

/// <summary>
/// A valuation's tables, one for each topic. The terminal, the page, the workbook and the packages share them.
/// </summary>
internal sealed class ValuationTables(Valuation valuation)
{
    private readonly ValuationFigures figures = valuation.Base;
    private readonly Grid grid = valuation.Base.Fit.Model.Grid;

    /// <summary>Every amount has the decimals that give a typical line's reserve four digits.</summary>
    public double Scale { get; } =
        Figures.Typical(valuation.Base.Lines.Select(line => (double?)line.Origins.Sum(origin => origin.Reserve))) / 10;

    public MovementTables? Movement => valuation.Movement is { } movement ? new(movement, Scale) : null;

    /// <summary>Null if the model's own reserves are booked.</summary>
    public DevelopmentTables? Selections => figures.Development is { } development ? new(development) : null;

    /// <summary>The date, the unit and what is booked.</summary>
    public string Outline => string.Join(" · ", new[]
    {
        $"Valued at {Overview.Valuation(valuation.Calendar)}",
        valuation.File.Unit,
        figures.Development is null ? "the model’s own reserves are booked" : "the selected reserves are booked",
    }.OfType<string>());

    private string Basis => (figures.Ultimate.IsDiscounted ? "discounted" : "undiscounted")
        + (figures.Ultimate.IsStressed ? ", with excess inflation" : "");

    public static ResultTable Inputs(ValuationFile file) => new("inputs", "Files", file.Inputs.Select(input =>
        new[] { Entry.Label("path", "file", input.Path), Entry.Label("sha256", "SHA-256", input.Sha256) }));

    public ResultTables All() => new ResultTables(
        Blocks(), () => ResultsJson.Of(valuation),
        () => Tidy.Stacked(
            ["array", "origin"], Topics().SelectMany(topic => topic.Body, (topic, row) => (topic.Name, row))))
    {
        Topics = Topics(),
    }.With(valuation.Diagnostics);

    /// <summary>The workbook, in the page's order.</summary>
    public IEnumerable<Worksheet> Sheets() => new (string Name, ResultTable? Table)[]
    {
        ("Summary", Summary()), ("Booked", Booked()), ("Range and capital", Range()), ("Movement", Movement?.Lines()),
        ("Scenarios", valuation.Scenarios.Count > 0 ? ScenariosByLine(withTotals: true) : null), ("Notes", Notes()),
        ("Selections", Selections?.Estimates()), ("By origin", Origins()), ("Movement by origin", Movement?.Origins()),
        ("Cash flows", CashFlows()), ("Link ratios", Selections?.LinkRatios()), ("Factors", Selections?.Factors()),
        ("Inputs", SettingsAndFiles()),
    }.Where(sheet => sheet.Table is not null).Select(sheet => new Worksheet(sheet.Name, sheet.Table!));

    /// <summary>The figures that a board wants first, each with what it means.</summary>
    public IEnumerable<(Entry Figure, string Meaning)> Headlines()
    {
        yield return (Amount("booked_reserve", "Booked reserve", figures.BookedReserve), "undiscounted");
        var isSame = figures.Ultimate is { IsDiscounted: false, IsStressed: false };
        yield return (Amount("best_estimate", isSame ? null : "Best estimate", figures.BestEstimate), Basis);
        if (figures.RiskMargin is not null)
        {
            yield return (
                Amount("risk_margin", "Risk margin", figures.RiskMargin),
                $"at a cost of capital of {Figures.Level(figures.Options.CostOfCapital!.Value)}");
            yield return (
                Entry.Percent("confidence_level", "Confidence level", figures.ConfidenceLevel),
                "of best estimate plus margin");
        }

        var top = figures.Ultimate.Total.Levels.MaxBy(at => at.Level)!;
        yield return (Amount("var", $"VaR {Figures.Level(top.Level)}", top.Var.Value), "to ultimate");
        yield return (Amount("capital", "Capital", figures.Capital), "99.5% over one year");
        if (figures.Ultimate.LevelOf is { } asked)
            yield return (
                Entry.Percent("level_of", "Confidence level", asked.Probability.Value),
                $"of {Figures.Amount(asked.Amount, Scale)}");
    }

    public ResultTable Booked() => new(
        "lines", "The booked reserve",
        figures.Lines.Select(line => (Entry[])[CommonEntries.Line(line.Name), .. Booked(line.Origins)]))
    {
        Foot = [[CommonEntries.Line("total"), .. Booked([.. figures.Lines.SelectMany(line => line.Origins)])]],
        Caption = "The booked reserve, undiscounted:",
        Remark = "",
    };

    /// <summary>Each line alone, and what holding them together saves.</summary>
    public ResultTable Range()
    {
        Entry[] Row(ReserveFigures toEnd, ReserveFigures inYear, double? margin) =>
        [
            CommonEntries.Line(toEnd.Name),
            Amount("best_estimate", "best estimate", inYear.Opening),
            Amount("sd", "SD", toEnd.Sd.Value),
            .. toEnd.Levels.DistinctBy(at => at.Level)
                .Select(at => Amount($"var_{Figures.Plain(at.Level)}", $"VaR {Figures.Level(at.Level)}", at.Var.Value)),
            Amount("capital", "capital", ValuationFigures.CapitalOf(inYear)),
            Amount("risk_margin", margin is null ? null : "risk margin", margin),
        ];

        var lines = figures.Ultimate.Arrays.Zip(
            figures.ByLine.Arrays, (toEnd, inYear) => Row(toEnd, inYear, toEnd.RiskMargin)).ToList();
        var total = Row(figures.Ultimate.Total, figures.ByLine.Total, figures.RiskMargin);
        var saving = total.Select((entry, k) => entry.Key switch
        {
            "array" => CommonEntries.Line("diversification"),
            "best_estimate" or "risk_margin" => entry with { Value = null, Display = "" },
            _ => entry with { Value = (double)entry.Value! - lines.Sum(line => (double)line[k].Value!) },
        });
        return new("risk", "Its range and capital", lines)
        {
            Foot = lines.Count > 1 ? [[.. saving], total] : [total],
            MainFoot = ^1,
            Caption = $"Its range to ultimate, and its capital at 99.5% over one year ({Basis}):",
            Remark =
                $"The figures are {Basis}. SD and VaR are to ultimate. Capital is the one-year 99.5% VaR less the best "
                + $"estimate.",
        };
    }

    /// <summary>The base and each scenario, in total or for one line.</summary>
    public ResultTable Scenarios(string? line = null) =>
        new("scenarios", "Scenarios", ScenarioRows(line)) { Caption = "Scenarios:", Remark = "" };

    /// <summary>One line's booked reserves beside its model's own.</summary>
    public ResultTable Origins(BookedLineFigures line)
    {
        var own = figures.Fit.Record.Arrays.First(array => array.Name == line.Name).Prediction;
        var isSelected = figures.Development is not null;
        Entry[] Row(string label, IReadOnlyList<BookedOriginFigures> origins, Prediction? model) =>
            [
                Origin(label), .. Booked(origins).Where(entry => !isSelected || entry.Key == "reserve"),
                .. Opinion(origins, model),
            ];
        return new(
            "origins", isSelected ? "The model’s second opinion" : "The reserve by origin",
            line.Origins.Select(origin => Row(Label(origin), [origin], origin.Model)))
        {
            Foot = [Row("total", line.Origins, own)],
            Remark = isSelected
                ? "The model sees the same claims, and none of the selections. A difference of more than two "
                + "prediction errors needs a reason."
                : null,
        };
    }

    public ResultTable Settings() => new("settings", "Settings",
        from plan in valuation.File.Plans
        from section in plan.Settings.Entries(plan.Scenario is null ? null : figures.Plan.Settings)
        from key in (section.Value as Record)?.Keys ?? Enumerable.Empty<string>()
        let texts = plan.Settings.In(section.Key!, key).Select(each => each.Text == "" ? "true" : each.Text)
            .DefaultIfEmpty("none")
        select new[]
        {
            Entry.Label(
                "setting", "setting", (plan.Scenario is null ? "" : $"{plan.Scenario}: ") + $"{section.Key}.{key}"),
            Entry.Label("text", "value", string.Join("; ", texts)),
        });

    private static Entry Origin(string label) => Entry.Label("origin", "origin", label);

    private Entry Amount(string key, string? heading, double? amount) => Entry.Amount(key, heading, amount, Scale);

    private string Label(BookedOriginFigures origin) => grid.Origins[origin.Position - 1];

    private IEnumerable<IBlock> Blocks()
    {
        yield return new Prose(new(valuation.Title), new($"{Outline}."));
        yield return Booked();
        yield return Range();
        if (figures.ConfidenceLevel is { } level)
            yield return new Prose(
                $"The best estimate plus the risk margin is enough with a probability of {Figures.Percent(level)}.");
        foreach (var table in Movement?.Topics() ?? [])
            yield return table;
        if (valuation.Scenarios.Count > 0)
            yield return Scenarios();
    }

    private IEnumerable<ResultTable> Topics()
    {
        var range = Range();
        return new[]
        {
            new("summary", "Summary", [[.. Headlines().Select(headline => headline.Figure)]]),
            Booked(), Origins(), new(range.Name, range.Title, range.Body.Concat(range.Foot)), Selections?.Estimates(),
            Selections?.Factors(),
            CashFlows(), Movement?.Lines(), Movement?.Origins(), valuation.Scenarios.Count > 0 ? Scenarios() : null,
            valuation.Scenarios.Count > 0 ? ScenariosByLine(withTotals: false) : null, Inputs(valuation.File),
        }.OfType<ResultTable>();
    }

    private Entry[] Booked(IReadOnlyList<BookedOriginFigures> origins)
    {
        double? Sum(Func<BookedOriginFigures, double> amount) => Figures.Known(origins.Sum(amount));
        string? If(Func<DevelopedReserve, bool> isShown, string heading) =>
            figures.Lines.Any(line => isShown(line.Developed.Total)) ? heading : null;

        var (open, reserve) =
            (Sum(each => each.Developed.Figures.CaseReserves ?? double.NaN), Sum(each => each.Reserve));
        return
        [
            Amount("paid", "paid", Sum(each => each.Booked.Estimate.Paid)),
            Amount("case_reserves", If(total => total.CaseReserves is not null, "case reserves"), open),
            Amount("ibnr", If(total => total.CaseReserves is not null, "IBNR"), reserve - open),
            Amount("reserve", "reserve", reserve),
            Amount(
                "large_claims", If(total => total.LargeClaims != 0, CommonEntries.OfWhichLarge),
                Sum(each => each.Developed.Figures.LargeClaims)),
            Amount("ultimate", "ultimate", Sum(each => each.Booked.Estimate.Ultimate)),
        ];
    }

    private Entry[] Opinion(IReadOnlyList<BookedOriginFigures> origins, Prediction? model)
    {
        string? IfSelected(string heading) => figures.Development is null ? null : heading;
        return
        [
            Amount("model_reserve", IfSelected("model’s"), model?.Reserve ?? 0),
            Amount("difference", IfSelected("difference"), origins.Sum(each => each.Reserve) - (model?.Reserve ?? 0)),
            Amount("prediction_error", "prediction error", model?.PredictionError ?? 0),
        ];
    }

    private ResultTable Origins()
    {
        var hasExposure =
            figures.Lines.Any(line => line.Origins.Any(origin => origin.Developed.Figures.Exposure is not null));
        return new("origins", "The booked reserve by origin, beside the model’s own",
            figures.Lines.SelectMany(line => line.Origins, (line, origin) => (Entry[])
            [
                CommonEntries.Line(line.Name), Origin(Label(origin)), .. Booked([origin]),
                Amount("exposure", hasExposure ? "exposure" : null, origin.Developed.Figures.Exposure),
                Entry.Percent(
                    "ultimate_loss_ratio", hasExposure ? "loss ratio" : null,
                    origin.Over(origin.Booked.Estimate.Ultimate)),
                .. Opinion([origin], origin.Model),
            ]));
    }

    private ResultTable CashFlows() => new("cash_flows", "The best estimate’s payments",
        from line in figures.Lines
        from flows in line.Origins.SelectMany(origin => origin.Booked.Expectation.CashFlows.Index())
            .GroupBy(flow => flow.Index, flow => flow.Item)
        let years = (flows.Key + 0.5) * grid.AssumedMonths / 12
        select new[]
        {
            CommonEntries.Line(line.Name),
            Entry.Label(
                "period", "period",
                figures.Fit.Model.Calendar.Names?.ElementAtOrDefault(grid.Valuation + flows.Key)
                    ?? $"{grid.Valuation + flows.Key + 1}"),
            Entry.Fixed("years", "years ahead", years),
            Amount("payments", "payments", flows.Sum()),
            Amount("present_value", "present value", flows.Sum() * line.Curve.Factor(years)),
        });

    private IEnumerable<Entry[]> ScenarioRows(string? line)
    {
        var (all, level) = (valuation.Scenarios.Prepend(figures).ToList(), figures.Options.Levels.Max());
        ReserveFigures? Of(Reserve reserve) =>
            line is null ? reserve.Total : reserve.Arrays.FirstOrDefault(array => array.Name == line);
        return
            from each in all
            let year = Of(each.ByLine)
            where year is not null
            let toEnd = Of(each.Ultimate)!
            select new[]
            {
                Entry.Label("scenario", "scenario", each.Name ?? "base"),
                Amount(
                    "reserve", "booked reserve",
                    each.Lines.Where(one => one.Name == (line ?? one.Name))
                        .Sum(one => one.Origins.Sum(origin => origin.Reserve))),
                Amount("best_estimate", "best estimate", year.Opening),
                Amount(
                    "change", "change", each.Name is null ? null : year.Opening - Of(figures.ByLine)?.Opening) with
                    {
                        Display = each.Name is null ? "" : null,
                    },
                Amount(
                    "var", $"VaR {Figures.Level(level)}",
                    toEnd.Levels.Where(at => at.Level == level).Select(at => (double?)at.Var.Value).FirstOrDefault()),
                Amount("capital", "capital", ValuationFigures.CapitalOf(year)),
                Amount(
                    "risk_margin", all.Exists(one => one.RiskMargin is not null) ? "risk margin" : null,
                    line is null ? each.RiskMargin : toEnd.RiskMargin),
            };
    }

    private ResultTable ScenariosByLine(bool withTotals) => new("scenarios_by_line", "Scenarios",
        (withTotals ? [null] : Array.Empty<string?>())
            .Concat(
                valuation.Scenarios.Prepend(figures).SelectMany(each => each.Lines, (_, line) => line.Name).Distinct())
            .SelectMany(ScenarioRows, (line, row) => (Entry[])[CommonEntries.Line(line ?? "total"), .. row]));

    private ResultTable Summary()
    {
        static Entry[] Row(Entry item, string? meaning = null) =>
            [
                Entry.Label(null, "item", item.Heading), item with { Heading = "value", IsLabel = true },
                Entry.Label(null, "meaning", meaning),
            ];
        return new("summary", "Summary",
        [
            Row(new(null, "Title", valuation.Title)),
            Row(new(null, "Basis", Outline)),
            .. Headlines().Where(each => each.Figure.Heading is not null)
                .Select(each => Row(each.Figure, each.Meaning)),
            Row(
                new(null, "Warnings", valuation.Diagnostics.Count(message => message.Severity == Severity.Warning)),
                "in the sheet Notes"),
            Row(new(null, "Made by", $"AutoBalance {Product.Version}")),
        ]);
    }

    private ResultTable Notes()
    {
        static Entry[] Row(string kind, string? line, string text) =>
            [Entry.Label(null, "kind", kind), Entry.Label(null, "line", line), Entry.Label(null, "note", text)];
        ResultTable[] explained =
            [Range(), .. Movement?.Topics() ?? [], .. new[] { Selections?.Estimates() }.OfType<ResultTable>()];
        return new("notes", "Notes",
        [
            .. valuation.File.Notes.SelectMany(notes => notes, (notes, text) => Row("note", notes.Key, text)),
            .. valuation.Diagnostics.Select(message =>
                Row(Figures.Name(message.Severity), message.Array, message.ToString())),
            .. explained.Select(table => Row("method", null, $"{table.Title}. {table.Remark}")),
        ]);
    }

    private ResultTable SettingsAndFiles() => new(
        "inputs", "Inputs", Settings().Body.Concat(Inputs(valuation.File).Body.Select(file =>
        new[]
        {
            file[0] with { Value = $"SHA-256 of {file[0].Value}", Heading = "setting" },
            file[1] with { Heading = "value" },
        })));
}
