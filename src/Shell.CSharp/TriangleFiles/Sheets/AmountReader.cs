namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>
/// A cell's value while the table's decimal mark may still be unknown. The text 1,234 is 1234 if the mark is a point,
/// and 1.234 if it is a comma, so both readings are kept.
/// </summary>
internal readonly record struct PendingValue(CellValue WithPoint, double WithComma)
{
    public PendingValue Plus(in PendingValue other) =>
        new(WithPoint.Plus(other.WithPoint), CellValue.Sum(WithComma, other.WithComma));

    public PendingValue Minus(PendingValue other) =>
        new(WithPoint with { Amount = WithPoint.Amount - other.WithPoint.Amount }, WithComma - other.WithComma);
}

/// <summary>
/// Reads a table's amounts in one pass. They all have the same decimal mark, but the first number that shows which may
/// come late in the table. So <see cref="Read(SheetCell, Spot)"/> keeps both readings, and <see cref="Settled"/>
/// chooses once every cell has been seen.
/// </summary>
internal sealed class AmountReader(Sheet sheet, DecimalMark? stated, Wording mend)
{
    // A number that needs a decimal point, one that needs a comma, and the first that could have either.
    private (string Text, Spot Spot)? point, comma, either;
    private bool hasSmallWhole, hasLargeWhole;
    private int ambiguousCount;
    private readonly bool isStated = stated is not null;
    private DecimalMark? mark = stated;

    /// <summary>For a table, such as a yield curve, whose decimal mark the user has no option to state.</summary>
    public AmountReader(Sheet sheet)
        : this(sheet, null, $"Save the numbers without thousands separators, or with a fourth decimal.")
    {
    }

    /// <summary>Whether the numbers are far below 1,000, as factors are, so that a mark can only be decimal.</summary>
    public bool AreSmall { get; init; }

    /// <summary>A warning, if no number showed the decimal mark and <see cref="ByConvention"/> chose it.</summary>
    public Message? Warning { get; private set; }

    /// <summary>Reads these cells, which must be in the rows that the sheet holds in memory.</summary>
    public List<CellValue> Read(IEnumerable<Spot> spots) =>
        spots.Select(spot => Read(sheet.Cell(spot), spot)).ToList().ConvertAll(Settled).ConvertAll(
            value => value.Written == Written.Error ? throw InputException.Of(NotNumber(sheet, value.Spot)) : value);

    public static Message NotNumber(Sheet sheet, Spot spot, string? text = null)
    {
        var shown = (text ?? sheet[spot]) is [_, ..] known ? Phrase.Quote(known) : "An error value";
        return sheet.Error("not-a-number", spot,
            $"{shown} is not a number. Write the number alone, or NA if it is unknown.");
    }

    /// <summary>Reads a cell of a row. A plain number, once the mark is known, takes a short cut.</summary>
    public PendingValue Read(in SheetRow row, int column) =>
        mark is { } known && Numerals.ShortDecimal(row.Peek(column), known) is { } plain
            ? new(new CellValue(Written.Amount, plain, new Spot(row.Index, column)), plain)
            : Read(row.Cell(column), new Spot(row.Index, column));

    public PendingValue Read(SheetCell cell, Spot spot)
    {
        cell = cell.IsCopy ? SheetCell.Blank : cell;
        var text = cell.Text;
        if (Notice(cell, spot) is var (withPoint, withComma))
        {
            return Math.Abs(double.MinMagnitudeNumber(withPoint, withComma)) <= 1e100
                ? new(new CellValue(Written.Amount, withPoint, spot) { IsPercent = text.Contains('%') }, withComma)
                : throw sheet.Refusal("amount-too-large", spot,
                    $"{Phrase.Quote(text)} is over the limit of 1e100. Use a larger unit.");
        }

        return (Numerals.Placeholder(text) ?? (Numerals.IsError(text) ? Written.Error : null)) is { } written
            ? new(new CellValue(written, 0, spot), 0)
            : throw (Numerals.IsNumber(text)
                ? sheet.Refusal("wrong-decimal-mark", spot, $"{Phrase.Quote(text)} is not a number with a decimal "
                    + $"{Name(mark)}. Mend it, or the {Option("decimal_mark")}.")
                : InputException.Of(NotNumber(sheet, spot, text)));
    }

