namespace AutoBalance.Core

open System
open System.Collections.Generic

/// Lines of business on one calendar, checked and copied: what every fit starts from.
[<Sealed>]
type Claims internal (calendar: Calendar, lines: ClaimLine array, warnings: Message list) =
    let grid = calendar.Grid

    /// The periods that the lines share.
    member _.Grid: Grid = grid
    /// Those periods in time, and the valuation.
    member _.Calendar: Calendar = calendar
    /// The lines.
    member val Lines: IReadOnlyList<ClaimLine> = Array.AsReadOnly lines
    /// What a user should know of the claims, such as how they were read. A fit records these.
    member _.Diagnostics: IReadOnlyList<Message> = warnings

    /// The `Diagnostics`, as text.
    member _.Warnings: IReadOnlyList<string> = List.map string warnings

    /// The same claims as records.
    member _.ToTriangles() : Triangles = { Grid = grid; Lines = Array.map Triangle.Of lines }

    /// The longest tail that a fit added to a line.
    member internal _.Tail: int = lines |> Array.fold (fun most line -> max most line.Tail) 0

    member internal _.HasCaseReserves: bool = lines |> Array.exists (fun line -> line.CaseReserves.Count > 0)

    member internal _.HasLargeClaims: bool = lines |> Array.exists (fun line -> not (isNull line.LargeClaims))

    member internal _.HasPriceIndex: bool = lines |> Array.exists (fun line -> line.PriceIndex.Length > 0)

    /// A value for each line.
    member internal _.Map(value: ClaimLine -> 'T) : 'T array = Array.map value lines

    /// The same calendar and warnings with other lines. They are not checked, so they must already fit the grid.
    member internal _.With(lines: ClaimLine array) : Claims = Claims(calendar, lines, warnings)

    member internal _.WithWarnings(more: Message seq) : Claims =
        Claims(calendar, lines, List.distinct (warnings @ List.ofSeq more))

/// Makes claims.
[<RequireQualifiedAccess>]
module Claims =

    let private fitsGrid (grid: Grid) (line: ClaimLine) : bool =
        line.Cells.Count = grid.Size
        && line.Cells
           |> Seq.indexed
           |> Seq.forall (fun (place, cell) ->
               cell.IsAbsent || cell.IsFuture = (grid.CalendarAt place > grid.Valuation))

    let private problems (grid: Grid) (line: ClaimLine) : Message list =
        let isOneFor count (values: IReadOnlyList<float>) = values.Count = 0 || values.Count = count
        let size = line.Places _.IsIncrement |> Array.sumBy (line.Amount >> abs)
        let balances = [ line.Cumulative; line.CaseReserves ]

        [
            if not (fitsGrid grid line && List.forall (isOneFor grid.Size) balances) then
                Say.error
                    "wrong-length"
                    $"'{line.Name}' does not fit the grid. Give one observation for each origin and development, row \
                    by row, with future cells after the valuation and no others."

            if not (Double.IsFinite size) || Seq.exists Double.IsInfinity (Seq.concat balances) then
                Say.error
                    "overflow"
                    $"'{line.Name}' cannot be fitted: its amounts are outside the range of a double. State them in a \
                    larger unit."

            if not (isOneFor grid.Origins.Count line.Exposure) || Seq.exists Double.IsInfinity line.Exposure then
                Say.error
                    "bad-exposure"
                    $"'{line.Name}' needs one finite exposure for each origin, or NaN where it is unknown."
        ]
        |> List.map (Say.about line.Name)

    /// Checks lines against their calendar's grid.
    let internal onCalendar (calendar: Calendar) (lines: ClaimLine seq) : Result<Claims, Message list> =
        let lines = Seq.toArray lines

        match List.collect (problems calendar.Grid) (List.ofArray lines) with
        | [] when lines.Length = 0 -> Error [ Say.error "no-claims" $"There is no triangle to fit." ]
        | [] -> Ok(Claims(calendar, lines, []))
        | errors -> Error errors

    /// Checks lines against a grid, whose labels give their calendar.
    let internal validate (grid: Grid) (lines: ClaimLine seq) : Result<Claims, Message list> =
        let copy = {
            grid with
                Origins = Array.AsReadOnly(Seq.toArray grid.Origins)
                Developments = Array.AsReadOnly(Seq.toArray grid.Developments)
        }

        if grid.Size > 0 && grid.DevelopmentsPerOrigin >= 1 then
            onCalendar (Calendar.Of copy) lines
        else
            Error [
                Say.error "bad-grid" $"A grid needs an origin, a development, and 1 or more developments to an origin."
            ]

    /// Checks lines against their grid. It returns every problem that it finds.
    let create (grid: Grid) (lines: ClaimLine seq) : Result<Claims, Problem list> = Problem.view (validate grid lines)

    /// Checks triangles, as `create` does.
    let ofTriangles (triangles: Triangles) : Result<Claims, Problem list> =
        create triangles.Grid (triangles.Lines |> Seq.map _.ToLine())

    /// Marks these places of the chosen lines as excluded, so that a fit ignores them. `None` if none of them is a past
    /// cell of a chosen line.
    let internal exclude (isChosen: Predicate<ClaimLine>) (places: int seq) (claims: Claims) : Claims option =
        let places = Set places

        let named (line: ClaimLine) =
            places
            |> Set.filter (fun place ->
                isChosen.Invoke line && (line.Cells[place].IsIncrement || line.Cells[place].IsMissing))

        if claims.Lines |> Seq.forall (named >> Set.isEmpty) then
            None
        else
            Some(claims.With(claims.Map(fun line -> line.WithExcluded(line.Excluded + named line))))

    /// Adds `count` developments to the grid, and `tails[n]` after the last of line n. A line's new cell is `Missing`
    /// if it lies in the past, and otherwise `Future`.
    let internal widened (count: int) (tails: int array) (claims: Claims) : Claims =
        let short, calendar = claims.Grid, claims.Calendar.WithTail count
        let grid = calendar.Grid

        let extend (tail: int) (line: ClaimLine) =
            let last = line.LastDevelopment short
            let origins = line.Places(fun cell -> not cell.IsAbsent) |> Array.map short.OriginAt |> HashSet

            let cell i j =
                if j <= last then line.Cells[short.Place(i, j)]
                elif j > last + tail || not (origins.Contains i) then Observation.Absent
                elif grid.IsObserved(i, j) then Observation.Missing
                else Observation.Future

            let padded (values: IReadOnlyList<float>) =
                if values.Count = 0 then
                    [||]
                else
                    grid.Tabulate(fun i j -> if j <= last then values[short.Place(i, j)] else nan)

            let moved place = grid.Place(short.OriginAt place, short.DevelopmentAt place)

            line
                .WithCells(grid.Tabulate cell)
                .WithCumulative(padded line.Cumulative)
                .WithCaseReserves(padded line.CaseReserves)
                .WithExcluded(Set.map moved line.Excluded)
                .WithTail(line.Tail + tail)

        Claims(calendar, Array.map2 extend tails (Seq.toArray claims.Lines), List.ofSeq claims.Diagnostics)

    /// Adds `tails[n]` developments after the last of line n, and widens the grid to hold them.
    let internal withTails (tails: int array) (claims: Claims) : Claims = widened (Array.max tails) tails claims

    /// Warns of the cells of a tail that lie in the past, since nothing is known of them.
    let internal tailWarnings (claims: Claims) : Message list = [
        let grid = claims.Grid

        for line in claims.Lines do
            let body = line.LastDevelopment grid - line.Tail
            let past = line.Places _.IsMissing |> Array.filter (fun place -> grid.DevelopmentAt place > body)

            if past.Length > 0 then
                let cells = past |> Seq.map (fun place -> grid.Describe(grid.CellAt(line.Name, place)))

                Say.warning
                    "tail-already-begun"
                    $"The oldest origins were already in their tail at the valuation. What they paid there is \
                    unknown, and is neither in the reserve nor in the amounts paid: {Words.some past.Length cells}."
                |> Say.about line.Name
    ]
