namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// The two triangles of the trends model.
[<Struct; RequireQualifiedAccess>]
type internal Measure =
    | Payment
    | CaseReserve

/// A cell of either triangle, with the last case reserve of its origin that is known before it.
[<Struct>]
type internal TrendCell = {
    Measure: Measure
    Place: int
    /// That case reserve's place; -1 if there is none.
    Earlier: int
    /// Its amount, in the unit of case reserves.
    EarlierAmount: float
}

/// A known amount: a case reserve, a cell's increment, or an origin's first known cumulative amount.
type internal KnownAmount = {
    /// The places whose cells add up to it.
    Places: int array
    Amount: float
}

/// One line as the trends model sees it. Places number the grid's cells row by row, and periods count from 0.
[<NoEquality; NoComparison>]
type internal History = {
    Line: ClaimLine
    Grid: Grid
    /// The length of a development period, in years.
    Years: float
    /// The places of the line's cells, ascending.
    Cells: int array
    /// The places of its future cells, ascending.
    Future: int array
    /// The payments that the fit may see.
    Payments: KnownAmount array
    /// The case reserves that it may see. Empty for a line of payments alone.
    CaseReserves: KnownAmount array
    /// For each origin, the log of its exposure relative to the others'; zeros if none is given.
    Offsets: float array
    /// The mean absolute increment. The model states payments in this unit.
    Unit: float
} with

    member this.Name: string = this.Line.Name
    member this.Origins: int = this.Grid.Origins.Count
    member this.Developments: int = this.Grid.Developments.Count
    member this.Origin(place: int) : int = this.Grid.OriginAt place - 1
    member this.Development(place: int) : int = this.Grid.DevelopmentAt place - 1
    member this.Calendar(place: int) : int = this.Grid.CalendarAt place - 1
    member this.HasCaseReserves: bool = this.CaseReserves.Length > 0

    /// The length of an origin period, in years.
    member this.OriginYears: float = this.Years * float this.Grid.DevelopmentsPerOrigin

    /// The age in years at the middle of a development.
    member this.Age(development: int) : float = this.Years * (float development + 0.5)

    member this.Known(measure: Measure) : KnownAmount array =
        if measure.IsPayment then this.Payments else this.CaseReserves

    /// Case reserves are a balance, so their unit is a year's payments whatever the length of a period.
    member this.UnitOf(measure: Measure) : float = if measure.IsPayment then this.Unit else this.Unit / this.Years

    /// A cell follows an excluded case reserve too: it is known, as an excluded payment is paid.
    member this.Cell (measure: Measure) (place: int) : TrendCell =
        let mutable earlier = if this.HasCaseReserves then place - 1 else -1
        let first = place - this.Development place

        while earlier >= first && Double.IsNaN(this.Line.CaseReserve earlier) do
            earlier <- earlier - 1

        if earlier < first then
            { Measure = measure; Place = place; Earlier = -1; EarlierAmount = 0.0 }
        else
            {
                Measure = measure
                Place = place
                Earlier = earlier
                EarlierAmount = this.Line.CaseReserve earlier / this.UnitOf Measure.CaseReserve
            }

