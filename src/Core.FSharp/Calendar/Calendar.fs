namespace AutoBalance.Core

open System
open System.Collections.Generic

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

    /// Whether a label selects this period. A label such as 2024 selects the periods within it, and a full date such as
    /// 2024-12-31 selects the period that ends in its month.
    member internal _.IsWithin(label: PeriodLabel) : bool =
        if label.Day > 0 then
            start + months = label.Month + 1
        else
            label.Month <= start && start + months <= label.Month + label.Months

    override _.ToString() : string = name

/// A grid's periods in time, as far as they are known. Positions count from 1, as on the grid.
[<Sealed>]
type Calendar
    /// `firstAge` is an origin's age at the end of its first development, in development periods: 0.25 for the ages 3,
    /// 15 and 27 months.
    internal (grid: Grid, dates: DatedOrigins option, firstAge: float) =

    let timeline: Timeline option =
        dates
        |> Option.bind (fun dates ->
            dates.DevelopmentMonths grid
            |> Option.map (fun months -> {
                Start = dates.Start
                OriginMonths = dates.Months
                DevelopmentMonths = months
                FirstAge = int (round (firstAge * float months))
            }))

    let isFiscal = dates |> Option.exists _.IsFiscal

    let origins =
        match dates with
        | Some dates ->
            grid.Origins
            |> Seq.mapi (fun i name -> Period(name, dates.Start + i * dates.Months, dates.Months))
            |> Seq.toArray
        | None -> [||]

    // A period that is not a calendar year, half or quarter is named after its last month.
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

    /// The calendar that a grid's labels give. Claims and models have theirs already.
    static member Of(grid: Grid) : Calendar =
        let dates = GridLabels.origins grid

        // The developments' labels are taken as ages only if the gap between them is one development period, in some
        // unit. For quarters, that is a gap of 1 (period), 3 (months) or 0.25 (years).
        let isOnePeriod (gap: float) =
            dates
            |> Option.bind _.DevelopmentMonths(grid)
            |> Option.forall (fun months -> gap = 1.0 || gap = float months || 12.0 * gap = float months)

        match GridLabels.firstAge grid with
        | Some(gap, periods) when isOnePeriod gap -> Calendar(grid, dates, periods)
        | _ -> Calendar(grid, dates, 1.0)

    /// Where its periods lie in time; null unless the origins are dated. Fiscal years lie only in order.
    member internal _.Timeline: Timeline | null = Option.toObj timeline

    member internal _.IsFiscal: bool = isFiscal

    /// The same origins and ages on another grid, such as one with a later valuation.
    member internal _.On(other: Grid) : Calendar = Calendar(other, dates, firstAge)

    /// The calendar with so many more developments.
    member internal this.WithTail(count: int) : Calendar =
        this.On {
            grid with
                Developments = Array.append (Seq.toArray grid.Developments) (this.LaterDevelopments count)
        }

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
        let age = firstAge + float (grid.Valuation - grid.Calendar(origin, 1))
        Math.Clamp(age / float grid.DevelopmentsPerOrigin, 0.0, 1.0)

    /// The origin with this label, or else those that lie within the period that it names.
    member _.FindOrigins(text: string) : IReadOnlyList<int> = find grid.Origins origins text

    /// The calendar period with this name or number, or else those that lie within the period that it names.
    member _.FindPeriods(text: string) : IReadOnlyList<int> =
        match GridLabels.read text with
        | Some label when not label.IsDated -> find (Seq.init grid.Calendars (fun c -> string (c + 1))) [||] text
        | _ -> find (periods |> Seq.map _.Name) periods text

    /// The development with this label.
    member _.FindDevelopments(text: string) : IReadOnlyList<int> = find grid.Developments [||] text

    /// Labels for the `count` developments of a tail. They continue the sequence of the grid's own.
    member _.LaterDevelopments(count: int) : string array = GridLabels.later grid.Developments count

    /// The calendar that results from merging these periods into longer ones, such as quarters into years. Its
    /// valuation is the end of the last longer period that is complete. Null if the origins have no dates, if the
    /// longer origins do not divide a year, or if one of these periods would lie across two longer ones.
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

            Calendar(coarse, Some { IsFiscal = false; Start = long.Start; Months = long.OriginMonths }, 1.0))
        |> Option.toObj
