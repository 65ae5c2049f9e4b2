namespace AutoBalance;

public sealed partial record TriangleOptions
{
    private static readonly Takes<string> Column = Takes.Text("COL");
    private static readonly Takes<string> CaseEstimates = Takes.Text("NAME", OptionKind.Claims).Repeated();

    private static readonly Takes<KeyValuePair<string, string>> Condition = new(
        OptionKind.Pair, "COL=VALUE", "COLUMN=VALUE, such as lob=motor",
        text => text.Split('=', 2) is [[_, ..] column, var value] ? new(column, value) : throw new FormatException());

    /// <summary>The options as front ends offer them.</summary>
    public static OptionSet<TriangleOptions> Declarations { get; } = new OptionSet<TriangleOptions>(new(Amounts: 0))
        .Add("cumulative", Takes.Switch, $"The amounts are totals so far. This or {Option("incremental")} is required.",
            (options, _) => options with { Amounts = Amounts.Cumulative })
        .Add("incremental", Takes.Switch, $"Each amount belongs to its development period alone.",
            (options, _) => options with { Amounts = Amounts.Incremental })
        .Then(RequireAmounts)
        .Add("origin", Column.Repeated(), $"The column of origin periods. Two give a year and a month or quarter.",
            (options, column) => options with { Origins = [.. options.Origins, column] })
        .Add("development", Column.Repeated(),
            $"The column of lags, ages in months or dates. Two give a year and a month or quarter.",
            (options, column) => options with { Developments = [.. options.Developments, column] })
        .Add("value", Column.Repeated(), $"The column of amounts. Several are read as lines.",
            (options, column) => options with { Values = [.. options.Values, column] })
        .Add("incurred", CaseEstimates,
            $"The column, measure, sheet, table or file of incurred amounts, without IBNR. Several pair in order.",
            (options, name) => options with { Incurred = [.. options.Incurred, name] })
        .Add("outstanding", CaseEstimates, $"As {Option("incurred")}, for case reserves, which are always a balance.",
            (options, name) => options with { Outstanding = [.. options.Outstanding, name] })
        .Add("outstanding_movements", CaseEstimates, $"As {Option("incurred")}, for movements in case reserves.",
            (options, name) => options with { OutstandingMovements = [.. options.OutstandingMovements, name] })
        .Add("ibnr", CaseEstimates, $"As {Option("outstanding")}, for bulk reserves to take off {Option("incurred")}.",
            (options, name) => options with { Ibnr = [.. options.Ibnr, name] })
        .Add("large_claims", Takes.Text("FILE", OptionKind.Claims).Repeated(),
            $"Known large claims, laid out as the claims are. They are taken out, and held at their case reserves.",
            (options, path) => options with { LargeClaims = [.. options.LargeClaims, path] })
        .Add("array", Column.Repeated(), $"The column that names each row's line. Several are joined.",
            (options, column) => options with { Arrays = [.. options.Arrays, column] })
        .Add("where", Condition.Repeated(),
            $"Keep only the rows that have, in each of these columns, one of its values.",
            (options, condition) => options with { Where = [.. options.Where, condition] })
        .Add("sum", Takes.Switch, $"Add up the rows that fall in one cell, such as payments or segments.",
            (options, _) => options with { Sum = true })
        .Add("parts", Takes.Switch, $"The files, or those in a folder, are parts of one table.",
            (options, _) => options with { Parts = true })
        .Add("grain", Takes.Choice<Grain>(), $"Gather dates, or shorter periods, into these.",
            (options, grain) => options with { Grain = grain }, options => options.Grain)
        .Add("development_grain", Takes.Choice<Grain>(),
            $"Developments shorter than {Option("grain")}, as for accident years at a quarter's end.",
            (options, grain) => options with { DevelopmentGrain = grain }, options => options.DevelopmentGrain)
        .Add("exposure", Column, $"The column of each origin's premium or other exposure.",
            (options, column) => options with { Exposure = column })
        .Add("exposure_basis", Takes.Choice<ExposureBasis>(),
            $"Exposure is that of each origin's whole period, or what is earned so far, or movements to add up.",
            (options, basis) => options with { ExposureBasis = basis }, options => options.ExposureBasis)
        .Add("sheet", Takes.Text("NAME").Repeated(), $"The workbook's sheet. Several are read as lines.",
            (options, sheet) => options with { Sheets = [.. options.Sheets, sheet] })
        .Add("table", Takes.Text("N|TITLE").Repeated(),
            $"Which of a sheet's several triangles to read. Several are read as lines.",
            (options, table) => options with { Tables = [.. options.Tables, table] })
        .Add("as_of", Takes.Text("YEAR|DATE", OptionKind.Period),
            $"Treat the periods that end after this as the future.",
            (options, period) => options with { AsOf = period })
        .Add("absent", Takes.Choice<AbsentCells>(), $"What a past cell means if it is blank or has no row.",
            (options, meaning) => options with { Absent = meaning }, options => options.Absent)
        .Add("decimal_mark", Takes.Choice<DecimalMark>(), $"Settles whether 1,234 is a thousand or a little over one.",
            (options, mark) => options with { DecimalMark = mark }, options => options.DecimalMark)
        .Add("date_order",
            Takes.Choice(("dmy", AutoBalance.DateOrder.DayFirst), ("mdy", AutoBalance.DateOrder.MonthFirst)) with
            {
                Expected = "dmy or mdy",
            },
            $"Settles whether 01/07/2020 is in July or January.",
            (options, order) => options with { DateOrder = order })
        .Add("period_months",
            Takes.Integer("N", 1, 12) with
            {
                Expected = "months that divide a year: 1, 2, 3, 4, 6 or 12",
                Accepts = months => months > 0 && 12 % months == 0,
            },
            $"The months in a development period, where the labels do not tell.",
            (options, months) => options with { PeriodMonths = months }, options => options.PeriodMonths)
        .Add("transposed", Takes.Switch,
            $"The origins run across the top of a wide table, where the labels do not tell.",
            (options, _) => options with { Transposed = true })
        .Add("encoding", Takes.Text("NAME"), $"The code page of a file that is not Unicode, if not windows-1252.",
            (options, name) => options with { Encoding = name })
        .Add("exact_names", Takes.Switch,
            $"Take lines' names as written: 'Motor' and 'motor' are two lines, and 'Total' is a line.",
            (options, _) => options with { ExactNames = true })
        .Rule(Conflict);

