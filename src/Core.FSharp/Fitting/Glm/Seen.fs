namespace AutoBalance.Core

open System
open System.Collections.Generic

/// What the GLM sees of one line: single increments, and first cumulative amounts, which each sum several cells.
[<NoEquality; NoComparison>]
type internal Seen = {
    /// The places whose increments are known.
    Single: int array
    /// The places that are known only as part of a first cumulative amount.
    Covered: int array
    /// For each place, its increment, or NaN if the fit does not use it. A first cumulative amount is put in the last
    /// place that it covers, with 0 in the others.
    Amounts: float array
    /// The origins whose increments are all excluded. Nothing else shows their size, so the amount that each has paid
    /// to date is fitted as if it were a first cumulative amount.
    FromPaid: int array
} with

    member this.Places: int array = Array.append this.Single this.Covered

module internal Seen =

    /// The places of each observation.
    let observations (grid: Grid) (seen: Seen) : int array array =
        Array.append
            (Array.map Array.singleton seen.Single)
            (seen.Covered |> Array.groupBy grid.OriginAt |> Array.map snd)

    /// An origin's paid to date, as a first cumulative amount. It ends at the last of the fit's `developments` that the
    /// origin has reached, so any later increments are taken off.
    let private paidToDate
        (grid: Grid)
        (line: ClaimLine)
        (developments: int seq)
        (origin: int)
        : FirstCumulative option =
        let increment j = line.Amount(grid.Place(origin, j))
        let reached = developments |> Seq.filter (fun j -> grid.IsObserved(origin, j)) |> Seq.fold max 0

        let later =
            [ reached + 1 .. grid.Developments.Count ] |> List.map increment |> List.filter Double.IsFinite

        let amount = line.Paid(grid)[origin - 1] - List.sum later

        if reached > 0 && Double.IsFinite amount then
            Some { Origin = origin; Development = reached; Amount = amount }
        else
            None

    let ofLine (grid: Grid) (line: ClaimLine) : Seen =
        let known, firsts = line.Known, line.FirstCumulatives grid
        let developments = known |> Array.map grid.DevelopmentAt |> HashSet

        // If no increment is known at or before the development of the earliest first cumulative amount, the
        // developments up to there cannot be told apart. They are fitted as one, under the last of them.
        if firsts.Length > 0 then
            let first = firsts |> Array.map _.Development |> Array.min

            if developments |> Seq.forall (fun j -> j > first) then
                developments.Add first |> ignore

        let fromPaid =
            line.Excluded
            |> Seq.map grid.OriginAt
            |> Seq.except (Seq.append (Seq.map grid.OriginAt known) (firsts |> Seq.map _.Origin))
            |> Seq.choose (paidToDate grid line developments)
            |> Seq.toArray

        let amounts = Array.create grid.Size nan

        for place in known do
            amounts[place] <- line.Amount place

        let cover (first: FirstCumulative) =
            let places = [|
                for j in 1 .. first.Development do
                    if developments.Contains j && not line.Cells[grid.Place(first.Origin, j)].IsAbsent then
                        grid.Place(first.Origin, j)
            |]

            for place in places do
                amounts[place] <- if place = Array.last places then first.Amount else 0.0

            places

        let ofOneCell, ofSeveral =
            Array.append firsts fromPaid |> Array.map cover |> Array.partition (fun places -> places.Length = 1)

        {
            Single = Array.append known (Array.concat ofOneCell) |> Array.sort
            Covered = Array.concat ofSeveral
            Amounts = amounts
            FromPaid = fromPaid |> Array.map _.Origin
        }
