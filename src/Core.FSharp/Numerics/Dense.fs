// Dense linear algebra for the inner loops of fitting and simulation. A "vector" here is a SIMD vector of four doubles.
namespace AutoBalance.Core

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics

/// A matrix held row by row. Each row is padded with zeros to a multiple of 4, so that it is a whole number of vectors.
[<Sealed>]
type internal Dense(rows: int, columns: int) =
    let stride = (columns + 3) &&& ~~~3
    let values: float array = Array.zeroCreate (rows * stride)

    member _.Rows: int = rows
    member _.Columns: int = columns
    /// The length of a padded row.
    member _.Stride: int = stride
    member _.Values: float array = values

    member _.Item
        with get (row: int, column: int): float = values[row * stride + column]
        and set (row: int, column: int) (value: float) = values[row * stride + column] <- value

    member _.Row(row: int) : Span<float> = Span(values, row * stride, columns)

/// The logarithm of a long product. Logarithms are slow, so one is taken only when the product nears overflow or
/// underflow.
[<Struct>]
type internal LogProduct(logs: float, product: float) =
    static member One: LogProduct = LogProduct(0.0, 1.0)
    member _.Log: float = logs + log product

    member _.Times(factor: float) : LogProduct =
        let next = product * factor
        if next > 1e-100 && next < 1e100 then LogProduct(logs, next) else LogProduct(logs + log next, 1.0)

