using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Results;
using AutoBalance.Tables;

namespace AutoBalance.Reports;

/// <summary>The report as a workbook: every table in full, one to a sheet.</summary>
internal static class ReportSheets
{
    public static IEnumerable<Worksheet> Of(Report report)
    {
        var (model, reserve) = (report.Model, report.Reserve);
        var tables = new ReserveTables(reserve);
        var withInputs = tables.Tables().UnionBy(tables.Reported.Data(), table => table.Name);
        var review = (report.Review?.ToTables(model).Tables ?? [])
            .Select(table => table.Name == "fans" ? BookedTables.MarkModelsOwn(report, table) : table);
        List<Worksheet> sheets =
        [
            .. Topic("Reserve", withInputs, table => table.Name switch
            {
                "groups" => $"Reserve by {Figures.Name(reserve.By)}",
                "run_off" => "Risk margin",
                "level_of" => "Sufficiency",
                _ => Figures.Capital(Words(table)),
            }),
            .. Topic("Horizons", report.Horizons.Tables(), Words),
            .. BookedTables.Of(report).Select(table => new Worksheet(Figures.Capital(Words(table)), table)),
            .. Topic("Chain ladder", Comparison.Tables(report), Words),
            .. Topic("Increments", review, table => Figures.Capital(Words(table))),
            .. Topic("Fit", FitSummary.Tables(report), table => $"Fit {Words(table)}"),
            .. Topic("Price index", report.FitTables?.PriceIndex() ?? [], Words),
            .. Topic("Balance", report.Verdict.ToTables(model).Tables, table => $"Balance {Words(table)}"),
        ];
        ResultTable[] front = [Summary(report), Caveats(report), new("contents", "Contents", sheets.Select(Listed))];
        return [.. front.Select(table => new Worksheet(table.Title, table)), .. sheets];
    }

    /// <summary>A topic's first table takes its name.</summary>
    private static IEnumerable<Worksheet> Topic(
        string topic, IEnumerable<ResultTable> tables, Func<ResultTable, string> name) =>
        tables.Where(table => table.Header.Length > 0)
            .Select((table, k) => new Worksheet(k == 0 ? topic : name(table), table));

    private static string Words(ResultTable table) => table.Name.Replace('_', ' ');

    private static ResultTable Summary(Report report)
    {
        static Entry[] Row(Entry item, string? horizon) =>
        [
            Entry.Label(null, "item", item.Heading),
            item with { Heading = "value", IsLabel = true },
            Entry.Label(null, "horizon", horizon),
        ];
        static Entry[] Text(string name, string value) => Row(new(null, name, value), null);

        return new("summary", "Summary",
        [
            Text("Title", report.Title),
            Text("Model", Overview.Outline(report.Model)),
            Text("Method", report.Reserve.Summary),
            .. report.Horizons.Both.SelectMany(
                Overview.Headlines, (reserve, figure) => Row(figure, Overview.Horizon(reserve, figure))),
            Text("Valued at", Overview.Valuation(report.Model.Calendar)),
            Text("Before you use these", "Read the sheet Caveats."),
            Text("Balance", report.Verdict.Summary),
            // A seed may have more digits than Excel's numbers keep.
            Text("Seed", $"{report.Seed}"),
            Text("Made by", $"AutoBalance {Product.Version}, sampler version {Simulation.SamplerVersion}"),
            Text("Model hash", report.Simulation.ModelHash),
        ]);
    }

    private static ResultTable Caveats(Report report)
    {
        static IEnumerable<Entry[]> Rows(string kind, IEnumerable<string> notes) =>
            notes.Select(note => new[] { Entry.Label(null, "kind", kind), Entry.Label(null, "note", note) });

        var model = report.Model;
        return new("caveats", "Caveats",
        [
            .. Rows("warning", report.Warnings.Concat(model.Diagnostics.Texts(Severity.Warning))),
            .. Rows("caveat", report.Reserve.Caveats),
            .. Rows("other horizon", report.Horizons.OnlyOther.Texts(Severity.Caveat)),
            .. Rows("fit", FitSummary.Method(report)),
            .. Rows("fit warning", FitSummary.Warnings(report)),
            .. Rows("imbalance", report.Verdict.Arrays.SelectMany(array => array.Imbalances).Select(fault =>
                $"{BalanceSection.Blame(fault)} {BalanceSection.Explain(model.Grid, fault)}")),
        ]);
    }

    private static Entry[] Listed(Worksheet sheet) =>
    [
        Entry.Label(null, "sheet", sheet.Name),
        Entry.Label(null, "table", sheet.Table.Title),
        Entry.Label(null, "note", sheet.Table.Explanation),
    ];
}
