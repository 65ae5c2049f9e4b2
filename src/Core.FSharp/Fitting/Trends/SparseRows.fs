// The sparse design matrix of the trends model. Each row is a linear combination of the effects, such as one cell's log
// mean, and involves only a few of them.
namespace AutoBalance.Core.Trends

open AutoBalance.Core

/// A matrix in compressed sparse row (CSR) form, with a column for each effect.
[<NoEquality; NoComparison>]
type internal SparseRows = {
    /// A row's entries run from Start[row] to Start[row + 1] − 1.
    Start: int array
    /// For each entry, its column.
    Effect: int array
    /// For each entry, its value.
    Coefficient: float array
} with

    member this.Count: int = this.Start.Length - 1

    /// A row's entries, as pairs of an effect and its coefficient.
    member this.Row(row: int) : struct (int * float) array = [|
        for entry in this.Start[row] .. this.Start[row + 1] - 1 -> struct (this.Effect[entry], this.Coefficient[entry])
    |]

    /// The dot product of a row and a vector of effects.
    member this.Times(row: int, effects: float array) : float =
        let mutable sum = 0.0

        for entry in this.Start[row] .. this.Start[row + 1] - 1 do
            sum <- sum + this.Coefficient[entry] * effects[this.Effect[entry]]

        sum

    /// target += row × matrix, where the matrix has one row for each effect.
    member this.AddProduct(row: int, matrix: Dense, target: System.Span<float>) : unit =
        for entry in this.Start[row] .. this.Start[row + 1] - 1 do
            Dense.addMultiple target this.Coefficient[entry] (matrix.Row this.Effect[entry])

    /// The dot product of a row and one column of such a matrix.
    member this.TimesColumn(row: int, matrix: Dense, column: int) : float =
        let mutable sum = 0.0

        for entry in this.Start[row] .. this.Start[row + 1] - 1 do
            sum <- sum + this.Coefficient[entry] * matrix[this.Effect[entry], column]

        sum

    /// row × covariance × row': the variance of the row's combination of effects that have this covariance.
    member this.Variance(row: int, covariance: Dense) : float =
        let mutable sum = 0.0

        for first in this.Start[row] .. this.Start[row + 1] - 1 do
            for second in this.Start[row] .. this.Start[row + 1] - 1 do
                sum <-
                    sum
                    + this.Coefficient[first]
                      * this.Coefficient[second]
                      * covariance[this.Effect[first], this.Effect[second]]

        sum

    /// matrix += weight × row' × (row, response), in the upper triangle and the last column. This is one observation's
    /// part of the normal equations.
    member this.AddSquare(row: int, weight: float, response: float, matrix: Dense) : unit =
        let count = this.Start[row + 1] - this.Start[row]
        let effects = System.ReadOnlySpan(this.Effect, this.Start[row], count)
        let coefficients = System.ReadOnlySpan(this.Coefficient, this.Start[row], count)

        for first in 0 .. effects.Length - 1 do
            let target = matrix.Row effects[first]
            let scaled = weight * coefficients[first]
            target[target.Length - 1] <- target[target.Length - 1] + scaled * response

            for second in first .. effects.Length - 1 do
                let sum = &target[effects[second]]
                sum <- sum + scaled * coefficients[second]

    /// Adds weight × row' to one column of a matrix that has one row for each effect.
    member this.AddToColumn(row: int, weight: float, matrix: Dense, column: int) : unit =
        for entry in this.Start[row] .. this.Start[row + 1] - 1 do
            let at = this.Effect[entry] * matrix.Stride + column
            matrix.Values[at] <- matrix.Values[at] + weight * this.Coefficient[entry]

module internal SparseRows =

    /// Each row must list its effects in ascending order.
    let create (rows: struct (int * float) array array) : SparseRows =
        let entries = Array.concat rows

        {
            Start = rows |> Array.scan (fun start row -> start + row.Length) 0
            Effect = entries |> Array.map (fun (struct (effect, _)) -> effect)
            Coefficient = entries |> Array.map (fun (struct (_, coefficient)) -> coefficient)
        }

    /// A weighted sum of rows, with its effects in ascending order.
    let combine (terms: (float * struct (int * float) array) seq) : struct (int * float) array =
        [|
            for weight, row in terms do
                for struct (effect, coefficient) in row -> effect, weight * coefficient
        |]
        |> Array.groupBy fst
        |> Array.sortBy fst
        |> Array.map (fun (effect, parts) -> struct (effect, Array.sumBy snd parts))
