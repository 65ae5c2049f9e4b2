namespace AutoBalance.Core.Trends

open AutoBalance.Core

/// A known amount: one cell's increment, or an origin's first known cumulative amount.
type internal Payment = {
    /// The places whose increments add up to it.
    Places: int array
    Amount: float
}

/// One line as the trends model sees it. Places number the grid's cells row by row, and periods count from 0.
[<NoEquality; NoComparison>]
type internal History = {
    Name: string
    Grid: Grid
    /// The length of a development period, in years.
    Years: float
    /// The places of the line's cells, ascending.
    Cells: int array
    /// The places of its future cells, ascending.
    Future: int array
    /// What the fit may see.
    Payments: Payment array
    /// For each origin, the log of its exposure relative to the others'; zeros if none is given.
    Offsets: float array
} with

    member this.Origins: int = this.Grid.Origins.Count
    member this.Developments: int = this.Grid.Developments.Count
    member this.Origin(place: int) : int = this.Grid.OriginAt place - 1
    member this.Development(place: int) : int = this.Grid.DevelopmentAt place - 1
    member this.Calendar(place: int) : int = this.Grid.CalendarAt place - 1

    /// The length of an origin period, in years.
    member this.OriginYears: float = this.Years * float this.Grid.DevelopmentsPerOrigin

module internal History =

    /// The mean absolute increment. The model states amounts in this unit.
    let unit (history: History) : float =
        let cells = history.Payments |> Array.sumBy _.Places.Length
        history.Payments |> Array.sumBy (fun payment -> abs payment.Amount / float cells)

    /// For each development, the mean of a function of its known increments; 0 if it has none.
    let byDevelopment (value: float -> float) (history: History) : float array =
        let sums, counts = Array.zeroCreate history.Developments, Array.zeroCreate history.Developments

        for payment in history.Payments do
            if payment.Places.Length = 1 then
                let j = history.Development payment.Places[0]
                sums[j] <- sums[j] + value payment.Amount
                counts[j] <- counts[j] + 1.0

        Array.map2 (fun sum count -> sum / max count 1.0) sums counts

    /// A rough payment pattern, which adds up to 1. No share is zero, so that each has a logarithm.
    let pattern (history: History) : float array =
        let unit = unit history
        let sizes = history |> byDevelopment (fun amount -> abs amount / unit) |> Array.map (max 1e-6)
        let total = Array.sum sizes
        sizes |> Array.map (fun size -> size / total)

    /// The origins that seem to have had no business: a run of them with nothing but zeros, which would be less likely
    /// than this if their cells were zero as often as the other origins'. No lognormal volume could explain them.
    let private idleOrigins (history: History) : int array =
        // No development is taken to be surer of a payment than 90%, so one empty cell never makes an origin idle.
        let unlikely, surest = 0.01, 0.9
        let byOrigin = history.Payments |> Array.groupBy (fun payment -> history.Origin payment.Places[0])
        let isEmpty (_, payments: Payment array) = payments |> Array.forall (fun payment -> payment.Amount = 0.0)
        let active = byOrigin |> Array.filter (isEmpty >> not) |> Array.collect snd

        let paying =
            { history with Payments = active }
            |> byDevelopment (fun amount -> if amount = 0.0 then 0.0 else surest)

        let chance (payments: Payment array) =
            payments
            |> Array.collect _.Places
            |> Array.fold (fun p place -> p * (1.0 - paying[history.Development place])) 1.0

        // Empty origins with as many active ones before them form a run.
        byOrigin
        |> Array.sortBy fst
        |> Array.mapFold (fun before origin -> (before, origin), (if isEmpty origin then before else before + 1)) 0
        |> fst
        |> Array.filter (snd >> isEmpty)
        |> Array.groupBy fst
        |> Array.map (snd >> Array.map snd)
        |> Array.filter (fun run -> chance (Array.collect snd run) < unlikely)
        |> Array.collect (Array.map fst)

    /// The line without some origins.
    let private without (origins: int array) (history: History) : History =
        let isKept (place: int) = not (Array.contains (history.Origin place) origins)

        {
            history with
                Cells = Array.filter isKept history.Cells
                Future = Array.filter isKept history.Future
                Payments = history.Payments |> Array.filter (fun payment -> isKept payment.Places[0])
        }

    /// The length of a development period in years. Where the grid does not tell, an origin period is taken for a year.
    let years (grid: Grid) : float =
        grid.PeriodMonths.GetValueOrDefault(12.0 / float grid.DevelopmentsPerOrigin) / 12.0

    /// The line without its idle origins. An offset is NaN where an origin that remains has no positive exposure.
    let create (grid: Grid) (line: ClaimLine) : History =
        let opening (opening: FirstCumulative) = {
            Places = Array.init opening.Development (fun j -> grid.Place(opening.Origin, j + 1))
            Amount = opening.Amount
        }

        let whole = {
            Name = line.Name
            Grid = grid
            Years = years grid
            Cells = line.Places(fun cell -> not cell.IsAbsent)
            Future = line.Places _.IsFuture
            Payments =
                line.FirstCumulatives grid
                |> Array.map opening
                |> Array.filter (fun payment ->
                    payment.Places |> Array.forall (fun place -> line.Cells[place].IsMissing))
                |> Array.append [| for place in line.Known -> { Places = [| place |]; Amount = line.Amount place } |]
            Offsets = Array.zeroCreate grid.Origins.Count
        }

        if line.Exposure.Count = 0 then
            without (idleOrigins whole) whole
        else
            // With exposure nothing need be guessed: an origin is idle if it has neither exposure nor claims.
            let paying =
                set [
                    for p in whole.Payments do
                        if p.Amount <> 0.0 then
                            whole.Origin p.Places[0]
                ]

            let isIdle i = line.Exposure[i] <= 0.0 && not (paying.Contains i)
            let logs = Seq.toArray line.Exposure |> Array.map (fun exposure -> if exposure > 0.0 then log exposure else nan)
            let known = Array.filter System.Double.IsFinite logs
            let offsets = logs |> Array.map (fun x -> x - Array.sum known / float known.Length)

            {
                without (Array.filter isIdle [| 0 .. whole.Origins - 1 |]) whole with
                    Offsets = offsets
            }