module internal History =

    /// A run of empty origins that is less likely than this had no business. No lognormal volume could explain it.
    [<Literal>]
    let private Unlikely = 0.01

    /// No development is taken to be surer of a payment than this, so one empty cell is never unlikely.
    [<Literal>]
    let private Surest = 0.9

    /// For each development, the mean of a function of these amounts; 0 if it has none.
    let byDevelopment (history: History) (value: float -> float) (amounts: KnownAmount array) : float array =
        let sums, counts = Array.zeroCreate history.Developments, Array.zeroCreate history.Developments

        for known in amounts do
            if known.Places.Length = 1 then
                let j = history.Development known.Places[0]
                sums[j] <- sums[j] + value known.Amount
                counts[j] <- counts[j] + 1.0

        Array.map2 (fun sum count -> sum / max count 1.0) sums counts

    /// For each development, the mean absolute amount in its unit.
    let sizes (history: History) (measure: Measure) : float array =
        history.Known measure |> byDevelopment history (fun amount -> abs amount / history.UnitOf measure)

    /// A rough payment pattern, which adds up to 1. No share is zero, so that each has a logarithm.
    let pattern (history: History) : float array =
        let sizes = sizes history Measure.Payment |> Array.map (max 1e-6)
        let total = Array.sum sizes
        sizes |> Array.map (fun size -> size / total)

    /// h(j): twice the share paid by the middle of a development, less 1. And k(j): the share paid by its end.
    let lateness (history: History) : float array * float array =
        let paid = pattern history |> Array.scan (+) 0.0
        paid |> Array.pairwise |> Array.map (fun (x, y) -> x + y - 1.0), Array.tail paid

    /// The places of the case reserves that follow each origin's last known one.
    let unknownCaseReserves (history: History) : int array =
        if history.HasCaseReserves then
            history.Cells
            |> Array.groupBy history.Origin
            |> Array.collect (snd >> Array.rev >> Array.takeWhile (history.Line.CaseReserve >> Double.IsNaN))
            |> Array.sort
        else
            [||]

    /// The origins that have shown some amount other than zero.
    let active (history: History) : Set<int> =
        set [
            for known in Array.append history.Payments history.CaseReserves do
                if known.Amount <> 0.0 then
                    history.Origin known.Places[0]
        ]

    /// The runs of origins with nothing but zeros that are unlikely, if cells are zero as often as in other origins.
    let emptyRuns (history: History) : int array list =
        let active = active history
        let origin (known: KnownAmount) = history.Origin known.Places[0]
        let others, empty = history.Payments |> Array.partition (origin >> active.Contains)
        let paying = others |> byDevelopment history (fun amount -> if amount = 0.0 then 0.0 else Surest)

        let chance (run: KnownAmount array) =
            run
            |> Array.collect _.Places
            |> Array.fold (fun p at -> p * (1.0 - paying[history.Development at])) 1.0

        // Empty origins with as many active ones before them form a run.
        [
            for _, run in empty |> Array.groupBy (fun known -> (Set.filter ((>) (origin known)) active).Count) do
                if chance run < Unlikely then
                    run |> Array.map origin |> Array.distinct |> Array.sort
        ]

    /// The origins that had no business. With exposure nothing need be guessed. Without it, one empty origin after
    /// business began is a quiet one.
    let idle (history: History) : Set<int> =
        let active, exposure = active history, history.Line.Exposure

        if exposure.Count > 0 then
            set (Seq.init history.Origins id |> Seq.filter (fun i -> exposure[i] <= 0.0)) - active
        else
            emptyRuns history
            |> List.filter (fun run -> run.Length > 1 || active |> Set.forall ((<) run[0]))
            |> Seq.concat
            |> set

    /// The length of a development period in years. Where the grid does not tell, an origin period is taken for a year.
    let years (grid: Grid) : float = grid.AssumedMonths / 12.0

    let private unit (payments: KnownAmount array) : float =
        let cells = payments |> Array.sumBy _.Places.Length
        payments |> Array.sumBy (fun payment -> abs payment.Amount / float cells)

    /// The line without the origins that `idle` names. An offset is NaN where an origin has no positive exposure.
    let create (idle: History -> Set<int>) (grid: Grid) (line: ClaimLine) : History =
        let payments = [|
            for place in line.Known -> { Places = [| place |]; Amount = line.Amount place }
            for first in line.FirstCumulatives grid ->
                {
                    Places = Array.init first.Development (fun j -> grid.Place(first.Origin, j + 1))
                    Amount = first.Amount
                }
        |]

        let caseReserves = [|
            for place in 0 .. grid.Size - 1 do
                if not (Double.IsNaN(line.CaseReserve place) || line.Excluded.Contains place) then
                    { Places = [| place |]; Amount = line.CaseReserve place }
        |]

        let logs = [| for exposure in line.Exposure -> if exposure > 0.0 then log exposure else nan |]
        let known = Array.filter Double.IsFinite logs

        let whole = {
            Line = line
            Grid = grid
            Years = years grid
            Cells = line.Places(fun cell -> not cell.IsAbsent)
            Future = line.Places _.IsFuture
            Payments = payments
            // Case reserves that are all zero were not kept, and say nothing.
            CaseReserves = if caseReserves |> Array.exists (fun x -> x.Amount > 0.0) then caseReserves else [||]
            Offsets =
                if logs.Length = 0 then
                    Array.zeroCreate grid.Origins.Count
                else
                    logs |> Array.map (fun x -> x - Array.sum known / float known.Length)
            Unit = unit payments
        }

        let idle = idle whole
        let isKept (place: int) = not (idle.Contains(whole.Origin place))
        let kept = Array.filter (fun known -> isKept known.Places[0])

        {
            whole with
                Cells = Array.filter isKept whole.Cells
                Future = Array.filter isKept whole.Future
                Payments = kept payments
                CaseReserves = kept whole.CaseReserves
                Unit = unit (kept payments)
        }
