using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using AutoBalance.Files;

namespace AutoBalance.Reports;

/// <summary>
/// Markup, made from an interpolated string. Whatever fills a hole is escaped, unless it is markup too.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int formattedCount)
{
    private readonly StringBuilder markup = new(literalLength + 8 * formattedCount);

    public static Html Empty => $"";

    public static Html If(bool condition, Html markup) => condition ? markup : Empty;

    public static Html Each<T>(IEnumerable<T> items, Func<T, Html> render)
    {
        var all = Empty;
        foreach (var item in items)
            all.AppendFormatted(render(item));
        return all;
    }

    /// <summary>Markup that is built into the product, and never users' text.</summary>
    public static Html Trusted(string markup)
    {
        var trusted = Empty;
        trusted.AppendLiteral(markup);
        return trusted;
    }

    public static Html Faults(IEnumerable<string> warnings) =>
        Each(warnings, warning => $"""<p class="fault">{warning}</p>""");

    /// <summary>A table cell with a bar for a fraction, hatched as far as it varies.</summary>
    public static Html Track(double fraction, double variation = 0)
    {
        static Html Bar(string style, double length) =>
            $"""<i class="{style}" style="width:{100 * Math.Clamp(length, 0, 1)}%"></i>""";
        return $"""<td class="track">{Bar("", fraction)}{Bar("varies", variation)}</td>""";
    }

    public void AppendLiteral(string literal) => markup.Append(literal);

    public void AppendFormatted(Html other) => markup.Append(other.markup);

    public void AppendFormatted(string? text) => markup.Append(WebUtility.HtmlEncode(text));

    public void AppendFormatted(long number) => markup.Append(CultureInfo.InvariantCulture, $"{number}");

    /// <summary>A coordinate.</summary>
    public void AppendFormatted(double number) =>
        markup.Append(CultureInfo.InvariantCulture, $"{Figures.Finite(number):0.#}");

    public override string ToString() => markup.ToString();
}
