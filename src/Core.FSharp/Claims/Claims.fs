namespace AutoBalance.Core

open System
open System.Collections.Generic

/// One line's checked claims. Nobody changes its arrays.
[<NoEquality; NoComparison>]
type internal ClaimLine = {
    Name: string
    /// One for each place of the grid.
    Cells: Observation array
    Openings: Opening array
    /// The past places that a fit ignores.
    Excluded: Set<int>
    /// For each origin, what it has paid to date, with the excluded cells; NaN where that is unknown.
    Paid: float array
    /// Empty, or each origin's exposure; NaN where that is unknown.
    Exposure: float array
} with

    /// The places of the cells of one kind.
    member this.Places(wanted: Observation -> bool) : int array =
        [| 0 .. this.Cells.Length - 1 |] |> Array.filter (fun place -> wanted this.Cells[place])

    /// The places of the increments that a fit sees.
    member this.Known: int array = this.Places _.IsIncrement |> Array.filter (this.Excluded.Contains >> not)

    /// A place's increment, excluded or not; NaN if it has none.
    member this.Amount(place: int) : float =
        match this.Cells[place] with
        | Observation.Increment amount -> amount
        | _ -> nan

/// Triangles that have been checked and copied: what every fit starts from.
[<NoEquality; NoComparison>]
type internal Claims = {
    Grid: Grid
    Lines: ClaimLine array
    /// How many developments have been added to each line, with nothing known of them.
    Tail: int
    /// What a user should know of the claims, for the fit's record.
    Warnings: string list
}

module internal Claims =

    let private fitsGrid (grid: Grid) (line: Triangle) : bool =
        line.Cells.Count = grid.Size
        && line.Cells
           |> Seq.indexed
           |> Seq.forall (fun (place, cell) ->
               cell.IsAbsent || cell.IsFuture = (grid.CalendarAt place > grid.Valuation))

    let private problems (grid: Grid) (line: Triangle) : string list = [
        let isOneFor count (values: IReadOnlyList<float>) = values.Count = 0 || values.Count = count

        let size =
            line.Cells
            |> Seq.sumBy (function
                | Observation.Increment amount -> abs amount
                | _ -> 0.0)

        if not (fitsGrid grid line && isOneFor grid.Size line.Cumulative) then
            $"'{line.Name}' does not fit the grid. Give one observation for each origin and development, row by row, "
            + "with future cells after the valuation and no others."

        if not (Double.IsFinite size) || Seq.exists Double.IsInfinity line.Cumulative then
            $"'{line.Name}' cannot be fitted: its amounts are outside the range of a double. "
            + "State them in a larger unit."

        if not (isOneFor grid.Origins.Count line.Exposure) || Seq.exists Double.IsInfinity line.Exposure then
            $"'{line.Name}' needs one finite exposure for each origin, or NaN where it is unknown."
    ]

    let private ofTriangle (grid: Grid) (line: Triangle) : ClaimLine =
        let cells, known = Seq.toArray line.Cells, line.Cumulative
        let cumulative place = if known.Count = 0 then nan else known[place]

        let rows =
            Array.init grid.Origins.Count (fun i -> [| grid.Place(i + 1, 1) .. grid.Place(i + 2, 1) - 1 |])

        let opening (row: int array) =
            row
            |> Array.takeWhile (fun place -> cells[place].IsMissing)
            |> Array.tryFind (cumulative >> Double.IsFinite)
            |> Option.map (fun place -> {
                Origin = grid.OriginAt place
                Development = grid.DevelopmentAt place
                Amount = cumulative place
            })

        let pay (paid: float) (place: int) =
            match cells[place] with
            | Observation.Increment amount when Double.IsFinite paid -> paid + amount
            | Observation.Increment _
            | Observation.Missing -> cumulative place
            | _ -> paid

        {
            Name = line.Name
            Cells = cells
            Openings = Array.choose opening rows
            Excluded = Set.empty
            Paid = rows |> Array.map (Array.fold pay 0.0)
            Exposure = Seq.toArray line.Exposure
        }

    /// Checks the triangles, and copies them so that their owner cannot change them under a fit.
    let create (warnings: string seq) (triangles: Triangles) : Result<Claims, string list> =
        let grid = {
            triangles.Grid with
                Origins = Seq.toArray triangles.Grid.Origins
                Developments = Seq.toArray triangles.Grid.Developments
        }

        match List.ofSeq triangles.Lines with
        | [] -> Error [ "There is no triangle to fit." ]
        | _ when grid.Size <= 0 || grid.DevelopmentsPerOrigin < 1 ->
            Error [ "A grid needs an origin, a development, and 1 or more developments to an origin." ]
        | lines ->
            match List.collect (problems grid) lines with
            | [] ->
                Ok {
                    Grid = grid
                    Lines = [| for line in lines -> ofTriangle grid line |]
                    Tail = 0
                    Warnings = List.ofSeq warnings
                }
            | messages -> Error messages

    /// Has a fit ignore these places of every line, and any opening that holds one. `None` if it saw none of them.
    let exclude (places: int seq) (claims: Claims) : Claims option =
        let grid, places = claims.Grid, Set places

        let isKept (opening: Opening) =
            Seq.init opening.Development (fun j -> grid.Place(opening.Origin, j + 1))
            |> Seq.forall (places.Contains >> not)

        let without (line: ClaimLine) = {
            line with
                Openings = Array.filter isKept line.Openings
                Excluded =
                    line.Excluded
                    + (places |> Set.filter (fun place -> line.Cells[place].IsIncrement || line.Cells[place].IsMissing))
        }

        let lines = Array.map without claims.Lines

        let isNamed (line: ClaimLine) = places |> Set.exists line.Excluded.Contains

        if Array.exists isNamed lines then Some { claims with Lines = lines } else None

    /// Runs each line on past its own last development, by one development for each of these labels.
    let withTail (labels: string array) (claims: Claims) : Claims =
        let short = claims.Grid

        let grid = {
            short with
                Developments = Array.append (Seq.toArray short.Developments) labels
        }

        let extend (line: ClaimLine) =
            let present = line.Places(fun cell -> not cell.IsAbsent)
            let last = present |> Array.fold (fun last place -> max last (short.DevelopmentAt place)) 0
            let origins = present |> Array.map short.OriginAt |> HashSet

            let cell i j =
                if j <= last then line.Cells[short.Place(i, j)]
                elif j > last + labels.Length || not (origins.Contains i) then Observation.Absent
                elif grid.IsObserved(i, j) then Observation.Missing
                else Observation.Future

            let moved place = grid.Place(short.OriginAt place, short.DevelopmentAt place)
            let extended = { line with Cells = grid.Tabulate cell; Excluded = Set.map moved line.Excluded }
            let past = extended.Places _.IsMissing |> Array.filter (fun place -> grid.DevelopmentAt place > last)

            extended,
            [
                if past.Length > 0 then
                    let cells = past |> Seq.map (fun place -> grid.Describe(grid.CellAt(line.Name, place)))

                    "The oldest origins were already in their tail at the valuation. What they paid there is unknown, "
                    + $"and is neither in the reserve nor in the amounts paid: {Problem.some past.Length cells}."
            ]

        let lines, warnings = claims.Lines |> Array.map extend |> Array.unzip

        {
            Grid = grid
            Lines = lines
            Tail = claims.Tail + labels.Length
            Warnings = claims.Warnings @ List.concat warnings
        }
