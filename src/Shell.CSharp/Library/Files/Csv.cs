using System.Globalization;

namespace AutoBalance.Files;

/// <summary>How every CSV file and table is spelt.</summary>
internal static class Csv
{
    /// <summary>Writes a header and rows of text, numbers, booleans and nulls. Numbers keep full precision.</summary>
    /// <exception cref="OverflowException">A number is not finite.</exception>
    public static void Write(TextWriter writer, IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows)
    {
        foreach (var row in rows.Prepend(header))
        {
            writer.Write(string.Join(',', row.Select(Field)));
            writer.Write('\n');
        }
    }

    /// <summary>One field. R and pandas both read TRUE and FALSE as booleans, and an empty field as missing.</summary>
    internal static string Field(object? value) => value switch
    {
        null => "",
        bool flag => flag ? "TRUE" : "FALSE",
        string text => Text(text),
        double number => Figures.Finite(number).ToString(CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    /// <summary>
    /// A leading apostrophe stops a spreadsheet from running a name as a formula. A name that has apostrophes there
    /// already gains one too, so that a reader can always undo it.
    /// </summary>
    private static string Text(string text)
    {
        if (text.TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
            && !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _))
        {
            text = "'" + text;
        }

        return text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