/// Cholesky factors and triangular solves, in place. A fit makes thousands of small ones, for which Math.NET's managed
/// provider allocates and starts threads. A multiplication is fused with an addition only where the code says so, and
/// so all hardware rounds alike.
///
/// Throughout, A is symmetric and positive definite, U is its upper Cholesky factor, with U'U = A, and ' is a
/// transpose.
module internal Dense =

    let init (rows: int) (columns: int) (value: int -> int -> float) : Dense =
        let matrix = Dense(rows, columns)

        for row in 0 .. rows - 1 do
            for column in 0 .. columns - 1 do
                matrix[row, column] <- value row column

        matrix

    let dot (left: float array) (right: float array) : float = Array.fold2 (fun sum x y -> sum + x * y) 0.0 left right

    let squaredNorm (values: float array) : float = dot values values

    /// The same memory, seen as vectors. The span's length must be a multiple of 4.
    let inline vectors (values: Span<float>) : Span<Vector256<float>> =
        if values.Length % 4 <> 0 then
            invalidArg (nameof values) "The length is not a multiple of 4."

        MemoryMarshal.Cast<float, Vector256<float>> values

    let inline private load (values: float array) (at: int) : Vector256<float> =
        Vector256.LoadUnsafe(&MemoryMarshal.GetArrayDataReference values, unativeint at)

    let inline private store (vector: Vector256<float>) (values: float array) (at: int) : unit =
        vector.StoreUnsafe(&MemoryMarshal.GetArrayDataReference values, unativeint at)

    /// The row operation from which the factorisation, the solves and the inverse are all built:
    ///
    ///     row ← (row − Σ weight(k) × row k) × scale,   for first ≤ k < last,   weight(k) = weights[start + k × step]
    ///
    /// It changes the columns from `left` up to but not including `right`, widened at both ends to whole vectors.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    let private eliminate
        (matrix: Dense)
        (row: int)
        (struct (left: int, right: int))
        (struct (first: int, last: int))
        (struct (weights: float array, start: int, step: int))
        (scale: float)
        : unit =
        if row >= matrix.Rows || last > matrix.Rows || right > matrix.Stride then
            invalidArg (nameof matrix) "The matrices do not conform."

        let values, stride, scales = matrix.Values, matrix.Stride, Vector256.Create scale
        let mutable column = left &&& ~~~3

        // Four vectors at a time, so that each weight is loaded once for all four. The next loop takes the rest.
        while column + 12 < right do
            let at = row * stride + column
            let mutable a = load values at
            let mutable b = load values (at + 4)
            let mutable c = load values (at + 8)
            let mutable d = load values (at + 12)

            for k in first .. last - 1 do
                let weight, from = Vector256.Create weights[start + k * step], k * stride + column
                a <- a - weight * load values from
                b <- b - weight * load values (from + 4)
                c <- c - weight * load values (from + 8)
                d <- d - weight * load values (from + 12)

            store (a * scales) values at
            store (b * scales) values (at + 4)
            store (c * scales) values (at + 8)
            store (d * scales) values (at + 12)
            column <- column + 16

        while column < right do
            let mutable a = load values (row * stride + column)

            for k in first .. last - 1 do
                a <- a - Vector256.Create weights[start + k * step] * load values (k * stride + column)

            store (a * scales) values (row * stride + column)
            column <- column + 4

    /// `eliminate` for four rows from `row` on, with no scale. Each row's weights start `next` after the last row's. It
    /// reads the other rows once for all four, and so is about three times as fast.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    let private eliminateFour
        (matrix: Dense)
        (row: int)
        (left: int)
        (struct (first: int, last: int))
        (struct (weights: float array, start: int, step: int, next: int))
        : unit =
        if
            row + 3 >= matrix.Rows
            || last > matrix.Rows
            || start + (last - 1) * step + 3 * next >= weights.Length
        then
            invalidArg (nameof matrix) "The matrices do not conform."

        let values, stride = matrix.Values, matrix.Stride

        let inline weight at =
            Vector256.Create(Unsafe.Add(&MemoryMarshal.GetArrayDataReference weights, (at: int)))

        let mutable column = left &&& ~~~3

        while column < stride do
            // Two vectors of each row at a time. If only one is left, it is simply worked out twice.
            let at, beside = row * stride + column, (if column + 4 < stride then 4 else 0)
            let mutable a = load values at
            let mutable a2 = load values (at + beside)
            let mutable b = load values (at + stride)
            let mutable b2 = load values (at + stride + beside)
            let mutable c = load values (at + 2 * stride)
            let mutable c2 = load values (at + 2 * stride + beside)
            let mutable d = load values (at + 3 * stride)
            let mutable d2 = load values (at + 3 * stride + beside)

            for k in first .. last - 1 do
                let own, x, x2 =
                    start + k * step, -load values (k * stride + column), -load values (k * stride + column + beside)

                let ofA = weight own
                a <- Vector256.FusedMultiplyAdd(ofA, x, a)
                a2 <- Vector256.FusedMultiplyAdd(ofA, x2, a2)
                let ofB = weight (own + next)
                b <- Vector256.FusedMultiplyAdd(ofB, x, b)
                b2 <- Vector256.FusedMultiplyAdd(ofB, x2, b2)
                let ofC = weight (own + 2 * next)
                c <- Vector256.FusedMultiplyAdd(ofC, x, c)
                c2 <- Vector256.FusedMultiplyAdd(ofC, x2, c2)
                let ofD = weight (own + 3 * next)
                d <- Vector256.FusedMultiplyAdd(ofD, x, d)
                d2 <- Vector256.FusedMultiplyAdd(ofD, x2, d2)

            store a values at
            store a2 values (at + beside)
            store b values (at + stride)
            store b2 values (at + stride + beside)
            store c values (at + 2 * stride)
            store c2 values (at + 2 * stride + beside)
            store d values (at + 3 * stride)
            store d2 values (at + 3 * stride + beside)
            column <- column + 8

    /// target += factor × terms, which BLAS calls axpy.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    let addMultiple (target: Span<float>) (factor: float) (terms: Span<float>) : unit =
        let factors = Vector256.Create factor
        let totals = MemoryMarshal.Cast<float, Vector256<float>> target
        let vectors = MemoryMarshal.Cast<float, Vector256<float>> terms

        for k in 0 .. totals.Length - 1 do
            totals[k] <- totals[k] + factors * vectors[k]

        for k in 4 * totals.Length .. target.Length - 1 do
            target[k] <- target[k] + factor * terms[k]

    /// The dot product of two spans, added up in four lanes.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    let inner (left: Span<float>) (right: Span<float>) : float =
        let lefts = MemoryMarshal.Cast<float, Vector256<float>> left
        let rights = MemoryMarshal.Cast<float, Vector256<float>> right
        let mutable lanes = Vector256.Zero

        for k in 0 .. lefts.Length - 1 do
            lanes <- lanes + lefts[k] * rights[k]

        let mutable sum = lanes[0] + lanes[1] + lanes[2] + lanes[3]

        for k in 4 * lefts.Length .. left.Length - 1 do
            sum <- sum + left[k] * right[k]

        sum

    /// Multiplies `target` by `factors`, element by element. Their length must be a multiple of 4.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    let multiply (target: Span<float>) (factors: Span<float>) : unit =
        let target = vectors target
        let factors = vectors factors

        for k in 0 .. target.Length - 1 do
            target[k] <- target[k] * factors[k]

    /// Cholesky factorisation in place. It reads the upper triangle of A and leaves U there, and turns any further
    /// columns B into U'⁻¹B. It returns ln det A, which is finite only if A is positive definite.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    let factor (matrix: Dense) : float =
        let values, stride = matrix.Values, matrix.Stride
        let mutable determinant = LogProduct.One

        for row in 0 .. matrix.Rows - 1 do
            // Rows come in blocks of four, from which all earlier blocks are eliminated at once.
            let block = if (row ||| 3) < matrix.Rows then row &&& ~~~3 else 0

            if row = block && row > 0 then
                eliminateFour matrix row row (struct (0, row)) (struct (values, row, stride, 1))

            let columns, weights = struct (row, matrix.Columns), struct (values, row, stride)
            eliminate matrix row columns (struct (block, row)) weights 1.0
            let pivot = matrix[row, row]
            eliminate matrix row columns (struct (0, 0)) weights (1.0 / sqrt pivot)

            // Widening to whole vectors also wrote to the left of the diagonal, where U is zero.
            for column in (row &&& ~~~3) .. row - 1 do
                matrix[row, column] <- 0.0

            determinant <- determinant.Times pivot

        determinant.Log

    /// Forward substitution: turns B into U'⁻¹B.
    let solveLower (cholesky: Dense) (matrix: Dense) : unit =
        for row in 0 .. cholesky.Rows - 1 do
            let weights = struct (cholesky.Values, row, cholesky.Stride)
            eliminate matrix row (struct (0, matrix.Columns)) (struct (0, row)) weights (1.0 / cholesky[row, row])

    /// Back substitution: turns B into U⁻¹B. If B holds independent standard normals, each column then has the
    /// covariance A⁻¹.
    let solveUpper (cholesky: Dense) (matrix: Dense) : unit =
        for row in cholesky.Rows - 1 .. -1 .. 0 do
            // As in `factor`, a block of four rows takes all later blocks at once.
            let beyond = min cholesky.Rows ((row ||| 3) + 1)

            if row % 4 = 3 && beyond < cholesky.Rows then
                let ofBlock = struct (cholesky.Values, (row - 3) * cholesky.Stride, 1, cholesky.Stride)
                eliminateFour matrix (row - 3) 0 (struct (beyond, cholesky.Rows)) ofBlock

            let weights, scale = struct (cholesky.Values, row * cholesky.Stride, 1), 1.0 / cholesky[row, row]
            eliminate matrix row (struct (0, matrix.Columns)) (struct (row + 1, beyond)) weights scale

    /// Writes A⁻¹, given U, by Takahashi's recurrence. U A⁻¹ = U'⁻¹, which is lower triangular with the diagonal 1 /
    /// U(row, row). So from the diagonal rightwards, each row of A⁻¹ follows from the rows below it.
    [<MethodImpl(MethodImplOptions.AggressiveOptimization)>]
    let invert (cholesky: Dense) (inverse: Dense) : unit =
        let size = cholesky.Rows
        Array.Clear inverse.Values

        for row in size - 1 .. -1 .. 0 do
            let scale = 1.0 / cholesky[row, row]
            let weights = struct (cholesky.Values, row * cholesky.Stride, 1)

            // As in `factor`, a block of four rows takes all later blocks at once, in the columns beyond itself.
            let beyond = min size ((row ||| 3) + 1)

            if row % 4 = 3 && beyond < size then
                let ofBlock = struct (cholesky.Values, (row - 3) * cholesky.Stride, 1, cholesky.Stride)
                eliminateFour inverse (row - 3) beyond (struct (beyond, size)) ofBlock

            if beyond < size then
                eliminate inverse row (struct (beyond, size)) (struct (row + 1, beyond)) weights scale

            if row + 1 < beyond then
                eliminate inverse row (struct (row + 1, beyond)) (struct (row + 1, size)) weights scale

            let mutable diagonal = scale

            for column in row + 1 .. size - 1 do
                diagonal <- diagonal - cholesky[row, column] * inverse[row, column]
                inverse[column, row] <- inverse[row, column]

            inverse[row, row] <- diagonal * scale
