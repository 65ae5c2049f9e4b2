namespace AutoBalance.Core

open System
open System.Globalization
open System.Text.RegularExpressions

type internal PeriodKind =
    /// A position, a lag or an age: nothing that a calendar shows.
    | Number = 0
    | Year = 1
    /// Such as 2020/21. The month in which it begins is not known.
    | FiscalYear = 2
    | Half = 3
    | Quarter = 4
    /// A month or a day, which may stand for a longer period.
    | Date = 5

/// What a label such as 12, AY2020, 2020Q3 or 31/12/2020 says.
[<Struct; NoComparison; RequireQualifiedAccess>]
type internal PeriodLabel = {
    /// How the label is written.
    Kind: PeriodKind
    /// For the kind `Number`, that number. Otherwise the period's first month, counted from January of year 0.
    Value: float
    /// The day of the month, or 0 if the label has none.
    Day: int
    /// The months that the label itself covers.
    Months: int
    Mark: Mark
} with

    static member Of(kind: PeriodKind, value: float) : PeriodLabel = {
        Kind = kind
        Value = value
        Day = 0
        Months = [| 1; 12; 12; 6; 3; 1 |][int kind]
        Mark = Mark.None
    }

    /// The calendar year, half, quarter or month that contains `month`, as `months` is 12, 6, 3 or anything else.
    static member Holding(month: int, months: int) : PeriodLabel =
        match months with
        | 12 -> PeriodLabel.Of(PeriodKind.Year, float (month - month % 12))
        | 6 -> PeriodLabel.Of(PeriodKind.Half, float (month - month % 6))
        | 3 -> PeriodLabel.Of(PeriodKind.Quarter, float (month - month % 3))
        | _ -> PeriodLabel.Of(PeriodKind.Date, float month)

    member this.IsDated: bool = this.Kind <> PeriodKind.Number

    member this.Month: int = int this.Value

    /// Its number within its year, from 1.
    member this.Ordinal: int = this.Month % 12 / this.Months + 1

    /// When it ends, in months from January of year 0, with a day as a fraction of its month. An undated label gives
    /// its number.
    member this.End: float =
        if not this.IsDated then
            this.Value
        elif this.Day = 0 || this.Mark = Mark.Range then
            this.Value + float this.Months
        else
            this.Value + float this.Day / float (DateTime.DaysInMonth(this.Month / 12, this.Month % 12 + 1))

    /// The calendar period of so many months that contains this one. A label that is undated or longer stays as it is.
    member this.Gathered(months: int) : PeriodLabel =
        if this.IsDated && this.Months <= months then PeriodLabel.Holding(this.Month, months) else this

    /// Reads a label such as 202203 again, with its number counting periods of so many months. At 3 it is 2022Q3.
    member this.Counting(months: int) : PeriodLabel =
        PeriodLabel.Holding(this.Month / 12 * 12 + (this.Ordinal - 1) * months, months)

    override this.ToString() : string =
        let year, twoDigits = string (this.Month / 12), fun (n: int) -> (string n).PadLeft(2, '0')

        match this.Kind with
        | PeriodKind.Number -> (if this.Value < 0.0 then "N" else "") + string this.Value
        | PeriodKind.Year -> year
        | PeriodKind.FiscalYear -> year + "/" + twoDigits ((this.Month / 12 + 1) % 100)
        | PeriodKind.Half -> year + "H" + string this.Ordinal
        | PeriodKind.Quarter -> year + "Q" + string this.Ordinal
        | _ -> year + "-" + twoDigits (this.Month % 12 + 1)

