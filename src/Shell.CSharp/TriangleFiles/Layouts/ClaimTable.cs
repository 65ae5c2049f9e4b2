using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>All that a table holds for one line, origin label and development label.</summary>
internal sealed record TableEntry(string Line, Label Origin, Label Development, Figure Figure)
{
    /// <summary>The range of its rows' labels in the table's <see cref="ClaimTable.CheckColumn"/>.</summary>
    public (Label Earliest, Label Latest)? Times { get; init; }

    /// <summary>The sum of its rows' exposures, and the exposure of each if they have the same.</summary>
    public (double Sum, double? Each)? Exposure { get; init; }
}

/// <summary>A column that tells the time beside the developments, or more finely than they do.</summary>
/// <param name="Heading">Its heading, as messages show it.</param>
/// <param name="IsNamed">Whether the heading says that it tells the time.</param>
internal sealed record CheckColumn(string Heading, bool IsNamed);

/// <summary>
/// How a table was read, what in it may not be as the user meant, and the names that were passed over.
/// </summary>
internal sealed record Remarks(List<string> Notes, List<string> Warnings, List<string> Unread)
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

    /// <summary>Its title, or the headings of its amounts.</summary>
    public string Caption { get; init; } = "";

    public Measure Measure { get; init; }

    /// <summary>A balance counts as cumulative, and its movements as incremental.</summary>
    public Amounts Amounts { get; init; }

    /// <summary>The names given to <c>--incurred</c> or <c>--outstanding</c> that led to it.</summary>
    public IReadOnlyList<string> NamedBy { get; init; } = [];

    /// <summary>Whether it stands in one table with the payments.</summary>
    public bool IsBesidePayments { get; init; }

    public bool IsLong { get; init; }

    /// <summary>Whether it lists payments, so that a cell without a row had none.</summary>
    public bool IsList { get; init; }

    /// <summary>Whether a column numbers the claims.</summary>
    public bool NumbersClaims { get; init; }

    /// <summary>The headings over the origins and the developments, which may give their units.</summary>
    public (string Origin, string Development) Headings { get; init; } = ("", "");

    /// <summary>The months of the periods into which each axis's dates are gathered, if they date events.</summary>
    public (int? Origin, int? Development) Grains { get; init; }

    public CheckColumn? CheckColumn { get; init; }

    /// <summary>A column of premiums, read or not, by which ratios can be told from money.</summary>
    public int? Premium { get; init; }

    /// <summary>The lines that have a fault, which need not refuse the others.</summary>
    public IReadOnlyList<(string Line, InputException Refusal)> Refused { get; init; } = [];

    /// <summary>The values of <c>--where</c> that none of its rows has. Another table may have them.</summary>
    public Dictionary<string, InputException> Unmatched { get; init; } = [];

    public bool IsBalance => Measure == Measure.Outstanding && Amounts == Amounts.Cumulative;

    public string NameOf(string line) => line == "" ? Name : line;
}
