namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>A figure read with a decimal point, and its amount if the mark turns out to be a comma.</summary>
internal readonly record struct OpenFigure(Figure Figure, double WithComma)
{
    public OpenFigure Plus(OpenFigure other) => new(Figure.Plus(other.Figure), Figure.Sum(WithComma, other.WithComma));

    public OpenFigure Minus(OpenFigure other) =>
        new(Figure with { Amount = Figure.Amount - other.Figure.Amount }, WithComma - other.WithComma);
}

/// <summary>
/// Reads a table's amounts in one pass. They share one decimal mark, which perhaps only the last of them shows.
/// </summary>
internal sealed class AmountReader(Sheet sheet, DecimalMark? stated, string mend)
{
    private (string Text, Spot Spot)? point, comma, either;
    private bool hasSmallWhole, hasLargeWhole;
    private int openCount;
    private readonly bool isStated = stated is not null;
    private DecimalMark? mark = stated;

    /// <summary>For a table to which <c>--decimal-mark</c> does not apply.</summary>
    public AmountReader(Sheet sheet)
        : this(sheet, null, "Save the numbers without thousands separators, or with a fourth decimal.")
    {
    }

    /// <summary>Says so if the decimal mark rests on convention alone.</summary>
    public string? Warning { get; private set; }

    /// <summary>Reads cells of a sheet that is held.</summary>
    public List<Figure> Read(IEnumerable<Spot> spots) =>
        spots.Select(spot => Read(sheet.Cell(spot), spot)).ToList().ConvertAll(Settled)
            .ConvertAll(figure => figure.Written == Written.Error ? throw NotNumber(sheet, figure.Spot) : figure);

    public static InputException NotNumber(Sheet sheet, Spot spot, string? text = null) => sheet.Problem(spot,
        ((text ?? sheet[spot]) is [_, ..] known ? Phrase.Quote(known) : "An error value")
        + " is not a number. Write the number alone, or NA if it is unknown.");

    public OpenFigure Read(SheetCell cell, Spot spot)
    {
        cell = cell.IsCopy ? SheetCell.Blank : cell;
        var text = cell.Text;
        if (Notice(cell, spot) is var (withPoint, withComma))
        {
            return Math.Abs(double.MinMagnitudeNumber(withPoint, withComma)) <= 1e100
                ? new(new Figure(Written.Amount, withPoint, spot) { IsPercent = text.Contains('%') }, withComma)
                : throw sheet.Problem(spot, $"{Phrase.Quote(text)} is over the limit of 1e100. Use a larger unit.");
        }

        return (Numerals.Placeholder(text) ?? (Numerals.IsError(text) ? Written.Error : null)) is { } written
            ? new(new Figure(written, 0, spot), 0)
            : throw (Numerals.IsNumber(text)
                ? sheet.Problem(spot, $"{Phrase.Quote(text)} is not a number with a decimal {Name(mark)}. Mend it, or "
                    + "the --decimal-mark.")
                : NotNumber(sheet, spot, text));
    }

    /// <summary>Takes what a cell shows of the mark, and gives its amount with each mark, if it has one.</summary>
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
                openCount++;
                break;
            case (_, null):
                (point, mark) = ((text, spot), DecimalMark.Point);
                break;
            default:
                (comma, mark) = ((text, spot), DecimalMark.Comma);
                break;
        }

        return point is { } p && comma is { } c
            ? throw sheet.Problem(c.Spot, $"{Phrase.Quote(c.Text)} needs a decimal comma, but {Phrase.Quote(p.Text)} "
                + $"on {sheet.Place(p.Spot.Row)} needs a decimal point. Write all the numbers one way.")
            : (withPoint ?? double.NaN, withComma ?? double.NaN);
    }

    /// <summary>The figure, once all have been read.</summary>
    public Figure Settled(OpenFigure open) =>
        (mark ??= either is var (text, spot) ? ByConvention(text, spot) : DecimalMark.Point) == DecimalMark.Point
            ? open.Figure
            : open.Figure with { Amount = open.WithComma };

    private static string Name(DecimalMark? mark) => mark == DecimalMark.Comma ? "comma" : "point";

    /// <summary>
    /// Every mark is followed by three digits. Amounts such as 804 beside 5.506 suggest that it groups thousands,
    /// and the separator suggests a country. Where the two disagree, or neither speaks, the user must say.
    /// </summary>
    private DecimalMark ByConvention(string text, Spot spot)
    {
        var (hasComma, looksGrouped) = (text.Contains(','), hasSmallWhole && !hasLargeWhole && openCount >= 3);
        var usual = (sheet.Separator, hasComma, looksGrouped) switch
        {
            (',', true, _) or (',', false, false) or (not ';', true, true) => DecimalMark.Point,
            (';', false, true) => DecimalMark.Comma,
            _ => throw sheet.Problem(spot, $"{Phrase.Quote(text)} may be {Reading(DecimalMark.Point)} or "
                + $"{Reading(DecimalMark.Comma)}, and no other number shows the decimal mark. {mend}"),
        };
        if (!(hasComma && looksGrouped))
        {
            var other = usual == DecimalMark.Point ? DecimalMark.Comma : DecimalMark.Point;
            Warning = $"{Phrase.Quote(text)} is read as {Reading(usual)}, though no number shows the decimal mark. "
                + $"If that is wrong, pass --decimal-mark {Name(other)}.";
        }

        return usual;

        string Reading(DecimalMark candidate) => Phrase.Number(Numerals.Parse(text, candidate)!.Value);
    }
}
