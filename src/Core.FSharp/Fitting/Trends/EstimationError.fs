// The estimation error of one line's reserve: the variance of the future payments' means, without their process noise.
// It is worked out from the moments of Predictive.fs with no simulation, so that a fit can state its prediction errors.
namespace AutoBalance.Core.Trends

open AutoBalance.Core

[<Struct>]
type internal MeanAndVariance = { Mean: float; Variance: float }

/// The mean and the variance of sums of one line's future means, given one draw of the hyperparameters.
[<NoEquality; NoComparison>]
type internal EstimationError = {
    /// For the sum over the whole line.
    Reserve: MeanAndVariance
    /// For the sum over each origin.
    Origins: MeanAndVariance array
    /// The effects' error is U⁻¹z, where U is the Cholesky factor of their precision and z is a vector of independent
    /// standard normals. This is the reserve's gradient in z, so its squared length is the variance to first order.
    Gradient: float array
    /// That first-order variance, split by its independent sources: each term's prior, and last the noise in the
    /// observations.
    Components: float array
    /// The part of the reserve's variance that comes from the origins' open claims.
    OpenClaims: float
}

module internal EstimationError =

    /// The variance of an equal mixture, by the law of total variance.
    let mixtureVariance (draws: MeanAndVariance array) : float =
        let mean = draws |> Array.averageBy _.Mean
        draws |> Array.averageBy (fun draw -> draw.Variance + pown (draw.Mean - mean) 2)

    /// What the quadratic and cubic Hermite terms of the factors (see `CubedNormal`) add to the variance of a sum of
    /// parts. `sd` is the SD of the sum's linear term, and `covariance` gives the covariance of a part's logarithm with
    /// that term.
    ///
    /// Two Hermite polynomials of degree n, of normals with some correlation, have the covariance n! × correlation^n.
    /// To avoid a sum over all pairs, the parts are taken to be correlated only through the linear term, as in a
    /// one-factor model. That is exact for a single part, and for parts that are perfectly correlated.
    let private nonlinearVariance
        (factors: CubedNormal array)
        (means: float array)
        (parts: int array)
        (sd: float)
        covariance
        : float =
        let mutable quadratic = 0.0
        let mutable cubic = 0.0
        let mutable residual = 0.0

        for part in (if sd > 0.0 then parts else [||]) do
            let correlation = covariance part / (sd * factors[part].Sd)

            let second, third, squared =
                means[part] * factors[part].Quadratic, means[part] * factors[part].Cubic, correlation * correlation

            quadratic <- quadratic + second * squared
            cubic <- cubic + third * squared * correlation

            residual <-
                residual
                + 2.0 * second * second * (1.0 - squared * squared)
                + 6.0 * third * third * (1.0 - squared * squared * squared)

        2.0 * quadratic * quadratic + 6.0 * cubic * cubic + residual

    /// The errors at each draw of the hyperparameters. Each future payment's mean is multiplied by its weight, which
    /// may convert its unit, discount it, or allow for an edit of the model.
    let ofLine (posterior: Posterior) (weights: float array) : EstimationError array =
        let line, cells = posterior.Line, posterior.Unknown.Cells
        let size, solver = line.Design.Size, EffectsSolver posterior.Working.Observations
        let origins = posterior.Unknown.ByOrigin |> Array.map (Array.collect (Array.get cells.PartsOf))
        // The parts in each sum that is wanted: first the whole reserve, and then each origin's.
        let sums = Array.append [| Array.concat origins |] origins
        let gradients = Dense(size, sums.Length)

        posterior.Predictives
        |> Array.mapi (fun draw predictive ->
            let cholesky, factors = posterior.Cholesky(solver, draw), predictive.Factors
            let means = Array.zeroCreate factors.Length
            System.Array.Clear gradients.Values

            for part in sums[0] do
                means[part] <- weights[cells.CellOf[part]] * predictive.Parts[part]

            for sum in 0 .. sums.Length - 1 do
                for part in sums[sum] do
                    cells.Rows.AddToColumn(part, means[part] * factors[part].Slope, gradients, sum)

            // Each column is a sum's gradient in the effects. Multiplying by U'⁻¹ makes it the gradient in z.
            Dense.solveLower cholesky gradients

            let gradient, linear =
                Array.init size (fun effect -> gradients[effect, 0]), Array.zeroCreate sums.Length

            for effect in 0 .. size - 1 do
                for sum in 0 .. sums.Length - 1 do
                    linear[sum] <- linear[sum] + gradients[effect, sum] * gradients[effect, sum]

            // Multiplying by U⁻¹ then makes each column the covariance of the effects with that sum.
            Dense.solveUpper cholesky gradients

            let ofEffects =
                sums
                |> Array.mapi (fun sum parts ->
                    let covariance part = cells.Rows.TimesColumn(part, gradients, sum)

                    {
                        Mean = parts |> Array.sumBy (fun part -> means[part])
                        Variance = linear[sum] + nonlinearVariance factors means parts (sqrt linear[sum]) covariance
                    })

            let terms = Array.init line.Terms.Length (fun term -> solver.PriorSquare(term, gradients))

            // The open claims act as an independent factor with mean 1, which adds its squared CV × E(sum²).
            let openClaims =
                ofEffects[1..]
                |> Array.mapi (fun i sum ->
                    predictive.OpenClaimsSquaredCv(i, weights) * (sum.Variance + sum.Mean * sum.Mean))

            let plus (sum: MeanAndVariance) (variance: float) = { sum with Variance = sum.Variance + variance }

            {
                Reserve = plus ofEffects[0] (Array.sum openClaims)
                Origins = Array.map2 plus ofEffects[1..] openClaims
                Gradient = gradient
                Components = Array.append terms [| max 0.0 (linear[0] - Array.sum terms) |]
                OpenClaims = Array.sum openClaims
            })
