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

    /// The amount at each development and after the last of these factors: known, or else projected from the last that
    /// is known. Nothing stays nothing, even where a factor is unknown.
    member this.Project(factors: float array) : float array =
        let known = this.LastKnown
        let amounts = Array.init (factors.Length + 1) (fun j -> if j < known then this.Amounts[j] else nan)

        for j in max 1 known .. factors.Length do
            amounts[j] <- if amounts[j - 1] = 0.0 then 0.0 else amounts[j - 1] * factors[j - 1]

        amounts

module internal CumulativeRow =

    /// The line's last development, before any tail that a fit added.
    let developments (grid: Grid) (line: ClaimLine) : int = max 1 (line.LastDevelopment grid - line.Tail)

    /// A row for each origin that has a past cell.
    let ofLine (grid: Grid) (basis: DevelopmentBasis) (line: ClaimLine) : CumulativeRow array =
        let last = developments grid line

        let pay (paid: float) (place: int) =
            match line.Cells[place] with
            | _ when line.Cumulative.Count > 0 && Double.IsFinite line.Cumulative[place] -> line.Cumulative[place]
            | Observation.Increment amount -> paid + amount
            | Observation.Absent -> paid
            | _ -> nan

        let incur (place: int) (paid: float) =
            if basis = DevelopmentBasis.Incurred then paid + line.CaseReserves[place] else paid

        [|
            for i in 1 .. grid.Origins.Count do
                let places = [|
                    for j in 1..last do
                        if grid.IsObserved(i, j) then
                            grid.Place(i, j)
                |]

                if places |> Array.exists (fun place -> not line.Cells[place].IsAbsent) then
                    {
                        Origin = i
                        Amounts = Array.scan pay 0.0 places |> Array.tail |> Array.map2 incur places
                    }
        |]
