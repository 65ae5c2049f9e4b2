// One line's data as the trends model uses them: which amounts are observed, their unit, and which origins had no
// business. Everything else in this folder reads the claims through a `History`.
//
// If the line has a price index, the model is of real amounts: those at the valuation's prices. `Line` alone stays in
// the money of the day. So an amount that is shown to a user is the model's, times its unit, times `Price`.
namespace AutoBalance.Core.Trends

open System
open MathNet.Numerics.Statistics
open AutoBalance.Core

/// A payment or a case reserve at one place, with the last case reserve of the same origin that is known before it.
[<Struct>]
type internal TrendCell = {
    Measure: Measure
    Place: int
    Development: int
    /// The place of that case reserve; -1 if there is none.
    LastKnown: int
    /// Its amount, in the unit of case reserves.
    LastKnownAmount: float
}

/// An observed amount: a case reserve, a paid increment, or an origin's first known cumulative amount where the
/// increments before it are missing.
type internal KnownAmount = {
    /// The places whose cells add up to it.
    Places: int array
    Amount: float
}

/// One line's data. A place is a cell's position in the grid, counted row by row. Places and periods count from 0.
[<NoEquality; NoComparison>]
type internal History = {
    Line: ClaimLine
    Grid: Grid
    /// Δ: the length of a development period, in years. If the labels do not tell, an origin is taken for a year.
    Years: float
    /// The places of the line's cells, ascending.
    Cells: int array
    /// The places of its future cells, ascending.
    Future: int array
    /// The observed payments, without those that the user excluded.
    Payments: KnownAmount array
    /// The observed case reserves, likewise. Empty for a line of payments alone.
    CaseReserves: KnownAmount array
    /// For each origin, the offset of its log means: its log exposure less the average. Zeros if no exposure is given.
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

    /// The level of prices at a place, against the valuation's.
    member this.Price(place: int) : float = this.Line.Price(this.Grid.CalendarAt place)

    /// The real increment at a place, excluded or not; NaN if it has none.
    member this.Increment(place: int) : float = this.Line.Amount place / this.Price place

    /// The length of an origin period, in years.
    member this.OriginYears: float = this.Years * float this.Grid.DevelopmentsPerOrigin

    /// The age in years at the middle of a development.
    member this.Age(development: int) : float = this.Years * (float development + 0.5)

    /// The first development of the tail, which is also the number of developments before it.
    member this.TailStart: int = this.Line.LastDevelopment this.Grid - this.Line.Tail

    member this.Known(measure: Measure) : KnownAmount array =
        if measure.IsPayment then this.Payments else this.CaseReserves

    /// The unit in which the model states a measure. Case reserves are a balance, which does not shrink with the length
    /// of a period as payments do, so their unit is a year of mean increments.
    member this.UnitOf(measure: Measure) : float = if measure.IsPayment then this.Unit else this.Unit / this.Years

    /// The cell at a place. Its last known case reserve may be an excluded one: an exclusion keeps an amount out of the
    /// likelihood, but the claims are still open.
    member this.Cell (measure: Measure) (place: int) : TrendCell =
        let mutable last = if this.HasCaseReserves then place - 1 else -1
        let first = place - this.Development place

        while last >= first && Double.IsNaN(this.Line.CaseReserve last) do
            last <- last - 1

        if last < first then
            {
                Measure = measure
                Place = place
                Development = this.Development place
                LastKnown = -1
                LastKnownAmount = 0.0
            }
        else
            {
                Measure = measure
                Place = place
                Development = this.Development place
                LastKnown = last
                LastKnownAmount = this.Line.CaseReserve last / this.Price last / this.UnitOf Measure.CaseReserve
            }

module internal History =

    /// For each development, the mean of `value` over the amounts that are single cells; 0 if there are none.
    let byDevelopment (history: History) (value: float -> float) (amounts: KnownAmount array) : float array =
        let sums, counts = Array.zeroCreate history.Developments, Array.zeroCreate history.Developments

        for known in amounts do
            if known.Places.Length = 1 then
                let j = history.Development known.Places[0]
                sums[j] <- sums[j] + value known.Amount
                counts[j] <- counts[j] + 1.0

        Array.map2 (fun sum count -> sum / max count 1.0) sums counts

    /// For each development, the mean absolute amount, in the measure's unit.
    let sizes (history: History) (measure: Measure) : float array =
        history.Known measure |> byDevelopment history (fun amount -> abs amount / history.UnitOf measure)

    /// A rough payment pattern: each development's share of those sizes. It is 0 beyond the line's own tail.
    let pattern (history: History) : float array =
        let least j =
            if j < history.TailStart + history.Line.Tail then TrendModel.minPatternSize else 0.0

        let sizes = sizes history Measure.Payment |> Array.mapi (least >> max)
        let total = Array.sum sizes
        sizes |> Array.map (fun size -> size / total)

    /// A book's growth is judged from at least this many pairs of payments, which a triangle of five years has.
    [<Literal>]
    let private MinGrowthPairs = 6

    /// The yearly growth that the payments plainly show beyond that of their exposure, on the log scale. In each
    /// development, the earlier half of the positive payments are paired in order with the later half, and each pair
    /// gives a rate. This is the rate nearest to 0 between their quartiles, so an erratic book shows none.
    let growth (history: History) : float =
        let origin (payment: KnownAmount) = history.Origin payment.Places[0]
        let level (payment: KnownAmount) = log payment.Amount - history.Offsets[origin payment]

        let rates = [|
            let single =
                history.Payments |> Array.filter (fun payment -> payment.Amount > 0.0 && payment.Places.Length = 1)

            for _, column in single |> Array.groupBy (fun payment -> history.Development payment.Places[0]) do
                for early, late in Seq.zip column (Array.skip ((column.Length + 1) / 2) column) ->
                    (level late - level early) / (history.OriginYears * float (origin late - origin early))
        |]

        if rates.Length < MinGrowthPairs then
            0.0
        else
            Math.Clamp(0.0, Statistics.LowerQuartile rates, Statistics.UpperQuartile rates)

    /// The places after each origin's last known case reserve, ascending. A draw of the future simulates these.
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

    /// The runs of consecutive origins whose amounts are all zero, where that is too unlikely to be chance. The test
    /// takes cells as independent, and as likely to be zero as those of the active origins at the same development.
    let emptyRuns (history: History) : int array list =
        let active = active history
        let origin (known: KnownAmount) = history.Origin known.Places[0]
        let others, empty = history.Payments |> Array.partition (origin >> active.Contains)

        let paying =
            others
            |> byDevelopment history (fun amount -> if amount = 0.0 then 0.0 else TrendModel.maxPaymentChance)

        let chance (run: KnownAmount array) =
            run
            |> Array.collect _.Places
            |> Array.fold (fun p at -> p * (1.0 - paying[history.Development at])) 1.0

        [
            // Two empty origins are in the same run if the same number of active origins come before each.
            for _, run in empty |> Array.groupBy (fun known -> (Set.filter ((>) (origin known)) active).Count) do
                if chance run < TrendModel.noBusinessChance then
                    run |> Array.map origin |> Array.distinct |> Array.sort
        ]

    /// The origins that are taken to have had no business. With exposure, they are those with no exposure and no
    /// claims. Without it, they are the unlikely runs of empty origins, except a single empty origin after business
    /// began, which is taken to be slow to pay.
    let withoutBusiness (history: History) : Set<int> =
        let active, exposure = active history, history.Line.Exposure

        if exposure.Count > 0 then
            set (Seq.init history.Origins id |> Seq.filter (fun i -> exposure[i] <= 0.0)) - active
        else
            emptyRuns history
            |> List.filter (fun run -> run.Length > 1 || active |> Set.forall ((<) run[0]))
            |> Seq.concat
            |> set

    /// The mean absolute increment. A cumulative amount counts as spread over its cells.
    let private unit (payments: KnownAmount array) : float =
        let cells = payments |> Array.sumBy _.Places.Length
        payments |> Array.sumBy (fun payment -> abs payment.Amount / float cells)

    /// Divides the amounts by their prices. A first cumulative amount was paid over several periods, in shares that are
    /// unknown, so its price is the average of theirs, weighted by the rough pattern of the real increments.
    let private deflated (history: History) : History =
        let over (price: int array -> float) =
            Array.map (fun (known: KnownAmount) -> { known with Amount = known.Amount / price known.Places })

        let ofCell (places: int array) = history.Price places[0]
        let roughly = over ofCell history.Payments
        let shares = pattern { history with Payments = roughly; Unit = unit roughly }

        let ofCells (places: int array) =
            let share place = shares[history.Development place]
            Array.sumBy (fun place -> share place * history.Price place) places / Array.sumBy share places

        {
            history with
                Payments = history.Payments |> over (fun at -> if at.Length = 1 then ofCell at else ofCells at)
                CaseReserves = over ofCell history.CaseReserves
        }

    /// The line's data, without the origins that `leftOut` picks from the whole line. An origin with no positive
    /// exposure gets an offset of NaN, which Suitability.fs refuses.
    let create (leftOut: History -> Set<int>) (grid: Grid) (line: ClaimLine) : History =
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
            Years = grid.AssumedMonths / 12.0
            Cells = line.Places(fun cell -> not cell.IsAbsent)
            Future = line.Places _.IsFuture
            Payments = payments
            // Case reserves that are all zero are taken as not recorded.
            CaseReserves = if caseReserves |> Array.exists (fun x -> x.Amount > 0.0) then caseReserves else [||]
            Offsets =
                if logs.Length = 0 then
                    Array.zeroCreate grid.Origins.Count
                else
                    logs |> Array.map (fun x -> x - Array.sum known / float known.Length)
            Unit = unit payments
        }

        let whole = if line.PriceIndex.Length = 0 then whole else deflated whole
        let omitted = leftOut whole
        let isKept (place: int) = not (omitted.Contains(whole.Origin place))
        let kept = Array.filter (fun known -> isKept known.Places[0])

        {
            whole with
                Cells = Array.filter isKept whole.Cells
                Future = Array.filter isKept whole.Future
                Payments = kept whole.Payments
                CaseReserves = kept whole.CaseReserves
                Unit = unit (kept whole.Payments)
        }
