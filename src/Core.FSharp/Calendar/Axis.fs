namespace AutoBalance.Core

open System
open System.Globalization
open MathNet.Numerics

/// The labels of a triangle's origins, or of its developments. They are read together, because one label may be
/// ambiguous until the others are seen.
[<NoEquality; NoComparison; RequireQualifiedAccess>]
type internal Axis = {
    Periods: PeriodLabel array
    /// For labels such as 202203: 3 if the number after the year was found to count quarters, and 6 if half-years.
    /// Otherwise null.
    Counted: Nullable<int>
    /// A warning, if the choice between months, quarters and half-years was a guess from the labels alone.
    Warning: Message | null
}

module internal Axis =

    /// The greatest common divisor of the gaps between the values, or 0 if there is one value.
    let step (values: int seq) : int =
        values
        |> Seq.pairwise
        |> Seq.fold (fun step (a, b) -> Euclid.GreatestCommonDivisor(step, int64 b - int64 a)) 0L
        |> int

    /// The day of the month in each label that has one. Days 28 to 31 all give 28, so that month ends compare as equal.
    let days (texts: string seq) (monthFirst: bool) : int array = [|
        for text in texts do
            let day = (PeriodText.parse text monthFirst false).GetValueOrDefault().Day

            if day > 0 then
                min day 28
    |]

    /// Whether dates such as 01/04/2020 have the month first; null if the labels do not tell. The order under which
    /// more labels are valid dates wins. `areAll` says that no more labels are to come, and allows the tie-break below.
    let isMonthFirst (axes: string seq seq) (areAll: bool) : Nullable<bool> =
        let texts = [|
            for axis in axes ->
                [|
                    for text in Seq.distinct axis do
                        if text.Contains '/' || text.Contains '-' then
                            text
                |]
        |]

        // A tie goes to the order under which each axis keeps to one day of the month. So 01/04, 01/07 and 01/10 are
        // the starts of three quarters, and not three days of January.
        let fit monthFirst =
            let found = texts |> Array.map (fun axis -> days axis monthFirst)

            Array.sumBy Array.length found,
            areAll && found |> Array.forall (fun axis -> (Array.distinct axis).Length <= 1)

        match compare (fit true) (fit false) with
        | 0 -> Nullable()
        | sign -> Nullable(sign > 0)

    /// Whether every label can be read as a fiscal year. Only then is 2003-04 taken for one, and not for April 2003.
    let areFiscal (texts: string seq) : bool =
        texts
        |> Seq.forall (fun text -> (PeriodText.parse text false true).GetValueOrDefault().Kind = PeriodKind.FiscalYear)

    /// Reads decimal years, as R writes them: 2020, 2020.25 and 2020.5 are quarters, and 2020, 2020.5 and 2021 are
    /// half-years. Any other labels keep their `periods`.
    let private withFractions (texts: string array) (periods: PeriodLabel array) : PeriodLabel array =
        let years = [|
            for text in texts -> snd (Double.TryParse(text.Replace(',', '.'), CultureInfo.InvariantCulture))
        |]

        let areMultiples (unit: float) =
            years |> Array.forall (fun year -> 1800.0 <= year && year <= 2200.0 && year % unit = 0.0)

        if areMultiples 0.25 && not (areMultiples 1.0) && years |> Array.exists (fun year -> year % 1.0 <> 0.5) then
            [| for year in years -> PeriodLabel.Holding(int (12.0 * year), if areMultiples 0.5 then 6 else 3) |]
        else
            periods

    /// Decides whether the number after the year, in labels such as 202203, counts months, quarters or half-years. For
    /// example, 202301 follows 202204 only if it counts quarters. `first` is a label to quote in a warning, and `unit`
    /// is as for `settle`.
    let private withNumbered (first: string) (unit: int) (periods: PeriodLabel array) : Axis =
        let axis: Axis = { Periods = periods; Counted = Nullable(); Warning = null }
        let numbered = Array.distinct periods
        let most = numbered |> Array.map _.Ordinal |> Array.max
        let spansYears = numbered |> Array.exists (fun period -> period.Month / 12 <> numbered[0].Month / 12)

        let months =
            if (unit = 3 || unit = 6) && most <= 12 / unit then unit
            elif most = 2 then 6
            else 3

        let starts = [| for period in numbered -> period.Counting(months).Month |]

        let quarters = Say.optionWith "period_months" "3"

        let readAs (periods: FormattableString) =
            Say.warning "inferred-period-length" $"'{first}' and the labels like it are read as {periods}"

        if
            unit = 1
            || most = 1
            || most > 4
            || numbered.Length < 2
            || numbered |> Array.exists (fun p -> p.Mark <> Mark.Numbered)
        then
            axis
        // Read as quarters or half-years, the labels must fill at least four fifths of the time that they span.
        elif
            (spansYears || unit = months)
            && 5 * months * starts.Length >= 4 * (Array.max starts - Array.min starts + months)
        then
            let noun = if months = 3 then "quarters" else "half-years"

            {
                Periods = periods |> Array.map _.Counting(months)
                Counted = Nullable months
                Warning =
                    if unit = months || periods[0].Kind = PeriodKind.Quarter then
                        null
                    else
                        readAs $"{noun}, because no number after a year is above {string most}."
            }
        elif not spansYears && periods[0].Kind = PeriodKind.Date && not (first.Contains '-') then
            { axis with Warning = readAs $"months. If they are quarters, pass {quarters}." }
        else
            axis

    /// Puts an irregular last label in step with the others. An open-ended one, such as 61+, is placed at least one
    /// step after the label before it. A short one, such as 2024H1 after whole years, becomes the next whole period,
    /// marked as `Part`. If several labels are marked as `Part`, those marks are taken for mere notes, and dropped.
    let private withLast (given: PeriodLabel array) : PeriodLabel array =
        let isPart (period: PeriodLabel) = period.Mark = Mark.Part
        let areNotes = (Array.filter isPart given).Length > 1

        let periods =
            given |> Array.map (fun p -> if areNotes && isPart p then { p with Mark = Mark.None } else p)

        let last = periods |> Array.maxBy (fun period -> period.Mark = Mark.Open, period.Value)

        let settled =
            match periods |> Array.except [ last ] |> Array.sortByDescending _.Value |> List.ofArray with
            | latest :: before :: _ when last.Mark = Mark.Open -> {
                last with
                    Value = max last.Value (2.0 * latest.Value - before.Value)
              }
            | usual :: _ :: _ when
                usual.IsDated
                && last.IsDated
                && last.Months < usual.Months
                && (last.Month - usual.Month) / usual.Months = 1
                  ->
                  { usual with Value = usual.Value + float usual.Months; Mark = Mark.Part }
            | _ -> last

        periods |> Array.map (fun period -> if period = last then settled else period)

    /// Resolves an axis's ambiguous labels. `periods` holds each of the `texts` as it was parsed on its own. `unit` is
    /// the length of a period in months, if a heading or an option states it, and otherwise 0.
    let settle (texts: string array) (periods: PeriodLabel array) (unit: int) : Axis =
        let axis = withNumbered texts[0] unit (withFractions texts periods)
        { axis with Periods = withLast axis.Periods }

    /// The month in which the earliest origin begins, and the length of an origin in months. For undated labels, they
    /// are the lowest number and 1.
    ///
    /// Unless `areMonths`, a date may stand for a longer period, whose length is the step between the dates, or a year
    /// if there is only one. The date ends that period if it is the 28th or later, or if it lies in a quarter's last
    /// month and the periods are whole quarters. Otherwise it begins the period.
    let span (origins: PeriodLabel seq) (areMonths: bool) : struct (int * int) =
        let first = origins |> Seq.minBy _.Value

        if first.Kind <> PeriodKind.Date || first.Mark = Mark.Range || areMonths then
            struct (first.Month, first.Months)
        else
            let gap = step (origins |> Seq.map _.Month)
            let months = if gap > 0 then gap else 12
            let namesEnd = first.Day >= 28 || months % 3 = 0 && first.Month % 3 = 2
            struct ((if namesEnd then first.Month - months + 1 else first.Month), months)
