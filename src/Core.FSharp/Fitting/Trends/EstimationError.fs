namespace AutoBalance.Core.Trends

open AutoBalance.Core

[<Struct>]
type internal MeanAndVariance = { Mean: float; Variance: float }

/// How unsure the means of one line's future payments are, given one draw of the hyperparameters.
[<NoEquality; NoComparison>]
type internal EstimationError = {
    /// Of their sum.
    Reserve: MeanAndVariance
    /// Of each origin's sum.
    Origins: MeanAndVariance array
    /// To first order, the reserve's error is these times the standard normals behind the effects.
    Gradient: float array
    /// That error's variance by its independent components: each term's prior, then the noise in the observations.
    Components: float array
    /// The part of the reserve's variance that comes from the origins' open claims.
    OpenClaims: float
}

module internal EstimationError =

    /// The variance of a mixture of equal parts.
    let mixed (draws: MeanAndVariance array) : float =
        let mean = draws |> Array.averageBy _.Mean
        draws |> Array.averageBy (fun draw -> draw.Variance + pown (draw.Mean - mean) 2)

    /// The variance that the curvature of the parts' factors adds to a sum whose linear term has the SD `sd`.
    /// Parts are taken to be correlated through that linear term alone, which is exact for one part, and for parts
    /// that move as one. `covariance` gives that of a part's logarithm with the linear term.
    let private curvature
        (factors: CubedNormal array)
        (means: float array)
        (parts: int array)
        (sd: float)
        covariance
        : float =
        let mutable quadratic = 0.0
        let mutable cubic = 0.0
        let mutable apart = 0.0

        for part in (if sd > 0.0 then parts else [||]) do
            let r = covariance part / (sd * factors[part].Sd)
            let second, third, r2 = means[part] * factors[part].Quadratic, means[part] * factors[part].Cubic, r * r
            quadratic <- quadratic + second * r2
            cubic <- cubic + third * r2 * r
            apart <- apart + 2.0 * second * second * (1.0 - r2 * r2) + 6.0 * third * third * (1.0 - r2 * r2 * r2)

        2.0 * quadratic * quadratic + 6.0 * cubic * cubic + apart

    /// For each draw. `weights` turns each future payment's mean into the amount that counts.
    let ofLine (posterior: Posterior) (weights: float array) : EstimationError array =
        let line, cells = posterior.Line, posterior.Unknown.Cells
        let size, solver = line.Design.Size, Solver posterior.Working.Observer
        let origins = posterior.Unknown.ByOrigin |> Array.map (Array.collect (Array.get cells.PartsOf))
        let sums = Array.append [| Array.concat origins |] origins
        let gradients = Dense(size, sums.Length)

        posterior.Predictives
        |> Array.mapi (fun draw predictive ->
            let root, factors = posterior.Root(solver, draw), predictive.Factors
            let means = Array.zeroCreate factors.Length
            System.Array.Clear gradients.Values

            for part in sums[0] do
                means[part] <- weights[cells.CellOf[part]] * predictive.Parts[part]

            for sum in 0 .. sums.Length - 1 do
                for part in sums[sum] do
                    cells.Rows.AddToColumn(part, means[part] * factors[part].Slope, gradients, sum)

            Dense.solveLower root gradients
            let gradient, linear = Array.init size (fun k -> gradients[k, 0]), Array.zeroCreate sums.Length

            for k in 0 .. size - 1 do
                for sum in 0 .. sums.Length - 1 do
                    linear[sum] <- linear[sum] + gradients[k, sum] * gradients[k, sum]

            // Each column becomes the covariance of the effects with its sum.
            Dense.solveUpper root gradients

            let ofEffects =
                sums
                |> Array.mapi (fun sum parts ->
                    let covariance part = cells.Rows.TimesColumn(part, gradients, sum)

                    {
                        Mean = parts |> Array.sumBy (fun part -> means[part])
                        Variance = linear[sum] + curvature factors means parts (sqrt linear[sum]) covariance
                    })

            let terms = Array.init line.Terms.Length (fun term -> solver.PriorSquare(term, gradients))

            let openClaims =
                ofEffects[1..]
                |> Array.mapi (fun i sum -> predictive.OpenClaims(i, weights) * (sum.Variance + sum.Mean * sum.Mean))

            let plus (sum: MeanAndVariance) (variance: float) = { sum with Variance = sum.Variance + variance }

            {
                Reserve = plus ofEffects[0] (Array.sum openClaims)
                Origins = Array.map2 plus ofEffects[1..] openClaims
                Gradient = gradient
                Components = Array.append terms [| max 0.0 (linear[0] - Array.sum terms) |]
                OpenClaims = Array.sum openClaims
            })
