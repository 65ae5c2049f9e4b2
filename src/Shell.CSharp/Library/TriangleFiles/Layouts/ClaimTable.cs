using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>Where one cell's labels and amount are in a sheet. The line is empty if the table names none.</summary>
internal readonly record struct TableEntry(string Line, Spot Origin, Spot Development, Spot Amount);

/// <summary>A wide or a long table, reduced to its cells. No label or amount has been read yet.</summary>
/// <param name="Sheet">The sheet that holds it.</param>
/// <param name="Entries">The cells that the options select.</param>
/// <param name="Layout">Which rows and columns were taken for what.</param>
internal sealed record ClaimTable(Sheet Sheet, IReadOnlyList<TableEntry> Entries, string Layout)
{
    /// <summary>The name of its line, if it has no column of lines.</summary>
    public string Name { get; init; } = Path.GetFileNameWithoutExtension(Sheet.File);

    public bool IsLong { get; init; }

    /// <summary>The heading over the developments, which may give their unit.</summary>
    public string DevelopmentHeading { get; init; } = "";

    /// <summary>The columns of labels that were not used, which may tell two rows for one cell apart.</summary>
    public IReadOnlyList<(int Column, string Name)> Unused { get; init; } = [];

    /// <summary>The amounts that show the decimal mark: those of rows that were not selected, too.</summary>
    public IEnumerable<Spot> AllAmounts { get; init; } = Entries.Select(entry => entry.Amount);

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
