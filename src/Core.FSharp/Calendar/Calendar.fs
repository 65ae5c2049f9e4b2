namespace AutoBalance.Core

open System
open System.Collections.Generic
open System.Text.RegularExpressions

/// An origin or a calendar period that has dates.
[<Sealed>]
type Period internal (name: string, start: int, months: int) =
    let day (month: int) = DateOnly(1, 1, 1).AddMonths(Math.Clamp(month - 12, 1, 119_987))

    /// Its label, such as 2024 or 2024Q3.
    member _.Name: string = name

    /// Its length in months.
    member _.Months: int = months

    /// Its first day.
    member _.First: DateOnly = day start

    /// Its last day.
    member _.Last: DateOnly = day(start + months).AddDays -1

    /// Whether it lies within what a label covers, or ends in the month of the label's day.
    member internal _.IsWithin(label: PeriodLabel) : bool =
        if label.Day > 0 then
            start + months = label.Month + 1
        else
            label.Month <= start && start + months <= label.Month + label.Months

    override _.ToString() : string = name

/// Reads a grid's labels, whether the reader wrote them or the author of a model file did.
module internal GridLabels =

    let plain (text: string) : string = (LabelText.folded text).Trim()

    let read (text: string) : PeriodLabel option = PeriodText.guess (plain text) |> Option.ofNullable

    let private number = Regex @"[0-9]+(\.[0-9]+)?"

    /// As in "1 (3 months)", which is how the reader labels a lag whose valuation falls within a period.
    let private statedAge = Regex @"\(([0-9]{1,4}) months?\)$"

    /// The gap between the first two developments, and the first one's age in such gaps. Lags from 0 have no age.
    let firstAge (grid: Grid) : (float * float) option =
        let age (label: string) =
            match statedAge.Match label, read label with
            | stated, _ when stated.Success -> Some(float stated.Groups[1].Value)
            | _, period -> period |> Option.filter (fun each -> not each.IsDated) |> Option.map _.Value

        match grid.Developments |> Seq.truncate 2 |> Seq.choose age |> List.ofSeq with
        | [ first; next ] when first > 0.0 && List.contains (next - first) [ 0.25; 0.5; 1.0; 3.0; 6.0; 12.0 ] ->
            Some(next - first, first / (next - first))
        | _ -> None

    /// The origins' first month and length, if their labels are dates that follow one another.
    let origins (grid: Grid) : (PeriodKind * int * int) option =
        let texts = [| for label in grid.Origins -> plain label |]
        let order, fiscal = Axis.isMonthFirst [ texts ] true, Axis.areFiscal texts

        let parse text =
            [ order.GetValueOrDefault false; order.GetValueOrDefault true ]
            |> List.choose (fun monthFirst -> PeriodText.parse text monthFirst fiscal |> Option.ofNullable)
            |> List.distinct
            |> List.tryExactlyOne

        match texts |> Array.choose parse |> Array.filter _.IsDated with
        | labels when labels.Length < max 1 texts.Length -> None
        | labels ->
            let unit = int (grid.PeriodMonths.GetValueOrDefault()) * grid.DevelopmentsPerOrigin
            let periods = (Axis.settle texts labels unit).Periods
            let first, struct (start, months) = periods[0], Axis.span periods false

            let follows i (period: PeriodLabel) =
                period.Kind = first.Kind && period.Months = first.Months && period.Month = first.Month + i * months

            if 12 % months = 0 && periods |> Array.mapi follows |> Array.forall id then
                Some(first.Kind, start, months)
            else
                None

    /// Each number in the last label moves on as it last did: "Dev 4" after "Dev 3", and 37-48 after 25-36.
    let later (labels: IReadOnlyList<string>) (count: int) : string array =
        let numbers (label: string) = [| for found in number.Matches label -> float found.Value |]
        let last = labels[labels.Count - 1].TrimEnd('+', ' ')
        let before = labels[max 0 (labels.Count - 2)]

        let step =
            match read before, read labels[labels.Count - 1] with
            | Some a, Some b when not (a.IsDated || b.IsDated) ->
                if labels.Count = 1 then max 1.0 b.Value else b.Value - a.Value
            | _ -> 0.0

        let label (n: int) =
            let move (found: Match) =
                let isAge = statedAge.IsMatch before && statedAge.Match(last).Groups[1].Index = found.Index
                let value = float found.Value
                string (value + float n * (if isAge then value - Array.last (numbers before) else step))

            number.Replace(last, move)

        let later = Array.init count (fun n -> label (n + 1))

        if step > 0.0 && (Seq.append labels later |> Seq.distinct |> Seq.length) = labels.Count + count then
            later
        else
            Array.init count (fun n -> "tail " + string (labels.Count + n + 1))

