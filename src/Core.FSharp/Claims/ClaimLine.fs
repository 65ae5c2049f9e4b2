namespace AutoBalance.Core

open System
open System.Collections.Generic

/// What is known of one cell of a triangle. Zero, missing and future are three different things.
[<Struct; RequireQualifiedAccess>]
type Observation =
    /// The line has no such cell: it began later, or runs off sooner.
    | Absent
    /// The cell lies in the past, but its increment is unknown.
    | Missing
    /// The cell lies after the valuation.
    | Future
    /// The incremental amount, which may be zero or negative.
    | Increment of amount: float

/// The first known cumulative amount of an origin whose earlier increments are missing. A fit takes it as one
/// observation of the sum of the origin's cells, up to and including this development.
[<Struct>]
type internal FirstCumulative = { Origin: int; Development: int; Amount: float }

/// What a line's exposure covers, where its last origin's period has not ended.
type internal ExposureCover =
    /// The whole of each origin's period.
    | WholePeriod = 0
    /// What has been earned up to the valuation.
    | ToDate = 1
    /// Nothing says which, and the file's exposure grows from one valuation to the next, as earned premium does.
    | Unstated = 2

/// All that a `ClaimLine` holds, as a record so that it can be copied with one change.
[<NoEquality; NoComparison>]
type internal LineData = {
    Name: string
    Cells: Observation array
    Cumulative: float array
    CaseReserves: float array
    Exposure: float array
    ExposureCover: ExposureCover
    PriceIndex: float array
    AreIncurred: bool
    LargeClaims: LargeClaims | null
    Excluded: Set<int>
    Tail: int
}

