namespace AutoBalance.Core

open MathNet.Numerics.LinearAlgebra

/// How one line's fitted means move with the cells that were seen, to first order.
/// With X the design matrix and W = μ^(2-p), log means move by X (X'WX)⁻¹ X' μ^(1-p) δx. An opening of mean m counts
/// as one observation, whose row of X is Σ μ x / m and whose column of X'W is Σ μ^(2-p) x, over its cells' rows x.
/// At p = 1 a negative mean has a negative weight. Zero means stay at zero, and drop out.
[<Sealed>]
type internal Sensitivity(grid: Grid, power: float, design: Design, fitted: Effects) =
    let origins = design.Origins
    let effects = origins + design.Developments
    let row = grid.Tabulate(fun i _ -> i - 1)
    let column = grid.Tabulate(fun _ j -> origins + j - 1)
    let means = grid.Tabulate(fun i j -> fitted.Origin[i - 1] * fitted.Development[j - 1])

    let single, covered =
        Array.map2 (fun i j -> grid.Place(i + 1, j + 1)) design.Row design.Column
        |> Array.splitAt design.Single

    /// Means in this unit keep their powers within range.
    let unit =
        Array.append single covered |> Array.fold (fun largest place -> max largest (abs means[place])) 0.0

    let raised (exponent: float) (place: int) = (means[place] / unit) ** exponent
    let withMeans = Array.filter (fun place -> means[place] <> 0.0)

    /// Each opening's places, with each one's weight over the opening's mean.
    let openings = [|
        for _, places in covered |> withMeans |> Array.groupBy (Array.get row) do
            let mean = Array.sumBy (raised 1.0) places

            if mean <> 0.0 then
                places, places |> Array.map (fun place -> raised (2.0 - power) place / mean)
    |]

    /// (X'WX)⁻¹, with the weightiest effect held still to identify the others.
    let inverse =
        let information = Matrix<float>.Build.Dense(effects, effects)
        let size = Array.zeroCreate effects

        let add (equation: int) (place: int) (weight: float) =
            for x in [| row[equation]; column[equation] |] do
                size[x] <- size[x] + abs weight
                information[x, row[place]] <- information[x, row[place]] + weight
                information[x, column[place]] <- information[x, column[place]] + weight

        for place in withMeans single do
            add place place (raised (2.0 - power) place)

        for places, weights in openings do
            for equation, weight in Array.zip places weights do
                for place in places do
                    add equation place (weight * raised 1.0 place)

        size[System.Array.IndexOf(size, Array.max size)] <- 0.0
        let scale = size |> Array.map (fun x -> if x > 0.0 then 1.0 / sqrt x else 0.0)
        let scaled (matrix: Matrix<float>) = matrix.MapIndexed((fun x y m -> scale[x] * m * scale[y]), Zeros.Include)

        let still =
            Matrix<float>.Build.DenseDiagonal(effects, effects, fun x -> if scale[x] = 0.0 then 1.0 else 0.0)

        let rows = (scaled ((scaled information + still).Inverse())).ToRowArrays()

        // The tail has no equations of its own: its effects move with those that it extends.
        if design.Tail.Length > 0 then
            for k, elasticities in Array.indexed (Tail.elasticities design.Tail fitted.Development) do
                for j, elasticity in Array.zip design.Tail elasticities do
                    rows[origins + j] <- Array.map2 (fun x y -> x + elasticity * y) rows[origins + j] rows[origins + k]

        rows

    let onRandomCells (exponent: float) (places: int array) : float array =
        let values = Array.zeroCreate grid.Size

        for place in places do
            if means[place] > 0.0 then
                values[place] <- raised exponent place

        values

    let score = onRandomCells (1.0 - power) single
    let rootWeight = onRandomCells (1.0 - power / 2.0) single
    let coveredScale = onRandomCells (power / 2.0) covered

    /// g' X (X'WX)⁻¹, for a g that is zero outside these places.
    let solve (places: int array) (g: int -> float) : float array =
        let result = Array.zeroCreate effects

        for place in places do
            let value, first, second = g place, inverse[row[place]], inverse[column[place]]

            for x in 0 .. effects - 1 do
                result[x] <- result[x] + value * (first[x] + second[x])

        result

    /// For each origin, the influence of its opening.
    let ofOpenings (moved: float array) : float array =
        let influence = Array.zeroCreate origins

        for places, weights in openings do
            for k in 0 .. places.Length - 1 do
                let i = row[places[k]]
                influence[i] <- influence[i] + weights[k] * (moved[i] + moved[column[places[k]]])

        influence

    /// For each seen cell with a positive mean, the derivative by its amount of the sum of the target's fitted means.
    member _.Influence(target: int array) : float array =
        let moved = solve target (raised 1.0)
        let ofOpenings = ofOpenings moved

        let influence =
            Array.init grid.Size (fun place -> score[place] * (moved[row[place]] + moved[column[place]]))

        for place in covered do
            influence[place] <- ofOpenings[row[place]]

        influence

    /// H' u at some places, where H is the hat matrix of Pearson residuals and u is 1 on the subset and 0 elsewhere.
    member _.Hat(subset: int array, places: int array, result: float array) : unit =
        let moved = solve subset (Array.get rootWeight)

        for k in 0 .. places.Length - 1 do
            let place = places[k]
            result[k] <- rootWeight[place] * (moved[row[place]] + moved[column[place]])

        if openings.Length > 0 then
            let ofOpenings = ofOpenings moved

            for k in 0 .. places.Length - 1 do
                result[k] <- result[k] + coveredScale[places[k]] * ofOpenings[row[places[k]]]
