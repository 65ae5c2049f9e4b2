namespace AutoBalance.Core.Trends

open AutoBalance.Core

/// Sparse rows of multiples of the effects: row r has the entries from Start[r] up to Start[r + 1].
[<NoEquality; NoComparison>]
type internal Rows = {
    Start: int array
    Effect: int array
    Multiple: float array
} with

    member this.Count: int = this.Start.Length - 1

    member this.Row(row: int) : struct (int * float) array = [|
        for entry in this.Start[row] .. this.Start[row + 1] - 1 -> struct (this.Effect[entry], this.Multiple[entry])
    |]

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

    /// The row that is a weighted sum of others.
    let combine (terms: (float * struct (int * float) array) seq) : struct (int * float) array =
        [|
            for weight, row in terms do
                for struct (effect, multiple) in row -> effect, weight * multiple
        |]
        |> Array.groupBy fst
        |> Array.sortBy fst
        |> Array.map (fun (effect, parts) -> struct (effect, Array.sumBy snd parts))
