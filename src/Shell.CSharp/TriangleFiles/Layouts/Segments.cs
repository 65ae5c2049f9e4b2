using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Layouts;

/// <summary>The rows that stand for one part of a line, or for a total of its parts.</summary>
/// <param name="Name">Their labels.</param>
/// <param name="IsTotal">Whether a label says only "Total".</param>
/// <param name="Rank">For rows without a label, their place among those of their cell, from 1. Otherwise 0.</param>
internal readonly record struct Segment(string Name, bool IsTotal = false, int Rank = 0)
{
    public static Segment None { get; } = new("");

    public Series ToSeries(double[] amounts, bool areMostLabelled) =>
        Rank > 0 ? new($"each cell's unlabelled row {Rank}", areMostLabelled ? Hint.Blank : Hint.None, amounts)
        : Name == "" ? new("the rest", Hint.None, amounts)
        : Series.Named(Name, amounts);
}

/// <summary>Gives each row its segment, from the columns that <c>--sum</c> adds up over.</summary>
internal sealed class Segments(Sheet sheet, Headings headings, List<int> columns, List<SheetRow> head)
{
    /// <summary>A column with more values than this numbers claims, and does not class them.</summary>
    private const int MaxValues = 200;

    private readonly List<(int Column, bool IsClass, Dictionary<string, bool> Totals)> watched =
        [.. columns.Select(column => (column, IsClass(headings, column, [.. head.Select(row => row[column])]),
            new Dictionary<string, bool>()))];

    /// <summary>The columns that tell the rows of a cell apart.</summary>
    private readonly List<int> labels = columns.FindAll(column => headings.Is(column, Role.Claim)
        || !headings.Is(column, Role.Amount | Role.Exposure | Role.OtherMeasure | Role.Time | Role.Origin)
            && (!sheet.IsWhole || head.Exists(row => row[column] != head[0][column])));

    /// <summary>The columns whose values were added up.</summary>
    public IEnumerable<int> Varying => watched.Where(each => each.Totals.Count > 1).Select(each => each.Column);

    public bool HasLabel(SheetRow row) => labels.Exists(column => row[column] != "");

    /// <summary>A row's segment. A name that is only "Total" is given even if no other is.</summary>
    public Segment Of(SheetRow row, bool isNamed)
    {
        var (name, isTotal) = ((string?)null, false);
        foreach (var (column, isClass, totals) in watched)
        {
            if (totals.Count > MaxValues)
                continue;

            var text = row[column];
            if (!totals.TryGetValue(text, out var isKnownTotal))
            {
                CheckAlike(new Spot(row.Index, column), text, totals.Keys);
                totals[text] = isKnownTotal = Headings.IsOnlyTotal(text);
            }

            if (isKnownTotal || isClass && isNamed)
                name = name is null ? text : $"{name} / {text}";
            isTotal |= isKnownTotal;
        }

        return new(name ?? "", isTotal);
    }

    /// <summary>Each class recurs, and is no amount or time.</summary>
    private static bool IsClass(Headings headings, int column, List<string> texts) =>
        texts.Distinct().ToList() is { Count: <= MaxValues } values && 3 * values.Count <= texts.Count
        && !headings.Is(column, Role.Claim | Role.Time | Role.Origin)
        && (values.Exists(text => Numerals.IsWord(text) && PeriodText.guess(text) is null)
            || !headings.Is(column, Role.Amount | Role.Exposure | Role.OtherMeasure)
                && values.TrueForAll(text => text.Length < 4));

    private void CheckAlike(Spot spot, string text, IEnumerable<string> earlier)
    {
        var isCurrency = Headings.Key(headings.Name(spot.Column)) is "currency" or "ccy" or "currencycode";
        string Basis(string value) => isCurrency ? Phrase.Canonical(value)
            : value.Count(' '.Equals) < 3 ? MeasureNames.Basis(value)
            : "";

        if (Basis(text) is [_, ..] basis
            && earlier.FirstOrDefault(value => Basis(value) is [_, ..] other && other != basis) is { } unlike)
        {
            throw sheet.Problem(spot, $"--sum would add {Phrase.Quote(text)} to {Phrase.Quote(unlike)}. Choose the "
                + $"values of {headings[spot.Column]} to read with --where COLUMN=VALUE, which may be repeated."
                + MeasureNames.Pointer([text, unlike]));
        }
    }
}
