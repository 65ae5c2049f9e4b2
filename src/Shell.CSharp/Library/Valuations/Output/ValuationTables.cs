using AutoBalance.Files;
using AutoBalance.Reports;
using AutoBalance.Results;
using AutoBalance.Tables;

namespace AutoBalance.Valuations;

/// <summary>A valuation's tables, which the terminal, the page, the workbook and the packages share.</summary>
internal sealed class ValuationTables
{
    private readonly Valuation valuation;
    private readonly ValuationFigures figures;

    public ValuationTables(Valuation valuation)
    {
        (this.valuation, figures) = (valuation, valuation.Base);
        Scale = Figures.Typical(figures.Lines.Select(line => (double?)line.Reserve)) / 10;
        (Booked, Risk) = (new(figures, Scale), new(valuation, Scale));
        Movement = valuation.Movement is { } movement ? new(movement, Scale) : null;
        Selections = figures.Development is { } development ? new(development) : null;
    }

    /// <summary>Every amount has the decimals that give a typical line's reserve four digits.</summary>
    public double Scale { get; }

    public AccountTables Booked { get; }

    public RiskTables Risk { get; }

    public MovementTables? Movement { get; }

    /// <summary>Null if the model's own reserves are booked.</summary>
    public DevelopmentTables? Selections { get; }

    /// <summary>The date, the unit and what is booked.</summary>
    public string Outline => $"Valued at {Overview.Valuation(valuation.Calendar)} · "
        + (valuation.File.Unit is { } unit ? $"{unit} · " : "")
        + $"the {(figures.Development is null ? "model’s own" : "selected")} reserves are booked";

    public static ResultTable Inputs(ValuationFile file) => new("inputs", "Files", file.Inputs.Select(input =>
        new[] { Entry.Label("path", "file", input.Path), Entry.Label("sha256", "SHA-256", input.Sha256) }));

    /// <summary>The settings with their defaults, and then those that each scenario changes.</summary>
    public ResultTable Settings() => new("settings", "Settings",
        from plan in valuation.File.Plans
        from each in plan.Settings.Shown(plan.Scenario is null ? null : figures.Plan.Settings)
        let scenario = plan.Scenario is null ? "" : $"{plan.Scenario}: "
        select new[]
        {
            Entry.Label("setting", "setting", scenario + each.Key), Entry.Label("text", "value", each.Value),
        });

    public ResultTables All()
    {
        var rows = Topics().SelectMany(topic => topic.Body, (topic, row) => (topic.Name, row));
        Tidy Csv() => Tidy.Stacked(["array", "origin"], rows);
        return new ResultTables(Blocks(), () => ResultsJson.Of(valuation), Csv) { Topics = Topics() }
            .With(valuation.Diagnostics);
    }

    private IEnumerable<IBlock> Blocks()
    {
        yield return new Prose(new(valuation.Title), new($"{Outline}."));
        yield return Booked.Lines();
        yield return Risk.Range();
        if (figures.ConfidenceLevel is { } level)
        {
            yield return new Prose(
                $"The best estimate plus the risk margin is enough with a probability of {Figures.Percent(level)}.");
        }

        foreach (var table in (Movement?.Topics() ?? []).Concat(Risk.Scenarios()))
            yield return table;
    }

    private IEnumerable<ResultTable> Topics()
    {
        // Risk does not add up over lines, so a program needs the total's row too.
        var range = Risk.Range();
        ResultTable?[] topics =
        [
            new("summary", "Summary", [[.. Risk.Headlines().Select(headline => headline.Figure)]]),
            Booked.Lines(), Booked.Origins(), new(range.Name, range.Title, range.Body.Concat(range.Foot)),
            Selections?.Estimates(), Selections?.Factors(), Booked.CashFlows(), Movement?.Lines(), Movement?.Origins(),
            .. Risk.Scenarios(), Risk.ScenariosByLine(withTotals: false), Inputs(valuation.File),
        ];
        return topics.OfType<ResultTable>();
    }
}