    private static TriangleOptions RequireAmounts(TriangleOptions options, ILookup<string, string> given)
    {
        var (cumulative, incremental) = (Option("cumulative"), Option("incremental"));
        return (given.Contains(cumulative.Text), given.Contains(incremental.Text)) switch
        {
            (true, true) => throw Refusal("conflicting-options", $"Pass {cumulative} or {incremental}, not both."),
            (false, false) => throw Refusal(
                "amounts-not-stated",
                $"Say what the amounts are: pass {cumulative} if each is its origin's total so far, or {incremental} "
                + $"if each belongs to its development period alone."),
            _ => options,
        };
    }

    private static Message? Conflict(TriangleOptions options) => options switch
    {
        _ when options.DevelopmentGrain > options.Grain => Error(
            "conflicting-options", $"{Option("development_grain")} must not be longer than {Option("grain")}."),
        { Incurred.Count: > 0, Outstanding.Count: > 0 } => Error(
            "conflicting-options",
            $"Pass {Option("incurred")} or {Option("outstanding")}, not both. With the payments, either gives the "
            + $"other."),
        { OutstandingMovements.Count: > 0 } when options.Incurred.Count + options.Outstanding.Count > 0 => Error(
            "conflicting-options",
            $"Pass only one of {Option("incurred")}, {Option("outstanding")} and {Option("outstanding_movements")}."),
        { Ibnr.Count: > 0, Incurred.Count: 0 } => Error(
            "conflicting-options", $"{Option("ibnr")} is taken off {Option("incurred")}. Pass both, or neither."),
        _ when options.Ibnr.Intersect(options.Incurred).Any() => Error(
            "conflicting-options", $"{Option("ibnr")} and {Option("incurred")} name the same amounts. Name two."),
        _ when options.Estimates.CountBy(name => name).FirstOrDefault(same => same.Value > 1).Key is { } twice => Error(
            "repeated-option", $"{options.Flag(options.MeasureOf(twice))} has one name twice. Once serves every file."),
        _ => null,
    };
}
