namespace AutoBalance.Core.Trends

open AutoBalance.Core

/// How unsure the mean of a sum of future cells is, given one draw of the hyperparameters.
[<Struct>]
type internal Doubt = { Mean: float; Variance: float }

/// The doubt about one line's reserve, given one draw.
[<NoEquality; NoComparison>]
type internal LineDoubt = {
    Reserve: Doubt
    /// One for each origin of the grid.
    Origins: Doubt array
    /// To first order, the reserve's error is these times the standard normals behind the effects.
    Gradient: float array
    /// That error's variance by its independent sources: each term's prior, then the noise in the known cells.
    Sources: float array
    /// The part of the reserve's variance that comes from the origins' open claims.
    OpenClaims: float
}

module internal Doubt =

    /// The variance of a mixture of equal parts.
    let mixed (draws: Doubt array) : float =
        let mean = draws |> Array.averageBy _.Mean
        draws |> Array.averageBy (fun draw -> draw.Variance + pown (draw.Mean - mean) 2)

    /// The variance that the curvature of the cells' factors adds to a sum whose linear part has the SD `sd`.
    /// Cells are taken to be correlated through that linear part alone, which is exact for one cell, and for cells
    /// that move as one. `covariance` gives that of a cell's log mean with the linear part.
    let private curvature
        (spreads: Spread array)
        (means: float array)
        (cells: int array)
        (sd: float)
        covariance
        : float =
        let mutable quadratic = 0.0
        let mutable cubic = 0.0
        let mutable apart = 0.0

        for cell in (if sd > 0.0 then cells else [||]) do
            let r = covariance cell / (sd * spreads[cell].Sd)
            let second, third, r2 = means[cell] * spreads[cell].Quadratic, means[cell] * spreads[cell].Cubic, r * r
            quadratic <- quadratic + second * r2
            cubic <- cubic + third * r2 * r
            apart <- apart + 2.0 * second * second * (1.0 - r2 * r2) + 6.0 * third * third * (1.0 - r2 * r2 * r2)

        2.0 * quadratic * quadratic + 6.0 * cubic * cubic + apart

    /// For each draw. `weights` turns each future cell's mean into the amount that counts.
    let ofLine (posterior: Posterior) (weights: float array) : LineDoubt array =
        let line, future = posterior.Line, posterior.Future
        let size, solver = line.Design.Size, Solver(line, line.Design)
        let sums = Array.append [| Array.init future.Places.Length id |] posterior.ByOrigin
        let gradients = Dense(size, sums.Length)

        posterior.Outlooks
        |> Array.mapi (fun draw outlook ->
            let root, spreads = posterior.Root(solver, draw), outlook.Spreads
            let means = Array.map2 (*) weights outlook.Means
            System.Array.Clear gradients.Values

            for sum in 0 .. sums.Length - 1 do
                for cell in sums[sum] do
                    let slope = means[cell] * spreads[cell].Linear / spreads[cell].Sd
                    future.Rows.AddToColumn(cell, slope, gradients, sum)

            Dense.solveLower root gradients
            let gradient, linear = Array.init size (fun k -> gradients[k, 0]), Array.zeroCreate sums.Length

            for k in 0 .. size - 1 do
                for sum in 0 .. sums.Length - 1 do
                    linear[sum] <- linear[sum] + gradients[k, sum] * gradients[k, sum]

            // Each column becomes the covariance of the effects with its sum.
            Dense.solveUpper root gradients

            let doubt (sum: int) (cells: int array) =
                let covariance cell = future.Rows.TimesColumn(cell, gradients, sum)

                {
                    Mean = cells |> Array.sumBy (fun cell -> means[cell])
                    Variance = linear[sum] + curvature spreads means cells (sqrt linear[sum]) covariance
                }

            let doubts = Array.mapi doubt sums
            let terms = Array.init line.Terms.Length (fun term -> solver.PriorSquare(term, gradients))

            let openClaims =
                (doubts[1..], outlook.OpenClaims)
                ||> Array.map2 (fun origin factor -> factor.Variance * (origin.Variance + origin.Mean * origin.Mean))

            let plus (doubt: Doubt) (variance: float) = { doubt with Variance = doubt.Variance + variance }

            {
                Reserve = plus doubts[0] (Array.sum openClaims)
                Origins = Array.map2 plus doubts[1..] openClaims
                Gradient = gradient
                Sources = Array.append terms [| max 0.0 (linear[0] - Array.sum terms) |]
                OpenClaims = Array.sum openClaims
            })
