namespace AutoBalance.Core.Developments

open System
open AutoBalance.Core

/// An origin's cumulative amounts, from the first development to the valuation or the line's last. NaN is unknown.
[<NoEquality; NoComparison>]
type internal CumulativeRow = {
    Origin: int
    Amounts: float array
} with

    /// The development that the origin has reached.
    member this.Age: int = this.Amounts.Length

    /// The last development whose amount is known, or 0.
    member this.LastKnown: int = 1 + defaultArg (Array.tryFindIndexBack Double.IsFinite this.Amounts) -1

    /// The cumulative amount at each development, from the first to the one that the last factor leads to. Amounts
    /// after the last known one are projected by the factors. An amount of 0 stays 0, even where a factor is unknown.
    member this.Project(factors: float array) : float array =
        let known = this.LastKnown
        let amounts = Array.init (factors.Length + 1) (fun j -> if j < known then this.Amounts[j] else nan)

        for j in max 1 known .. factors.Length do
            amounts[j] <- if amounts[j - 1] = 0.0 then 0.0 else amounts[j - 1] * factors[j - 1]

        amounts

module internal CumulativeRow =

    /// The line's last development, before any tail that a fit added.
    let developments (grid: Grid) (line: ClaimLine) : int = max 1 (line.LastDevelopment grid - line.Tail)

    /// An origin's cumulative amounts, from its increments and from `anchors`: positions at which the cumulative amount
    /// is known. Increments are added forwards from the start or from an anchor, and subtracted backwards from an
    /// anchor. An amount is NaN if a missing increment cuts it off from all of those.
    let cumulate (increments: float array) (anchors: (int * float) list) : float array =
        let sums = Array.create increments.Length nan

        for position, amount in anchors do
            sums[position] <- amount

        for j in 0 .. sums.Length - 1 do
            if Double.IsNaN sums[j] then
                sums[j] <- (if j = 0 then 0.0 else sums[j - 1]) + increments[j]

        for j in sums.Length - 2 .. -1 .. 0 do
            if Double.IsNaN sums[j] then
                sums[j] <- sums[j + 1] - increments[j + 1]

        sums

    /// For each origin that has a past cell, the places of its past up to the line's last development.
    let private past (grid: Grid) (line: ClaimLine) : (int * int array) array =
        let last = developments grid line

        Array.init grid.Origins.Count (fun i ->
            i + 1,
            [|
                for j in 1..last do
                    if grid.IsObserved(i + 1, j) then
                        grid.Place(i + 1, j)
            |])
        |> Array.filter (snd >> Array.exists (fun place -> not line.Cells[place].IsAbsent))

    /// The origins that have a past cell.
    let origins (grid: Grid) (line: ClaimLine) : int array = Array.map fst (past grid line)

    /// A row for each of those.
    let ofLine (grid: Grid) (basis: DevelopmentBasis) (line: ClaimLine) : CumulativeRow array =
        let paid (places: int array) =
            let increments =
                places |> Array.map (fun place -> if line.Cells[place].IsAbsent then 0.0 else line.Amount place)

            cumulate increments [
                for j, place in Array.indexed places do
                    if line.Cumulative.Count > 0 then
                        j, line.Cumulative[place]
            ]

        let incur (place: int) (paid: float) =
            if basis = DevelopmentBasis.Incurred then paid + line.CaseReserves[place] else paid

        [|
            for i, places in past grid line -> { Origin = i; Amounts = Array.map2 incur places (paid places) }
        |]
