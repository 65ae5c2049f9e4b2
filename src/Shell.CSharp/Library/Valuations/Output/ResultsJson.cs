using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Valuations;

/// <summary>A valuation's results.json. Every later release must read it, so its keys may only be added to.</summary>
internal static class ResultsJson
{
    public static Record Of(Valuation valuation)
    {
        var (file, figures) = (valuation.File, valuation.Base);
        return new()
        {
            { "version", ResultsFolder.Version },
            { "program", $"AutoBalance {Product.Version}" },
            { "sampler_version", Simulation.SamplerVersion },
            { "valuation_date", valuation.Calendar.ValuationDate?.ToString("O") },
            { "settings", Settings(file) },
            { "inputs", ValuationTables.Inputs(file).Body.Select(Record.Of) },
            { "summary", Summary(figures) },
            { "develop", Develop(figures) },
            { "fit", figures.Fit.ToTables().ToJson() },
            { "reserve", Reserve(figures) },
            {
                "scenarios",
                valuation.Scenarios.Select(scenario => new Record
                {
                    { "name", scenario.Name }, { "summary", Summary(scenario) }, { "develop", Develop(scenario) },
                    { "reserve", Reserve(scenario) },
                })
            },
            { "movement", valuation.Movement is { } movement ? Movement(movement) : null },
            { "warnings", valuation.Diagnostics.Texts(Severity.Warning) },
            { "carried_forward", Carried(valuation) },
        };
    }

    /// <summary>The valuation file, with its defaults, and with the keys that each scenario changes.</summary>
    private static Record Settings(ValuationFile file) => new()
    {
        { "version", ValuationFile.Version },
        { "title", file.Title },
        { "unit", file.Unit },
        file.Plans[0].Settings.Entries(),
        { "scenarios", Record.Of(file.Plans.Skip(1).Select(plan => Changes(plan, file.Plans[0]))) },
        { "notes", Record.Of(file.Notes.Select(notes => Entry.Data(notes.Key ?? "total", notes))) },
        { "previous", file.Previous is { } previous ? file.Keyed.Short(previous.Folder) : null },
    };

    private static Entry Changes(Plan scenario, Plan basis) =>
        Entry.Data(scenario.Scenario!, Record.Of(scenario.Settings.Entries(basis.Settings)));

    private static Record Summary(ValuationFigures figures) => new()
    {
        { "booked_reserve", figures.BookedReserve },
        { "best_estimate", figures.BestEstimate },
        { "capital", figures.Capital },
        { "risk_margin", figures.RiskMargin },
        { "confidence_level", figures.ConfidenceLevel },
    };

    private static Record? Develop(ValuationFigures figures) =>
        figures.Development?.ToTables().With(figures.Plan.Developed.Reading.Diagnostics).ToJson();

    private static Record Reserve(ValuationFigures figures) => new()
    {
        { "ultimate", figures.Ultimate.ToTables().ToJson() },
        { "one_year", figures.OneYear.ToTables().ToJson() },
    };

    private static Record Movement(ValuationMovement movement) => new()
    {
        { "since", movement.Since },
        { "months", movement.Months },
        { "total", Record.Of(MovementTables.Entries(movement.Total)) },
        {
            "arrays",
            movement.Lines.Select(line => new Record
            {
                { "name", line.Name },
                MovementTables.Entries(line.Total),
                {
                    "origins",
                    line.Origins.Select(each =>
                        new Record { { "origin", each.Origin }, MovementTables.Entries(each.Movement) })
                },
            })
        },
    };

    private static Record Carried(Valuation valuation)
    {
        var (figures, development) = (valuation.Base, valuation.Base.Plan.Developed.Development);
        Record Line(LineFigures line, ClaimLine claims) =>
            CarriedForward.Write(line, claims, development.Grid, figures.Development is not null);
        return new()
        {
            { "calendar", ValuationDate.Of(valuation.Calendar)?.ToJson() },
            { "earned", development.Earned },
            { "model_sha256", ResultsFolder.Hash(ModelFile.ToYaml(figures.Fit.Model)) },
            { "lines", figures.Lines.Zip(development.Claims.Lines, Line) },
        };
    }
}
