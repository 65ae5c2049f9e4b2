namespace AutoBalance.Core.Trends

open AutoBalance.Core

/// Which effects make up each cell's log mean. The effects of volume, pattern, speed and calendar lie end to end.
/// Each term runs from the line's first period to the last one that the given places reach.
[<Sealed>]
type internal Design(history: History, places: int array) =
    let origin = history.Origin history.Cells[0]
    let calendar = history.Cells |> Array.map history.Calendar |> Array.min
    let reach (period: int -> int) = 1 + Array.fold (fun last place -> max last (period place)) 0 places
    let origins = reach history.Origin - origin
    let sizes = [| origins; reach history.Development; origins; reach history.Calendar - calendar |]
    let starts = Array.scan (+) 0 sizes

    /// h(j): twice the share paid by the middle of a development, less 1.
    let lateness =
        History.pattern history
        |> Array.scan (+) 0.0
        |> Array.pairwise
        |> Array.map (fun (x, y) -> x + y - 1.0)

    /// The number of effects.
    member _.Size: int = starts[4]
    /// The number of effects in each term.
    member _.Sizes: int array = sizes
    /// Where each term's effects start.
    member _.Starts: int array = starts
    /// The period of each term's first effect.
    member _.Firsts: int array = [| origin; 0; origin; calendar |]
    member _.Lateness: float array = lateness

    /// The prior mean of a cell's log mean.
    member _.Centre(place: int) : float =
        history.Offsets[history.Origin place]
        + Term.centre (history.Years * float (history.Development place))

    /// A cell's effects, ascending, and the multiple of each that its log mean holds.
    member _.Row(place: int) : struct (int * float) array =
        let i, j = history.Origin place - origin, history.Development place

        [|
            struct (i, 1.0)
            struct (starts[1] + j, 1.0)
            struct (starts[2] + i, lateness[j])
            struct (starts[3] + history.Calendar place - calendar, 1.0)
        |]

/// Sparse rows of multiples of the effects: row r has the entries from Start[r] up to Start[r + 1].
[<NoEquality; NoComparison>]
type internal Rows = {
    Start: int array
    Effect: int array
    Multiple: float array
} with

    member this.Count: int = this.Start.Length - 1

    /// A row times the effects.
    member this.Times(row: int, effects: float array) : float =
        let mutable sum = 0.0

        for entry in this.Start[row] .. this.Start[row + 1] - 1 do
            sum <- sum + this.Multiple[entry] * effects[this.Effect[entry]]

        sum

    /// Adds a row times a matrix, which has one row for each effect, to a span.
    member this.AddProduct(row: int, matrix: Dense, target: System.Span<float>) : unit =
        for entry in this.Start[row] .. this.Start[row + 1] - 1 do
            Dense.addMultiple target this.Multiple[entry] (matrix.Row this.Effect[entry])

    /// A row times one column of such a matrix.
    member this.TimesColumn(row: int, matrix: Dense, column: int) : float =
        let mutable sum = 0.0

        for entry in this.Start[row] .. this.Start[row + 1] - 1 do
            sum <- sum + this.Multiple[entry] * matrix[this.Effect[entry], column]

        sum

    /// The variance of a row times effects that have this covariance.
    member this.Variance(row: int, covariance: Dense) : float =
        let mutable sum = 0.0

        for x in this.Start[row] .. this.Start[row + 1] - 1 do
            for y in this.Start[row] .. this.Start[row + 1] - 1 do
                sum <- sum + this.Multiple[x] * this.Multiple[y] * covariance[this.Effect[x], this.Effect[y]]

        sum

    /// Adds a multiple of a row's outer product to the upper triangle of a matrix.
    member this.AddSquare(row: int, weight: float, matrix: Dense) : unit =
        let effect, multiple, values, last = this.Effect, this.Multiple, matrix.Values, this.Start[row + 1] - 1

        for x in this.Start[row] .. last do
            let start, scaled = effect[x] * matrix.Stride, weight * multiple[x]

            for y in x..last do
                values[start + effect[y]] <- values[start + effect[y]] + scaled * multiple[y]

    /// Adds a multiple of a row to a column of a matrix that has one row for each effect.
    member this.AddToColumn(row: int, weight: float, matrix: Dense, column: int) : unit =
        for entry in this.Start[row] .. this.Start[row + 1] - 1 do
            let at = this.Effect[entry] * matrix.Stride + column
            matrix.Values[at] <- matrix.Values[at] + weight * this.Multiple[entry]

module internal Rows =

    /// Each row must list its effects in ascending order.
    let create (rows: struct (int * float) array array) : Rows =
        let entries = Array.concat rows

        {
            Start = rows |> Array.scan (fun start row -> start + row.Length) 0
            Effect = entries |> Array.map (fun (struct (effect, _)) -> effect)
            Multiple = entries |> Array.map (fun (struct (_, multiple)) -> multiple)
        }

    let ofPlaces (design: Design) (places: int array) : Rows = create (Array.map design.Row places)