/// A grid's periods in time, as far as its labels tell them. Positions count from 1, as on the grid.
[<Sealed>]
type Calendar private (grid: Grid, dates: (PeriodKind * int * int) option) =
    let k = grid.DevelopmentsPerOrigin
    let age = GridLabels.firstAge grid

    let timeline: Timeline option =
        match dates with
        | Some(_, start, months) when
            months % k = 0 && grid.PeriodMonths.GetValueOrDefault(float (months / k)) = float (months / k)
            ->
            let length = float (months / k)

            let periods =
                match age with
                | Some(gap, periods) when gap = 1.0 || gap = length || 12.0 * gap = length -> periods
                | _ -> 1.0

            Some {
                Start = start
                OriginMonths = months
                DevelopmentMonths = months / k
                FirstAge = int (round (periods * length))
            }
        | _ -> None

    let isFiscal = dates |> Option.exists (fun (kind, _, _) -> kind = PeriodKind.FiscalYear)

    let origins =
        match dates with
        | Some(_, start, months) ->
            grid.Origins |> Seq.mapi (fun i name -> Period(name, start + i * months, months)) |> Seq.toArray
        | None -> [||]

    // One that is not a calendar year, half or quarter goes by its last month.
    let period (line: Timeline) (calendar: int) =
        let months = line.DevelopmentMonths
        let start = line.EndOf calendar - months

        let label =
            if isFiscal then
                PeriodLabel.Of(PeriodKind.FiscalYear, float start)
            else
                PeriodLabel.Holding(start + months - 1, if start % months = 0 then months else 1)

        Period(label.ToString(), start, months)

    let periods =
        match timeline with
        | Some line when not isFiscal || line.DevelopmentMonths = 12 && line.FirstAge % 12 = 0 ->
            Array.init grid.Calendars (period line)
        | _ -> [||]

    let where (test: 'T -> bool) (items: 'T seq) = [|
        for i, item in Seq.indexed items do
            if test item then
                i + 1
    |]

    let find (labels: string seq) (dated: Period array) (text: string) : IReadOnlyList<int> =
        let spelling (label: string) = (GridLabels.plain label).TrimEnd('.').ToUpperInvariant()

        let meaning label =
            GridLabels.read label |> Option.map (fun period -> period.Kind, period.Value, period.Day)

        let span = (PeriodText.parse (GridLabels.plain text) false false).GetValueOrDefault()

        seq {
            where ((=) text) labels
            where (spelling >> (=) (spelling text)) labels

            if (meaning text).IsSome then
                where (meaning >> (=) (meaning text)) labels

            if span.IsDated && span.Kind <> PeriodKind.FiscalYear then
                where (fun (each: Period) -> each.IsWithin span) dated
        }
        |> Seq.tryFind (Array.isEmpty >> not)
        |> Option.defaultValue [||]
        :> _

    /// The calendar of a grid.
    static member Of(grid: Grid) : Calendar = Calendar(grid, GridLabels.origins grid)

    /// The grid whose periods these are.
    member _.Grid: Grid = grid

    /// The origins, or none if they are not dated. A fiscal year such as 2020/21 does not tell its dates.
    member _.Origins: IReadOnlyList<Period> = if isFiscal then [||] else Array.AsReadOnly origins

    /// Every calendar period, past and future, or none if the origins are not dated.
    member _.Periods: IReadOnlyList<Period> = if isFiscal then [||] else Array.AsReadOnly periods

    /// A name for every calendar period, fiscal years too, or null if the labels give none.
    member _.Names: IReadOnlyList<string> | null =
        if periods.Length = 0 then null else Array.AsReadOnly [| for each in periods -> each.Name |]

    /// The last day of the past, if the origins are dated.
    member this.ValuationDate: Nullable<DateOnly> =
        this.Periods |> Seq.tryItem (grid.Valuation - 1) |> Option.map _.Last |> Option.toNullable

    /// The share of an origin's period that had passed at the valuation: 0.25 for an accident year at 31 March.
    member _.Elapsed(origin: int) : float =
        let first =
            match timeline, age with
            | Some line, _ -> float line.FirstAge / float line.DevelopmentMonths
            | None, Some(_, periods) -> periods
            | None, None -> 1.0

        Math.Clamp((first + float (grid.Valuation - grid.Calendar(origin, 1))) / float k, 0.0, 1.0)

    /// The origin with this label, or else those that lie within the period that it names.
    member _.FindOrigins(text: string) : IReadOnlyList<int> = find grid.Origins origins text

    /// The calendar period with this name or number, or else those that lie within the period that it names.
    member _.FindPeriods(text: string) : IReadOnlyList<int> =
        match GridLabels.read text with
        | Some label when not label.IsDated -> find (Seq.init grid.Calendars (fun c -> string (c + 1))) [||] text
        | _ -> find (periods |> Seq.map _.Name) periods text

    /// The development with this label.
    member _.FindDevelopments(text: string) : IReadOnlyList<int> = find grid.Developments [||] text

    /// Labels for the developments of a tail, which go on from the last one's.
    member _.LaterDevelopments(count: int) : string array = GridLabels.later grid.Developments count

    /// The calendar of longer periods, valued at the end of the last whole one. Null if the origins have no dates, or
    /// if these periods straddle the longer ones.
    member _.Coarsened(originMonths: int, developmentMonths: int) : Calendar | null =
        timeline
        |> Option.filter (fun _ -> not isFiscal && developmentMonths > 0 && originMonths > 0 && 12 % originMonths = 0)
        |> Option.bind (fun fine ->
            fine.Coarsened(originMonths, developmentMonths)
            |> Option.ofObj
            |> Option.map (fun long -> fine, long))
        |> Option.map (fun (fine, long) ->
            let cells = [|
                for i in 0 .. grid.Origins.Count - 1 -> long.Holding(fine, i, grid.Developments.Count - 1).ToTuple()
            |]

            let name i =
                if long.OriginMonths = fine.OriginMonths then
                    grid.Origins[i]
                else
                    PeriodLabel.Holding(long.StartOf i, originMonths).ToString()

            let coarse = {
                Origins = Array.init (fst (Array.last cells) + 1) name
                Developments =
                    Array.init (snd (Array.maxBy snd cells) + 1) (fun j -> string ((j + 1) * developmentMonths))
                DevelopmentsPerOrigin = long.PerOrigin
                Valuation = long.EndedBefore(fine.EndOf(grid.Valuation - 1)) + 1
                PeriodMonths = Nullable(float developmentMonths)
            }

            Calendar(coarse, Some(PeriodKind.Date, long.Start, long.OriginMonths)))
        |> Option.toObj