/// One line's claims. A *place* is a cell's position in the grid, counted from 0, origin by origin. `Cells`,
/// `Cumulative` and `CaseReserves` have a value for each place.
[<Sealed>]
type ClaimLine private (data: LineData) =
    let name, cells, cumulative, caseReserves = data.Name, data.Cells, data.Cumulative, data.CaseReserves
    let exposure, excluded, tail = data.Exposure, data.Excluded, data.Tail

    /// A line of which only the increments are known.
    new(name: string, cells: Observation seq) =
        ClaimLine {
            Name = name
            Cells = Seq.toArray cells
            Cumulative = [||]
            CaseReserves = [||]
            Exposure = [||]
            ExposureCover = ExposureCover.WholePeriod
            PriceIndex = [||]
            AreIncurred = false
            LargeClaims = null
            Excluded = Set.empty
            Tail = 0
        }

    /// The line's name.
    member _.Name: string = name
    /// What was paid in each cell.
    member val Cells: IReadOnlyList<Observation> = Array.AsReadOnly cells
    /// What had been paid by the end of each cell, and NaN where that is unknown. Empty if none was given.
    member val Cumulative: IReadOnlyList<float> = Array.AsReadOnly cumulative
    /// Incurred less paid at the end of each cell, and NaN where that is unknown. Empty if none was given.
    member val CaseReserves: IReadOnlyList<float> = Array.AsReadOnly caseReserves
    /// Each origin's premium or other exposure, and NaN where it is unknown. Empty if none was given.
    member val Exposure: IReadOnlyList<float> = Array.AsReadOnly exposure
    /// The length of its tail: how many developments a fit added after the last that the data have.
    member _.Tail: int = tail

    /// The line under another name.
    member _.WithName(name: string) : ClaimLine = ClaimLine { data with Name = name }

    /// The line with other increments, and all else as it was.
    member _.WithCells(cells: Observation seq) : ClaimLine = ClaimLine { data with Cells = Seq.toArray cells }

    /// The line with its cumulative amounts. Where an origin's early increments are missing, a fit takes its first
    /// known cumulative amount as an observation of their sum.
    member _.WithCumulative(cumulative: float seq) : ClaimLine =
        ClaimLine { data with Cumulative = Seq.toArray cumulative }

    /// The line with its case reserves, which the trends model fits beside the payments.
    member _.WithCaseReserves(caseReserves: float seq) : ClaimLine =
        ClaimLine { data with CaseReserves = Seq.toArray caseReserves }

    /// The line with an exposure for each origin, from which a trends fit takes its volume.
    member _.WithExposure(exposure: float seq) : ClaimLine = ClaimLine { data with Exposure = Seq.toArray exposure }

    member internal _.ExposureCover: ExposureCover = data.ExposureCover

    member internal _.WithExposureCover(cover: ExposureCover) : ClaimLine =
        ClaimLine { data with ExposureCover = cover }

    /// The level of prices in each calendar period from the first, with 1 at the valuation. Empty if none was given.
    member internal _.PriceIndex: float array = data.PriceIndex

    member internal _.WithPriceIndex(index: float array) : ClaimLine = ClaimLine { data with PriceIndex = index }

    /// The level of prices in a calendar period, counted from 1: level after the index ends, and 1 without one.
    member internal _.Price(calendar: int) : float =
        if data.PriceIndex.Length = 0 then 1.0 else data.PriceIndex[min calendar data.PriceIndex.Length - 1]

    /// Whether the cells hold incurred amounts, which the user chose to read in place of payments.
    member internal _.AreIncurred: bool = data.AreIncurred

    member internal _.AsIncurred() : ClaimLine = ClaimLine { data with AreIncurred = true }

    /// The known large claims that have been taken out of all its amounts: see `WholeClaims`.
    member internal _.LargeClaims: LargeClaims | null = data.LargeClaims

    member internal _.WithLargeClaims(large: LargeClaims | null) : ClaimLine =
        ClaimLine { data with LargeClaims = large }

    /// The past places that a fit ignores.
    member internal _.Excluded: Set<int> = excluded

    member internal _.WithExcluded(excluded: Set<int>) : ClaimLine = ClaimLine { data with Excluded = excluded }

    member internal _.WithTail(tail: int) : ClaimLine = ClaimLine { data with Tail = tail }

    /// The places of the cells of one kind.
    member internal _.Places(wanted: Observation -> bool) : int array =
        [| 0 .. cells.Length - 1 |] |> Array.filter (fun place -> wanted cells[place])

    /// The places of the increments that a fit sees.
    member internal this.Known: int array =
        this.Places _.IsIncrement |> Array.filter (excluded.Contains >> not)

    /// A place's increment, excluded or not; NaN if it has none.
    member internal _.Amount(place: int) : float =
        match cells[place] with
        | Observation.Increment amount -> amount
        | _ -> nan

    /// A past place's case reserve, with a negative one taken as none; NaN if it is unknown.
    member internal _.CaseReserve(place: int) : float =
        if caseReserves.Length = 0 || cells[place].IsFuture || cells[place].IsAbsent then
            nan
        else
            Math.Max(caseReserves[place], 0.0)

    /// The line's last development, counted from 1, including any tail.
    member internal _.LastDevelopment(grid: Grid) : int =
        let isIn j =
            Seq.exists (fun i -> not cells[grid.Place(i, j)].IsAbsent) (seq { 1 .. grid.Origins.Count })

        seq { grid.Developments.Count .. -1 .. 1 } |> Seq.tryFind isIn |> Option.defaultValue 0

    /// For each origin, the places of its past cells before the tail.
    member internal this.Past(grid: Grid) : int array array =
        let last = this.LastDevelopment grid - tail

        Array.init grid.Origins.Count (fun i ->
            Array.init last (fun j -> grid.Place(i + 1, j + 1))
            |> Array.filter (fun place -> cells[place].IsIncrement || cells[place].IsMissing))

    member private _.CumulativeAt(place: int) : float = if cumulative.Length = 0 then nan else cumulative[place]

    /// The first cumulative amount of each origin whose first increments are missing. One whose sum would include an
    /// excluded cell is left out.
    member internal this.FirstCumulatives(grid: Grid) : FirstCumulative array =
        this.Past grid
        |> Array.choose (fun row ->
            row
            |> Array.indexed
            |> Array.takeWhile (fun (j, place) ->
                grid.DevelopmentAt place = j + 1 && cells[place].IsMissing && not (excluded.Contains place))
            |> Array.tryFind (snd >> this.CumulativeAt >> Double.IsFinite)
            |> Option.map (fun (j, place) -> {
                Origin = grid.OriginAt place
                Development = j + 1
                Amount = cumulative[place]
            }))

    /// For each origin, what it has paid to date, with the excluded cells; NaN where that is unknown.
    member internal this.Paid(grid: Grid) : float array =
        let pay (paid: float) (place: int) =
            if cells[place].IsIncrement && Double.IsFinite paid then
                paid + this.Amount place
            else
                this.CumulativeAt place

        this.Past grid |> Array.map (Array.fold pay 0.0)

    /// For each origin, its case reserves at its latest cell; NaN where they are unknown.
    member internal this.Outstanding(grid: Grid) : float array =
        this.Past grid
        |> Array.map (Array.tryLast >> Option.map this.CaseReserve >> Option.defaultValue 0.0)
