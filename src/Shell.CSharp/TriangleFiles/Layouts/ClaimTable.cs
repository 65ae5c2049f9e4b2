using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>All that a table holds for one line, origin label and development label.</summary>
internal sealed record TableEntry(string Line, Label Origin, Label Development, CellValue Value)
{
    /// <summary>
    /// The earliest and latest labels that its rows have in the table's <see cref="ClaimTable.CheckColumn"/>.
    /// </summary>
    public (Label Earliest, Label Latest)? Times { get; init; }

    /// <summary>In a table of large claims, the claim that its rows belong to, if a column names it.</summary>
    public string? Claim { get; init; }

    /// <summary>The sum of its rows' exposures; and, if every row has the same exposure, that one.</summary>
    public (CellValue Sum, double? Each)? Exposure { get; init; }
}

/// <summary>
/// A second column of dates or ages, against which the developments are checked: valuation dates beside lags, for
/// example. If dates of payment are gathered into longer periods, it is those dates themselves.
/// </summary>
/// <param name="Heading">Its heading, as messages show it.</param>
/// <param name="IsNamed">
/// Whether its heading, such as "Valuation", says what it is. Otherwise it only looks like dates.
/// </param>
internal sealed record CheckColumn(string Heading, bool IsNamed);

/// <summary>What to tell the user about a table.</summary>
/// <param name="Notes">How it was read, as phrases that are joined into one sentence.</param>
/// <param name="Warnings">What may not be as the user meant.</param>
/// <param name="Unread">The names of columns, sheets and tables beside it that were not read.</param>
internal sealed record Remarks(List<Wording> Notes, List<Message> Warnings, List<string> Unread)
{
    public Remarks()
        : this([], [], [])
    {
    }
}

/// <summary>One measure of a table, reduced to its cells. Its labels have not been placed on a calendar yet.</summary>
/// <param name="Sheet">The sheet that holds it.</param>
/// <param name="Entries">The cells that the options select.</param>
/// <param name="Remarks">Which rows and columns were taken for what.</param>
internal sealed record ClaimTable(Sheet Sheet, IReadOnlyList<TableEntry> Entries, Remarks Remarks)
{
    /// <summary>The name of its line, if it has no column of lines.</summary>
    public string Name { get; init; } = Path.GetFileNameWithoutExtension(Sheet.File);

    /// <summary>The lines of its title, the likeliest first, or else the headings of its amounts.</summary>
    public IReadOnlyList<string> Captions { get; init; } = [];

    public string Caption => Captions is [var first, ..] ? first : Sheet.Name ?? "";

    public string ExposureHeading { get; init; } = "";

    public Measure Measure { get; init; }

    /// <summary>For case reserves, balances count as cumulative, and movements in the balance as incremental.</summary>
    public Amounts Amounts { get; init; }

    /// <summary>For case estimates: the names by which the user's options pointed to this table.</summary>
    public IReadOnlyList<string> NamedBy { get; init; } = [];

    /// <summary>For case estimates: whether they are columns or rows of the same table as the payments.</summary>
    public bool IsBesidePayments { get; init; }

    public bool IsLong { get; init; }

    /// <summary>
    /// Whether it is a list of payments or movements, so that a cell without a row means that there were none.
    /// </summary>
    public bool IsList { get; init; }

    /// <summary>Whether it has a column of claim identifiers.</summary>
    public bool NumbersClaims { get; init; }

    /// <summary>The headings over the origins and the developments, which may give their units.</summary>
    public (string Origin, string Development) Headings { get; init; } = ("", "");

    /// <summary>
    /// For an axis whose labels are the dates of losses or payments: the months in each period into which they are
    /// gathered.
    /// </summary>
    public (int? Origin, int? Development) Grains { get; init; }

    public CheckColumn? CheckColumn { get; init; }

    /// <summary>
    /// The position of a column of premiums, even one that is not read. Amounts that are tiny beside it are taken for
    /// loss ratios.
    /// </summary>
    public int? Premium { get; init; }

    /// <summary>The lines that have a bad row, with the reason. The other lines can still be read.</summary>
    public IReadOnlyList<(string Line, Message Refusal)> Refused { get; init; } = [];

    /// <summary>
    /// The values of <see cref="TriangleOptions.Where"/> that none of its rows has, each with the refusal to give if no
    /// other table has it either.
    /// </summary>
    public Dictionary<string, InputException> Unmatched { get; init; } = [];

    public bool HoldsReserves => Measure is Measure.Outstanding or Measure.Ibnr;

    public bool IsBalance => HoldsReserves && Amounts == Amounts.Cumulative;

    public string NameOf(string line) => line == "" ? Name : line;
}