/// The ways in which people spell a period.
module internal PeriodText =

    let private invariant = CultureInfo.InvariantCulture

    /// What is removed before a label is parsed: words such as "accident year" or "months", and a date's time of day.
    let private decoration =
        @"^((accident|underwriting|policy|origin|development|dev|calendar|lag|age|year|yr|quarter|qtr"
        + @"|month|period|paid|as at|as of|[acdfpuy]y|uwy|[adu]q|ye|[dxvy]|[qm](?=[0-9]+$))[ _.:-]*)+(?=[0-9q])|^'"
        + "|^(year|quarter|period) end(ed|ing) "
        + @"|(?<=[0-9]) ?(months?|mths?|mos?|m|years?|yrs?|y|[acfpu]y|年度?)\.?$"
        + @"|[ T][0-9]{1,2}:[0-9]{2}[0-9:.]* ?([ap]m|z|utc|[+-][0-9:]+)?$"
        |> LabelText.anyCase

    let private fiscalYear = Regex "^(?<year>[0-9]{4}|[0-9]{2}) ?[-/] ?(?<next>[0-9]{4}|[0-9]{2})$"

    let private partOfYear =
        "^(?<year>[0-9]{4}|[0-9]{2})[ _./-]*(?<unit>[qthsm])(tr|uarter)? ?(?<number>[0-9]{1,2})$"
        + "|^(?<unit>[qths])(tr ?|uarter )?(?<number>[1-4])[ _./'-]*(?<year>[0-9]{4}|[0-9]{2})$"
        + "|^(?<number>[1-4])(?<unit>[qh])[ _./'-]*(?<year>[0-9]{4}|[0-9]{2})$"
        |> LabelText.anyCase

    let private numericDate =
        "^(?<year>[0-9]{4})[-/年._, ](?<month>[0-9]{1,2})月?$"
        + "|^(?<year>[0-9]{4})[-/.年](?<month>[0-9]{1,2})[-/.月](?<day>[0-9]{1,2})日?$"
        + "|^(?<year>[0-9]{4})(?<month>[0-9]{2})(?<day>[0-9]{2})?$|^(?<month>[0-9]{1,2})[-/.](?<year>[0-9]{4})$"
        + @"|^(?<day>[0-9]{1,2})(\.(?<month>[0-9]{1,2})\.|(?<swappable>[-/])(?<month>[0-9]{1,2})[-/])"
        + "(?<year>[0-9]{4}|[0-9]{2})$"
        |> Regex

    let private relative =
        LabelText.anyCase "^(year |ay |année )?([nty]|cy|current year)( ?[-+] ?(?<offset>[0-9]{1,2}))?$"

    let private dash = LabelText.anyCase " ?- ?| (to|through|until|bis|au|à) "

    /// A year of two digits, such as FY21 or AY'21. AY needs the apostrophe, since AY10 could also be the tenth origin.
    let private shortYear = LabelText.anyCase "^(fy ?'?|[acpu]y ?')(?<year>[0-9]{2})$"

    let private groupedYear = Regex "^(1[,. '’][89]|2[,. '’][01])[0-9]{2}$"

    let private punctuation = Regex "[ ,./'-]+"

    let private namedMonths = "MMM yyyy|MMMM yyyy|yyyy MMM|yyyy MMMM|MMM yy|MMMM yy|MMMyyyy|MMMyy".Split '|'

    let private namedDays =
        "d MMM yyyy|d MMMM yyyy|MMM d yyyy|MMMM d yyyy|d MMM yy|ddMMMyyyy|yyyy MMM d".Split '|'

    let private (|Matches|_|) (pattern: Regex) (text: string) : GroupCollection option =
        let found = pattern.Match text
        if found.Success then Some found.Groups else None

    let private whole (digits: Group) : int = if digits.Success then int digits.Value else 0

    let private yearOf (groups: GroupCollection) : int =
        let digits = groups["year"]
        if digits.Length = 2 then invariant.Calendar.ToFourDigitYear(whole digits) else whole digits

    let private dated (kind: PeriodKind) (year: int) (month: int) (day: int) : PeriodLabel option =
        if
            1800 <= year
            && year <= 2200
            && 1 <= month
            && month <= 12
            && day <= DateTime.DaysInMonth(year, month)
        then
            Some { PeriodLabel.Of(kind, float (year * 12 + month - 1)) with Day = day }
        else
            None

    let private marked (mark: Mark) (label: PeriodLabel) : PeriodLabel = { label with Mark = mark }

    let private ofNumber (text: string) : PeriodLabel option =
        let digits = if groupedYear.IsMatch text then text.Remove(1, 1) else text.Replace(',', '.')

        match Double.TryParse(digits, NumberStyles.Float, invariant) with
        | isNumber, n when not (isNumber && 0.0 <= n && n < 60_000.0) -> None
        | _, n when n < 1800.0 -> Some(PeriodLabel.Of(PeriodKind.Number, n))
        | _, n when n * 4.0 % 1.0 <> 0.0 -> None
        // R's zoo writes the second quarter of 2020 as 2020.25.
        | _, n when n % 1.0 <> 0.0 -> dated PeriodKind.Quarter (int n) (int (n % 1.0 * 12.0) + 1) 0
        | _, n when n < 10_000.0 -> dated PeriodKind.Year (int n) 1 0
        | _, n when n < 25_000.0 ->
            dated PeriodKind.Quarter (int n / 10) (int n % 10 * 3 - 2) 0 |> Option.map (marked Mark.Numbered)
        | _, n ->
            // An Excel date that has lost its format.
            let date = DateTime.FromOADate n

            if date.Day = 1 || date.AddDays(1.0).Day = 1 then
                dated PeriodKind.Date date.Year date.Month date.Day
            else
                None

    let private ofDigits (monthFirst: bool) (text: string) : PeriodLabel option =
        match text with
        | Matches numericDate groups ->
            let month, day = whole groups["month"], whole groups["day"]
            let month, day = if groups["swappable"].Success && monthFirst then day, month else month, day

            dated PeriodKind.Date (yearOf groups) month day
            |> Option.map (if day = 0 then marked Mark.Numbered else id)
        | _ -> None
        |> Option.orElseWith (fun () -> ofNumber text)

    let private ofNamedMonth (text: string) : PeriodLabel option =
        let spaced = punctuation.Replace(text, " ").Replace("Sept ", "Sep ", StringComparison.OrdinalIgnoreCase)
        let read (formats: string array) = DateTime.TryParseExact(spaced, formats, invariant, DateTimeStyles.None)

        match read namedMonths, read namedDays with
        | (true, date), _ -> dated PeriodKind.Date date.Year date.Month 0
        | _, (true, date) -> dated PeriodKind.Date date.Year date.Month date.Day
        | _ -> None

    let private ofOne (monthFirst: bool) (fiscal: bool) (text: string) : PeriodLabel option =
        match decoration.Replace(text, ""), text with
        | bare, _ when not (String.exists Char.IsAsciiDigit bare) -> None
        | Matches fiscalYear groups, _ when
            (fiscal || groups["next"].Length = 4) && (yearOf groups + 1) % 100 = whole groups["next"] % 100
            ->
            dated PeriodKind.FiscalYear (yearOf groups) 1 0
        | Matches partOfYear groups, _ ->
            let year, number, unit = yearOf groups, whole groups["number"], groups["unit"].Value

            if "qtQT".Contains unit then dated PeriodKind.Quarter year (3 * number - 2) 0
            elif "hsHS".Contains unit then dated PeriodKind.Half year (6 * number - 5) 0
            else dated PeriodKind.Date year number 0
        | _, Matches shortYear groups -> dated PeriodKind.Year (yearOf groups) 1 0
        | bare, _ -> ofDigits monthFirst bare |> Option.orElseWith (fun () -> ofNamedMonth bare)

    /// Parses a range, split at this dash. A range of ages takes the value of its upper end, so 1-12 is 12. So is 0-11,
    /// which counts the same months from 0. A range of dates takes its first month, and must be 1 to 12 whole months
    /// long.
    let private ofRange (monthFirst: bool) (text: string) (dash: Match) : PeriodLabel option =
        match
            ofOne monthFirst false text[.. dash.Index - 1], ofOne monthFirst false text[dash.Index + dash.Length ..]
        with
        | Some a, Some b when not (a.IsDated || b.IsDated) && a.Value < b.Value && b.Value - a.Value <= 12.0 ->
            let last = if a.Value % 3.0 = 0.0 && b.Value % 3.0 = 2.0 then b.Value + 1.0 else b.Value
            Some { b with Value = last; Mark = Mark.Range }
        | Some a, Some b when a.Kind = PeriodKind.Date && b.Kind = PeriodKind.Date ->
            let length = b.End - (if a.Day = 0 then a.Value else a.End)
            let isWhole = 0.8 <= length && length < 12.1 && abs (length - round length) < 0.1
            if isWhole then Some { a with Mark = Mark.Range; Months = int (round length) } else None
        | _ -> None

    let private ofWords (monthFirst: bool) (fiscal: bool) (label: string) : PeriodLabel option =
        let text, mark = LabelText.clean label

        match text with
        | Matches relative groups ->
            let offset = (if text.Contains '-' then -1 else 1) * whole groups["offset"]
            Some(PeriodLabel.Of(PeriodKind.Number, float offset) |> marked Mark.Relative)
        | _ -> ofOne monthFirst fiscal text
        |> Option.orElseWith (fun () -> dash.Matches text |> Seq.tryPick (ofRange monthFirst text))
        |> Option.filter (fun period -> not (period.IsDated && mark = Mark.Open))
        |> Option.map (fun period ->
            if mark <> Mark.None && period.IsDated = (mark = Mark.Part) then marked mark period else period)

    /// With `fiscal`, 2003-04 is a fiscal year and not April.
    let parse (text: string) (monthFirst: bool) (fiscal: bool) : Nullable<PeriodLabel> =
        // Most cells of a sheet are amounts or plain dates, so those skip the slower patterns of `ofWords`.
        if text.Length = 0 || text.Length > 80 then
            None
        elif
            Char.IsAsciiDigit text[text.Length - 1]
            && String.forall (fun c -> Char.IsAsciiDigit c || c = '.') text
        then
            ofDigits monthFirst text
        elif text.Length = 10 && text[4] = '-' && text[7] = '-' then
            ofDigits monthFirst text |> Option.orElseWith (fun () -> ofWords monthFirst fiscal text)
        else
            ofWords monthFirst fiscal text
        |> Option.toNullable

    /// A provisional reading of a label, for use before the rest of its axis is known. It tries the day first and then
    /// the month first, and takes 2003-04 as a fiscal year.
    let guess (text: string) : Nullable<PeriodLabel> =
        let dayFirst = parse text false true

        if dayFirst.HasValue || text.AsSpan().IndexOfAny('/', '-') < 0 then
            dayFirst
        else
            parse text true true
