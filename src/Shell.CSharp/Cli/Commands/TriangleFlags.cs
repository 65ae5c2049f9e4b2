using System.CommandLine;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

/// <summary>The flags that say how to read triangle files.</summary>
internal sealed class TriangleFlags
{
    private readonly Option<bool> cumulative = new("--cumulative")
    {
        Description = "The amounts are totals so far. This or --incremental is required.",
    };

    private readonly Option<bool> incremental = new("--incremental")
    {
        Description = "Each amount belongs to its development period alone.",
    };

    private readonly Option<string[]> origins =
        Repeated("--origin", "COL", "The column of origin periods. Repeat it for a year and a month or quarter.");

    private readonly Option<string[]> developments = Repeated(
        "--development", "COL",
        "The column of lags, ages in months or dates. Repeat it for a year and a month or quarter.");

    private readonly Option<string?> exposure =
        Text("--exposure", "COL", "The column of each origin's premium or other exposure, for --means trends.");

    private readonly Option<string[]> incurred = Repeated("--incurred", "NAME",
        "The column, measure, sheet, table or file of incurred amounts, without IBNR. Repeat it to pair in order.");

    private readonly Option<string[]> outstanding =
        Repeated("--outstanding", "NAME", "The same for case reserves, which are always a balance.");

    private readonly Option<bool> sum = new("--sum")
    {
        Description = "Add up the rows that fall in one cell, such as payments or segments.",
    };

    private readonly Option<Grain?> grain =
        Options.Choice<Grain>("--grain", "Gather dates, or shorter periods, into these.");

    private readonly Option<Grain?> developmentGrain = Options.Choice<Grain>(
        "--development-grain", "Developments shorter than --grain, as for accident years at a quarter's end.");

    private readonly Option<bool> exactNames = new("--exact-names")
    {
        Description = "Take lines' names as written: 'Motor' and 'motor' are two lines, and 'Total' is a line.",
    };

    private readonly Option<string[]> values =
        Repeated("--value", "COL", "The column of amounts. Repeat it to read several columns as lines.");

    private readonly Option<string[]> arrays =
        Repeated("--array", "COL", "The column that names each row's line. Repeat it to join several.");

    private readonly Option<string[]> where = Repeated(
        "--where", "COL=VALUE", "Keep only these rows. Repeat it for more columns, or more values of one column.");

    private readonly Option<string[]> sheets =
        Repeated("--sheet", "NAME", "The workbook's sheet. Repeat it to read several as lines.");

    private readonly Option<string[]> tables = Repeated(
        "--table", "N|TITLE", "Which of a sheet's several triangles to read. Repeat it to read several as lines.");

    private readonly Option<string?> asOf =
        Text("--as-of", "YEAR|DATE", "Treat the periods that end after this as the future.");

    private readonly Option<AbsentCells?> absent =
        Options.Choice<AbsentCells>("--absent", "What a past cell means if it is blank or has no row.");

    private readonly Option<DecimalMark?> decimalMark =
        Options.Choice<DecimalMark>("--decimal-mark", "Settles whether 1,234 is a thousand or a little over one.");

    private readonly Option<DateOrder?> dateOrder = Options.Parsed<DateOrder>(
        "--date-order", "dmy|mdy", "Settles whether 01/07/2020 is in July or January.", "dmy or mdy",
        text => text.ToLowerInvariant() switch
        {
            "dmy" => DateOrder.DayFirst,
            "mdy" => DateOrder.MonthFirst,
            _ => null,
        });

    private readonly Option<long?> periodMonths =
        Options.Count("--period-months", "N", "The months in a development period, where the labels do not tell.", 12);

    private readonly Option<bool> transposed = new("--transposed")
    {
        Description = "The origins run across the top of a wide table, where the labels do not tell.",
    };

    private readonly Option<string?> encoding =
        Text("--encoding", "NAME", "The code page of a file that is not Unicode; windows-1252 by default.");

    /// <summary>Adds the flags to a command.</summary>
    public TriangleFlags(Command command)
    {
        Option[] flags =
        [
            cumulative, incremental, origins, developments, values, incurred, outstanding, arrays, where, sum, grain,
            developmentGrain, exposure, sheets, tables, asOf, absent, decimalMark, dateOrder, periodMonths, transposed,
            encoding, exactNames,
        ];
        foreach (var flag in flags)
            command.Options.Add(flag);
    }

    public TriangleOptions Read(ParseResult parsed) => new(AmountsIn(parsed))
    {
        Origins = parsed.GetValue(origins) ?? [],
        Developments = parsed.GetValue(developments) ?? [],
        Exposure = parsed.GetValue(exposure),
        Incurred = parsed.GetValue(incurred) ?? [],
        Outstanding = parsed.GetValue(outstanding) ?? [],
        Sum = parsed.GetValue(sum),
        Grain = parsed.GetValue(grain),
        DevelopmentGrain = parsed.GetValue(developmentGrain),
        ExactNames = parsed.GetValue(exactNames),
        Values = parsed.GetValue(values) ?? [],
        Arrays = parsed.GetValue(arrays) ?? [],
        Where = Array.ConvertAll(parsed.GetValue(where) ?? [], Condition),
        Sheets = parsed.GetValue(sheets) ?? [],
        Tables = parsed.GetValue(tables) ?? [],
        AsOf = parsed.GetValue(asOf),
        Absent = parsed.GetValue(absent),
        DecimalMark = parsed.GetValue(decimalMark),
        DateOrder = parsed.GetValue(dateOrder),
        PeriodMonths = (int?)parsed.GetValue(periodMonths),
        Transposed = parsed.GetValue(transposed),
        Encoding = parsed.GetValue(encoding),
    };

    private Amounts AmountsIn(ParseResult parsed) => (parsed.GetValue(cumulative), parsed.GetValue(incremental)) switch
    {
        (true, false) => Amounts.Cumulative,
        (false, true) => Amounts.Incremental,
        (true, true) => throw new InputException("Pass --cumulative or --incremental, not both."),
        _ => throw new InputException("Say what the amounts are: pass --cumulative if each is its origin's total so "
            + "far, or --incremental if each belongs to its development period alone."),
    };

    private static KeyValuePair<string, string> Condition(string text) =>
        text.Split('=', 2) is [[_, ..] column, var value]
            ? new(column, value)
            : throw new InputException($"--where takes COLUMN=VALUE, such as lob=motor, not '{text}'.");

    private static Option<string?> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    private static Option<string[]> Repeated(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description, Arity = ArgumentArity.OneOrMore };
}
