using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Valuations;

/// <summary>A valuation as a workbook: the page's tables in full, in the page's order.</summary>
internal sealed class ValuationSheets(Valuation valuation, ValuationTables tables)
{
    public IEnumerable<Worksheet> All()
    {
        (string Name, ResultTable? Table)[] sheets =
        [
            ("Summary", Summary()),
            ("Booked", tables.Booked.Lines()),
            ("Range and capital", tables.Risk.Range()),
            ("Notes", Notes()),
            ("Movement", tables.Movement?.Lines()),
            ("Scenarios", tables.Risk.ScenariosByLine(withTotals: true)),
            ("Selections", tables.Selections?.Estimates()),
            ("Factors", tables.Selections?.Factors()),
            ("By origin", tables.Booked.Origins()),
            ("Movement by origin", tables.Movement?.Origins()),
            ("Link ratios", tables.Selections?.LinkRatios()),
            ("Cash flows", tables.Booked.CashFlows()),
            ("Inputs", Inputs()),
        ];
        return sheets.Where(sheet => sheet.Table is not null).Select(sheet => new Worksheet(sheet.Name, sheet.Table!));
    }

    private ResultTable Summary()
    {
        static Entry[] Row(Entry item, string? meaning = null) =>
        [
            Entry.Label(null, "item", item.Heading),
            item with { Heading = "value", IsLabel = true },
            Entry.Label(null, "meaning", meaning),
        ];

        var headlines = tables.Risk.Headlines().Where(each => each.Figure.Heading is not null);
        return new("summary", "Summary",
        [
            Row(new(null, "Title", valuation.Title)),
            Row(new(null, "Basis", tables.Outline)),
            .. headlines.Select(each => Row(each.Figure, each.Meaning)),
            Row(new(null, "Warnings", valuation.Diagnostics.Texts(Severity.Warning).Count), "in the sheet Notes"),
            Row(new(null, "Made by", $"AutoBalance {Product.Version}")),
        ]);
    }

    /// <summary>A sheet has no room for its table's remark, so those are here too.</summary>
    private ResultTable Notes()
    {
        static Entry[] Row(string kind, string? line, string text) =>
            [Entry.Label(null, "kind", kind), Entry.Label(null, "line", line), Entry.Label(null, "note", text)];
        ResultTable?[] explained =
            [tables.Risk.Range(), .. tables.Movement?.Topics() ?? [], tables.Selections?.Estimates()];
        return new("notes", "Notes",
        [
            .. valuation.File.Notes.SelectMany(notes => notes, (notes, text) => Row("note", notes.Key, text)),
            .. valuation.Diagnostics.Select(each => Row(Figures.Name(each.Severity), each.Array, each.ToString())),
            .. explained.OfType<ResultTable>().Select(table => Row("method", null, $"{table.Title}. {table.Remark}")),
        ]);
    }

    private ResultTable Inputs() => new("inputs", "Inputs",
    [
        .. tables.Settings().Body,
        .. valuation.File.Inputs.Select(input =>
            new[]
            {
                Entry.Label(null, "setting", $"SHA-256 of {input.Path}"),
                Entry.Label(null, "value", input.Sha256),
            }),
    ]);
}
