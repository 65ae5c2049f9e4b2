using System.Text.RegularExpressions;

namespace AutoBalance.TriangleFiles.Labels;

/// <summary>Takes from a label all that does not name its period: numbering, notes, footnotes and wording.</summary>
internal static partial class LabelText
{
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    private const string Months = @"(1[01]|[1-9]) ?(m|mos?|mths?|months?)\b";

    private static readonly string[] Cardinals =
    [
        "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve", "thirteen",
        "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen", "twenty",
    ];

    private static readonly string[] Ordinals =
        ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"];

    /// <summary>What is left of a label, and what the rest said of it.</summary>
    public static (string Text, Mark Mark) Clean(string label)
    {
        var mark = Mark.None;
        var text = Note().Replace(Word().Replace(WithoutNumbering(label), InDigits), note =>
        {
            mark = PartOfPeriod().IsMatch(note.Value) ? Mark.Part : mark;
            return NotObserved().IsMatch(note.Value) ? note.Value : " ";
        }).Trim();
        if (OpenEnd().IsMatch(text))
            (text, mark) = (OpenEnd().Replace(text, "").Trim(), Mark.Open);
        if (Wording().Match(text) is { Success: true } worded)
        {
            return (worded.Groups["n"].Success ? worded.Groups["n"].Value : "0",
                mark == Mark.Open ? mark : Mark.Worded);
        }

        // A bare "first" or "one" may be anything.
        return (text.All(char.IsAsciiDigit) && !label.Any(char.IsAsciiDigit) ? label : text, mark);
    }

    /// <summary>Schedule P numbers its rows, as in "2. 2019", and fills them out with dots.</summary>
    public static string WithoutNumbering(string label) => Numbering().Replace(label, "");

    private static string InDigits(Match word) =>
        Math.Max(Array.IndexOf(Cardinals, word.Value.ToLowerInvariant()),
            Array.IndexOf(Ordinals, word.Value.ToLowerInvariant())) is >= 0 and var index ? $"{index + 1}" : word.Value;

    [GeneratedRegex("[A-Za-z]{3,}")]
    private static partial Regex Word();

    [GeneratedRegex(@"^(\(?[0-9]{1,2}[.)] +|[0-9]{2} )(?=[0-9]{4}[ .]*$)|^[-•] +(?=\w+ \w)| ?\.{2,}$|:$")]
    private static partial Regex Numbering();

    [GeneratedRegex(@"(?<=\S)\s*(\([^()]*\)|\[[^\[\]]*\]|[*†‡¹²³⁰-⁹⁽⁾]+)|(?<=[0-9]{4})A$"
        + @"|[\s,_-]*(?<![a-z])((un)?audited|restated|actual|ytd|(year[ -])?to[ -]date|part(ial)?([ -]year)?)\b\s*"
        + "|(?<=^[^-]*[0-9]{4}) (to|through|at) [a-z]{3,9}$"
        + $@"|(?<=[0-9]{{4}})[ _-]{Months}|^{Months} ?(?=[0-9]{{4}}$)", Options)]
    private static partial Regex Note();

    [GeneratedRegex($@"ytd|to[ -]date|part|interim|half|\b{Months}|\b([hq][1-3]|[1-3][hq])\b|[0-9][/.-][0-9]"
        + @"|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov)", Options)]
    private static partial Regex PartOfPeriod();

    /// <summary>A note that makes the label something other than one observed period.</summary>
    [GeneratedRegex(@"prior|before|earlier|later|total|\b(est|proj|forecast|budget|plan|expect|ult|ibnr|[efp]\))|%",
        Options)]
    private static partial Regex NotObserved();

    [GeneratedRegex(@"^(>=?|≥|over |more than )|(?<=[0-9a-z]) ?(& ?)?\+(?![ ]?[0-9])"
        + "| (and|or|&) (later|over|more|above|beyond|after|subsequent|up)| plus$", Options)]
    private static partial Regex OpenEnd();

    /// <summary>The rows of a development table in the accounts.</summary>
    [GeneratedRegex("^((as )?at |in )?(the )?end of (the )?([a-z]+ ){0,2}(year|period|quarter)( of [a-z]+)?$"
        + "|^((initial|original)( estimate)?|(in )?(the )?same year|at ([a-z]+ )?year[ -]end)$"
        + "|^(after |(at )?(the )?end of (the )?)(?<n>[0-9]{1,3})(st|nd|rd|th)? (year|quarter|month)s?$"
        + "|^(?<n>[0-9]{1,3}) (year|yr|quarter|month)s? (later|after|on)$|^(?<n>[0-9]{1,2})(st|nd|rd|th) year$"
        + "|^(at )?(the )?end of year (?<n>[0-9]{1,2})$", Options)]
    private static partial Regex Wording();
}
