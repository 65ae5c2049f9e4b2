namespace AutoBalance.Core

open System
open System.Text.RegularExpressions

/// What a label says beyond its period.
type internal Mark =
    | None = 0
    /// It covers only the start of its period, as 2024 YTD does.
    | Part = 1
    /// It gathers all later developments, as 5+ does.
    | Open = 2
    /// It is written from one age or date to another.
    | Range = 3
    /// It is a year and a bare number, as 202203 is, which may count months, quarters or halves.
    | Numbered = 4
    /// It counts from the latest year, as N-2 does.
    | Relative = 5
    /// It is a phrase, such as "two years later".
    | Worded = 6

/// Takes from a label all that does not name its period: numbering, notes, footnotes and wording.
module internal LabelText =

    let anyCase (pattern: string) : Regex = Regex(pattern, RegexOptions.IgnoreCase ||| RegexOptions.CultureInvariant)

    let private months = @"(1[01]|[1-9]) ?(m|mos?|mths?|months?)\b"

    let private counts =
        [|
            "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
            + "seventeen eighteen nineteen twenty"
            "first second third fourth fifth sixth seventh eighth ninth tenth"
        |]
        |> Array.map _.Split(' ')

    let private word = Regex "[A-Za-z]{3,}"

    let private numbering =
        Regex @"^(\(?[0-9]{1,2}[.)] +|[0-9]{2} )(?=[0-9]{4}[ .]*$)|^[-•] +(?=\w+ \w)| ?\.{2,}$|:$"

    let private note =
        @"(?<=\S)\s*(\([^()]*\)|\[[^\[\]]*\]|[*†‡¹²³⁰-⁹⁽⁾]+)|(?<=[0-9]{4})A$"
        + @"|[\s,_-]*(?<![a-z])((un)?audited|restated|actual|ytd|(year[ -])?to[ -]date|part(ial)?([ -]year)?)\b\s*"
        + "|(?<=^[^-]*[0-9]{4}) (to|through|at) [a-z]{3,9}$"
        + $"|(?<=[0-9]{{4}})[ _-]{months}|^{months} ?(?=[0-9]{{4}}$)"
        |> anyCase

    let private partOfPeriod =
        $@"ytd|to[ -]date|part|interim|half|\b{months}|\b([hq][1-3]|[1-3][hq])\b|[0-9][/.-][0-9]"
        + @"|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov)"
        |> anyCase

    /// A note that makes the label something other than one observed period.
    let private notObserved =
        anyCase @"prior|before|earlier|later|total|\b(est|proj|forecast|budget|plan|expect|ult|ibnr|[efp]\))|%"

    let private openEnd =
        @"^(>=?|≥|over |more than )|(?<=[0-9a-z]) ?(& ?)?\+(?![ ]?[0-9])"
        + "| (and|or|&) (later|over|more|above|beyond|after|subsequent|up)| plus$"
        |> anyCase

    /// How published accounts word the rows of a development table, such as "at end of accident year" or "2 years
    /// later". The group `n` is the number, if there is one.
    let private wording =
        "^((as )?at |in )?(the )?end of (the )?([a-z]+ ){0,2}(year|period|quarter)( of [a-z]+)?$"
        + "|^((initial|original)( estimate)?|(in )?(the )?same year|at ([a-z]+ )?year[ -]end)$"
        + "|^(after |(at )?(the )?end of (the )?)(?<n>[0-9]{1,3})(st|nd|rd|th)? (year|quarter|month)s?$"
        + "|^(?<n>[0-9]{1,3}) (year|yr|quarter|month)s? (later|after|on)$|^(?<n>[0-9]{1,2})(st|nd|rd|th) year$"
        + "|^(at )?(the )?end of year (?<n>[0-9]{1,2})$"
        |> anyCase

    /// The text with one kind of space, dash and digit. Unicode's own folding would turn a footnote's ¹ into a digit.
    let folded (text: string) : string =
        text
        |> String.filter (fun c -> not ("\u200B\u200E\u200F\uFEFF\u00AD".Contains c))
        |> String.map (function
            | c when '！' <= c && c <= '～' -> char (int c - int '！' + int '!')
            | c when "−–—‑".Contains c -> '-'
            | c -> if Char.IsWhiteSpace c then ' ' else c)

    /// Removes the row numbers and trailing dots that the US Schedule P prints, as in "2. 2019....".
    let withoutNumbering (label: string) : string = numbering.Replace(label, "")

    let private inDigits (found: Match) : string =
        match counts |> Array.tryPick (Array.tryFindIndex ((=) (found.Value.ToLowerInvariant()))) with
        | Some index -> string (index + 1)
        | None -> found.Value

    /// The label without its numbering, notes and wording, and the mark that those implied. So "2024 YTD" gives "2024"
    /// and `Part`, and "two years later" gives "2" and `Worded`.
    let clean (label: string) : string * Mark =
        let noted = word.Replace(withoutNumbering label, inDigits)

        let bare =
            note.Replace(noted, fun found -> if notObserved.IsMatch found.Value then found.Value else " ").Trim()

        let text, isOpen = openEnd.Replace(bare, "").Trim(), openEnd.IsMatch bare
        let worded = wording.Match text

        let mark =
            if isOpen then Mark.Open
            elif worded.Success then Mark.Worded
            elif note.Matches noted |> Seq.exists (fun found -> partOfPeriod.IsMatch found.Value) then Mark.Part
            else Mark.None

        if worded.Success then
            worded.Groups["n"].Value.PadLeft(1, '0'), mark
        elif String.forall Char.IsAsciiDigit text && not (String.exists Char.IsAsciiDigit label) then
            // A number word on its own, such as "first" or "one", need not name a period, so it is left as it was.
            label, mark
        else
            text, mark
