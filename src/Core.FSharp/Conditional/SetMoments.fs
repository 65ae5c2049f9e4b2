namespace AutoBalance.Core.Conditional

open AutoBalance.Core

/// The moments of a connected set's shock variates, given its cells.
[<NoEquality; NoComparison>]
type internal SetMoments = {
    Means: float array
    Sds: float array
    /// Between the set's `Reaching` variates.
    Covariance: Dense
}

module internal SetMoments =

    /// The sample moments of draws from the posterior. `draws` has an array for each shock variate.
    let ofDraws (set: ConnectedSet) (draws: float array array) : SetMoments =
        let means = Array.map Array.average draws
        let deviations = Array.map2 (fun mean -> Array.map (fun x -> x - mean)) means draws

        let covariance (a: int) (b: int) =
            let xs, ys = deviations[a], deviations[b]
            let mutable sum = 0.0

            for k in 0 .. xs.Length - 1 do
                sum <- sum + xs[k] * ys[k]

            sum / float (xs.Length - 1)

        let reaching = set.Reaching

        {
            Means = means
            Sds = Array.init set.Shocks (fun k -> sqrt (covariance k k))
            Covariance = Dense.init reaching.Length reaching.Length (fun a b -> covariance reaching[a] reaching[b])
        }

/// The best linear (credibility) estimates of a set's shock variates, and the covariance of their errors. They need
/// only the model's means and variances. At p = 0 they are the posterior, which is normal.
[<Sealed>]
type internal Credibility(set: ConnectedSet) =
    let count = set.Shocks
    let prior = set.Indices[.. count - 1]

    // The posterior precision is P = diag(1 / index) + Σ r r' / (own index), summed over the equations, where r holds
    // an equation's ratios. `root` holds P, and then its Cholesky factor. The means move from the prior's by `shift`,
    // which is P⁻¹ Σ r × residual / (own index).
    let root = Dense.init count count (fun a b -> if a = b then 1.0 / prior[a] else 0.0)
    let shift = Dense(count, 1)

    do
        for k, equation in Array.indexed set.Equations do
            let index = set.Indices[count + k]
            let residual = equation.Remainder prior - index

            for a, ratio in Array.zip equation.Shocks equation.Ratios do
                shift[a, 0] <- shift[a, 0] + ratio * residual / index

                for b, other in Array.zip equation.Shocks equation.Ratios do
                    root[a, b] <- root[a, b] + ratio * other / index

        Dense.factor root |> ignore
        Dense.solveLower root shift
        Dense.solveUpper root shift

    let means = prior |> Array.mapi (fun k mean -> mean + shift[k, 0])

    member _.Moments() : SetMoments =
        let inverse, reaching = Dense(count, count), set.Reaching
        Dense.invert root inverse

        {
            Means = means
            Sds = Array.init count (fun k -> sqrt inverse[k, k])
            Covariance = Dense.init reaching.Length reaching.Length (fun a b -> inverse[reaching[a], reaching[b]])
        }

    /// Turns columns of independent standard normals into normal draws with these moments.
    member _.Draw(normals: Dense) : unit =
        Dense.solveUpper root normals

        for k in 0 .. count - 1 do
            for column in 0 .. normals.Columns - 1 do
                normals[k, column] <- normals[k, column] + means[k]
