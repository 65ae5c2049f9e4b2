namespace AutoBalance.Core

open MathNet.Numerics.LinearAlgebra

/// The derivatives of one line's fitted means by its observed amounts y, for the delta method and the hat matrix. With
/// X the design matrix and W = diag(μ^(2-p)), differentiating the estimating equations of `Glm` gives
///
///     δ ln μ = X (X'WX)⁻¹ X' diag(μ^(1-p)) δy
///
/// A first cumulative amount (see `Design`) is one observation, with the mean m = Σ μ over its cells. If x is a cell's
/// row of X, the first cumulative amount adds (Σ μ^(2-p) x)' (Σ μ x) / m to X'WX, which is then not symmetric. At p = 1
/// a negative mean has a negative weight. Zero means stay at zero, and drop out.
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

    /// The largest absolute mean. Means are divided by it, so that their powers cannot overflow.
    let unit =
        Array.append single covered |> Array.fold (fun largest place -> max largest (abs means[place])) 0.0

    let raised (exponent: float) (place: int) = (means[place] / unit) ** exponent
    let withMeans = Array.filter (fun place -> means[place] <> 0.0)

    /// Each first cumulative amount's places, and μ^(2-p) / m for each of them.
    let firstCumulatives = [|
        for _, places in covered |> withMeans |> Array.groupBy (Array.get row) do
            let mean = Array.sumBy (raised 1.0) places

            if mean <> 0.0 then
                places, places |> Array.map (fun place -> raised (2.0 - power) place / mean)
    |]

    /// The rows of (X'WX)⁻¹. X'WX is singular, since a factor can move between the origins' effects and the
    /// developments'. So the effect with the most weight is held fixed, and its row and column are 0. The matrix is
    /// scaled to a diagonal of about 1 while it is inverted.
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

        for places, weights in firstCumulatives do
            for equation, weight in Array.zip places weights do
                for place in places do
                    add equation place (weight * raised 1.0 place)

        size[System.Array.IndexOf(size, Array.max size)] <- 0.0
        let scale = size |> Array.map (fun x -> if x > 0.0 then 1.0 / sqrt x else 0.0)
        let scaled (matrix: Matrix<float>) = matrix.MapIndexed((fun x y m -> scale[x] * m * scale[y]), Zeros.Include)

        let still =
            Matrix<float>.Build.DenseDiagonal(effects, effects, fun x -> if scale[x] = 0.0 then 1.0 else 0.0)

        let rows = (scaled ((scaled information + still).Inverse())).ToRowArrays()

        // The tail's effects are extrapolated from the earlier developments', so their rows follow by the chain rule.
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

    /// g' X (X'WX)⁻¹, where the vector g has the value `g place` at these places, and is 0 elsewhere.
    let solve (places: int array) (g: int -> float) : float array =
        let result = Array.zeroCreate effects

        for place in places do
            let value, first, second = g place, inverse[row[place]], inverse[column[place]]

            for x in 0 .. effects - 1 do
                result[x] <- result[x] + value * (first[x] + second[x])

        result

    /// For each origin, the derivative of g' ln μ by the amount of its first cumulative amount, where `moved` is the
    /// result of `solve`.
    let ofFirstCumulatives (moved: float array) : float array =
        let influence = Array.zeroCreate origins

        for places, weights in firstCumulatives do
            for k in 0 .. places.Length - 1 do
                let i = row[places[k]]
                influence[i] <- influence[i] + weights[k] * (moved[i] + moved[column[places[k]]])

        influence

    /// For each place, the derivative of Σ μ over the `target` places by that place's amount. It is 0 at a place that
    /// is not fitted, and at a single cell whose mean is not positive.
    member _.Influence(target: int array) : float array =
        let moved = solve target (raised 1.0)
        let ofFirstCumulatives = ofFirstCumulatives moved

        let influence =
            Array.init grid.Size (fun place -> score[place] * (moved[row[place]] + moved[column[place]]))

        for place in covered do
            influence[place] <- ofFirstCumulatives[row[place]]

        influence

    /// `LineMeans.Hat` for the GLM, whose hat matrix is H = √W X (X'WX)⁻¹ X' √W. For each of the places, it writes the
    /// sum of that column of H over the subset's rows.
    member _.Hat(subset: int array, places: int array, result: float array) : unit =
        let moved = solve subset (Array.get rootWeight)

        for k in 0 .. places.Length - 1 do
            let place = places[k]
            result[k] <- rootWeight[place] * (moved[row[place]] + moved[column[place]])

        if firstCumulatives.Length > 0 then
            let ofFirstCumulatives = ofFirstCumulatives moved

            for k in 0 .. places.Length - 1 do
                result[k] <- result[k] + coveredScale[places[k]] * ofFirstCumulatives[row[places[k]]]
