namespace AutoBalance.Core

open System

/// Puts claims into a fitted model's record, and takes them out again.
module internal Observed =

    let private ofLine (grid: Grid) (line: ClaimLine) : ObservedLine =
        let toLastKnown (row: Nullable<float> array) =
            row[.. row |> Array.tryFindIndexBack _.HasValue |> Option.defaultValue -1]

        let increment place =
            if line.Cells[place].IsIncrement then Nullable(line.Amount place) else Nullable()

        {
            Name = line.Name
            Increments =
                Array.init grid.Size increment |> Array.chunkBySize grid.Developments.Count |> Array.map toLastKnown
            Openings = line.FirstCumulatives grid |> Array.map (fun x -> { Opening.Origin = x.Origin; Development = x.Development; Amount = x.Amount })
            Excluded = [| for place in line.Excluded -> grid.CellAt(line.Name, place) |]
            Paid = line.Paid grid
            Exposure = Seq.toArray line.Exposure
        }

    let data (claims: Claims) : FitData = {
        Observed = claims.Map(ofLine claims.Grid)
        Tail = claims.Tail
        Trends = None
    }

    /// The model may have been edited since its fit, so whatever no longer lies in its past is dropped.
    let private toLine (model: Model) (array: int) (observed: ObservedLine) : ClaimLine =
        let grid, cells = model.Grid, model.Layout.CellsByPlace array

        let isPast (i: int) (j: int) =
            1 <= i && i <= grid.Origins.Count && 1 <= j && j <= grid.Developments.Count && grid.IsObserved(i, j)

        let observation i j =
            match observed.Increments |> Array.tryItem (i - 1) |> Option.bind (Array.tryItem (j - 1)) with
            | Some amount when amount.HasValue && isPast i j -> Observation.Increment amount.Value
            | _ when cells[grid.Place(i, j)] < 0 -> Observation.Absent
            | _ -> if isPast i j then Observation.Missing else Observation.Future

        let byOrigin (values: float array) =
            Array.init grid.Origins.Count (fun i -> Array.tryItem i values |> Option.defaultValue nan)

        let isValuedEarlier i (row: Nullable<float> array) = row.Length > 0 && not (isPast (i + 1) row.Length)
        let isPaidKnown = not (observed.Increments |> Array.mapi isValuedEarlier |> Array.contains true)

        let line = ClaimLine(observed.Name, grid.Tabulate observation).WithTail(model.FitData.Value.Tail)
        let cumulative = Array.create grid.Size nan

        for row, paid in Array.zip (line.Past grid) (byOrigin (if isPaidKnown then observed.Paid else [||])) do
            if row.Length > 0 then
                cumulative[Array.last row] <- paid

        for first in observed.Openings |> Array.filter (fun first -> isPast first.Origin first.Development) do
            cumulative[grid.Place(first.Origin, first.Development)] <- first.Amount

        line
            .WithCumulative(cumulative)
            .WithExposure(if observed.Exposure.Length = 0 then [||] else byOrigin observed.Exposure)
            .WithExcluded(
                set [
                    for cell in observed.Excluded do
                        if isPast cell.Origin cell.Development then
                            grid.Place(cell.Origin, cell.Development)
                ]
            )

    /// The claims that a model was fitted to, on its grid and in the order of its arrays. `None` if it did not keep
    /// those of every array.
    let claims (model: Model) : Claims option =
        model.FitData
        |> Option.bind (fun data ->
            let lines =
                Seq.toArray model.ArrayNames
                |> Array.mapi (fun n name ->
                    data.Observed |> Array.tryFind (fun line -> line.Name = name) |> Option.map (toLine model n))

            if Array.forall Option.isSome lines then
                Some(Claims(model.Grid, Array.choose id lines, []))
            else
                None)