    /// <summary>
    /// Records any evidence that a cell gives of the decimal mark. It returns the amount under each mark, with NaN for
    /// a mark that does not fit, or null if the cell is not a number.
    /// </summary>
    public (double WithPoint, double WithComma)? Notice(SheetCell cell, Spot spot)
    {
        var text = cell.Text;
        if (text == "")
            return null;
        if (mark is { } known && Numerals.Parse(text, cell.IsExact ? DecimalMark.Point : known) is { } amount)
            return (amount, amount);
        if (isStated)
            return null;

        var withPoint = Numerals.Parse(text, DecimalMark.Point);
        var withComma = cell.IsExact ? withPoint : Numerals.Parse(text, DecimalMark.Comma);
        switch (withPoint, withComma)
        {
            case (null, null):
                return null;
            case ({ } a, { } b) when a == b:
                hasSmallWhole |= double.IsInteger(a) && Math.Abs(a) is >= 10 and < 1000;
                hasLargeWhole |= double.IsInteger(a) && Math.Abs(a) >= 1000;
                break;
            case (not null, not null):
                either ??= (text, spot);
                ambiguousCount++;
                break;
            case (_, null):
                (point, mark) = ((text, spot), DecimalMark.Point);
                break;
            default:
                (comma, mark) = ((text, spot), DecimalMark.Comma);
                break;
        }

        return point is { } p && comma is { } c
            ? throw sheet.Refusal("mixed-decimal-marks", c.Spot,
                $"{Phrase.Quote(c.Text)} needs a decimal comma, but {Phrase.Quote(p.Text)} on "
                + $"{sheet.Place(p.Spot.Row)} needs a decimal point. Write all the numbers one way.")
            : (withPoint ?? double.NaN, withComma ?? double.NaN);
    }

    /// <summary>The value under the table's decimal mark. Call it only when every cell has been read.</summary>
    public CellValue Settled(PendingValue pending) =>
        (mark ??= either is var (text, spot) ? ByConvention(text, spot) : DecimalMark.Point) == DecimalMark.Point
            ? pending.WithPoint
            : pending.WithPoint with { Amount = pending.WithComma };

    private static string Name(DecimalMark? mark) => mark == DecimalMark.Comma ? "comma" : "point";

    /// <summary>
    /// Chooses the mark when every point or comma in the table is followed by exactly three digits, so that it could
    /// also separate thousands. There are two clues. Whole numbers that are all below 1,000, such as 804 beside 5.506,
    /// suggest that it separates thousands. And files separated by commas usually have a decimal point, while those
    /// separated by semicolons have a decimal comma. If the clues disagree, or there are none, it refuses.
    /// </summary>
    private DecimalMark ByConvention(string text, Spot spot)
    {
        var (hasComma, looksGrouped) = (text.Contains(','), hasSmallWhole && !hasLargeWhole && ambiguousCount >= 3);
        if (AreSmall)
            return hasComma ? DecimalMark.Comma : DecimalMark.Point;

        var usual = (sheet.Separator, hasComma, looksGrouped) switch
        {
            (',', true, _) or (',', false, false) or (not ';', true, true) => DecimalMark.Point,
            (';', false, true) => DecimalMark.Comma,
            _ => throw sheet.Refusal("ambiguous-decimal-mark", spot,
                $"{Phrase.Quote(text)} may be {Reading(DecimalMark.Point)} or {Reading(DecimalMark.Comma)}, and no "
                + $"other number shows the decimal mark. {mend}"),
        };
        if (!(hasComma && looksGrouped))
        {
            var other = usual == DecimalMark.Point ? DecimalMark.Comma : DecimalMark.Point;
            Warning = Say.Warning("assumed-decimal-mark", $"{Phrase.Quote(text)} is read as {Reading(usual)}, though "
                + $"no number shows the decimal mark. If that is wrong, pass {Option("decimal_mark", Name(other))}.");
        }

        return usual;

        string Reading(DecimalMark candidate) => Phrase.Number(Numerals.Parse(text, candidate)!.Value);
    }
}
