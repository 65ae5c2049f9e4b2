using AutoBalance.Core;
using AutoBalance.Results;
using AutoBalance.Tables;

namespace AutoBalance;

/// <summary>Each result as the tables that the command line prints.</summary>
public static class Tabulation
{
    /// <summary>What <c>check</c> prints. The model gives the cells' labels.</summary>
    public static ResultTables ToTables(this Verdict verdict, Model model) =>
        new CheckTables(model.Grid, verdict).All();

    /// <summary>What <c>moments</c> prints.</summary>
    public static ResultTables MomentTables(this Model model) => new MomentsTables(model).All();

    /// <summary>What <c>balance</c> prints.</summary>
    public static ResultTables ToTables(this Balancing balancing) =>
        new BalanceTables(balancing).All().With(balancing.Diagnostics);

    /// <summary>What <c>fit</c> prints. JSON always has each origin; the other forms do if asked.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="byOrigin">Whether the table and the CSV have each origin.</param>
    /// <param name="residuals">Whether the table and the JSON have <see cref="ResidualTables"/> too.</param>
    public static ResultTables ToTables(this FittedModel fit, bool byOrigin = false, bool residuals = false) =>
        new FitTables(fit, byOrigin, residuals).All();

    /// <summary>Each past cell's increment, fitted value and standardised residual, one to a row.</summary>
    public static ResultTables ResidualTables(this FittedModel fit)
    {
        ResultTable[] cells = [ReviewTables.Cells(fit)];
        return new(cells, () => new() { cells }, () => cells[0].Body.Any() ? Tidy.Of(cells[0].Body) : new([], []));
    }

    /// <summary>What <c>fit</c> prints, from its record.</summary>
    public static ResultTables ToTables(this FitResult fit, bool byOrigin = false) =>
        Records.fitted(fit.Model, fit.Record).ToTables(byOrigin);

    /// <summary>What <c>develop</c> prints. JSON always has each line's detail; the other forms do if asked.</summary>
    public static ResultTables ToTables(this Development development, bool byOrigin = true) =>
        new DevelopmentTables(development, byOrigin).All().With(development.Diagnostics);

    /// <summary>
    /// Saves the estimates, link ratios and factors as an Excel workbook, whole or not at all. <see cref="BookedFile"/>
    /// and <see cref="FactorFile"/> read it.
    /// </summary>
    /// <exception cref="InputException">The path cannot be written to.</exception>
    public static void SaveWorkbook(
        this Development development, string path, CancellationToken cancellation = default) =>
        OutputFile.Write(
            path, stream => WorkbookFormat.Write(stream, new DevelopmentTables(development).Sheets()), cancellation);

    /// <summary>What <c>reserve</c> prints.</summary>
    public static ResultTables ToTables(this Reserve reserve) =>
        new ReserveTables(reserve).All().With(reserve.Diagnostics);

    /// <summary>What <c>backtest</c> prints.</summary>
    public static ResultTables ToTables(this Backtest backtest) =>
        new BacktestTables(backtest).All().With(backtest.Diagnostics);

    /// <summary>The triangles, residuals and fans that a report shows. The model gives the cells' labels.</summary>
    public static ResultTables ToTables(this FitReview review, Model model) =>
        new ReviewTables(model.Grid, review).All();

    /// <summary>Runs a simulation, and gives what <c>simulate</c> prints: one replicate, or many's moments.</summary>
    /// <exception cref="InputException">No cell is selected.</exception>
    public static ResultTables ToTables(
        this Simulation simulation, CellSelection cells = CellSelection.All, bool components = false)
    {
        var tables = simulation.Count == 1
            ? new ReplicateTables(simulation, cells, components).All()
            : new SimulatedMomentsTables(simulation, cells, simulation.Moments(cells)).All();
        return tables.With(simulation.Given?.Diagnostics ?? []);
    }

    /// <summary>What <c>simulate</c> prints of a run that it saved to <paramref name="path"/>.</summary>
    public static ResultTables ToTables(this RunRecord record, string path) => Receipts.Of(record, path);

    /// <summary>What <c>example</c> prints: the built-in models.</summary>
    public static ResultTables ExampleTables() => Receipts.Examples();
}
