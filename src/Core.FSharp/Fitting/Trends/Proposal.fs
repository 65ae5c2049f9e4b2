namespace AutoBalance.Core.Trends

open MathNet.Numerics.LinearAlgebra
open AutoBalance.Core

/// A Gaussian that is close to the posterior of the hyperparameters.
[<NoEquality; NoComparison>]
type internal Proposal = {
    Centre: float array
    /// Its principal axes, each one SD long.
    Axes: float array array
} with

    /// The point that lies so many SDs along each axis from another.
    member this.Move(from: float array, sds: float array) : float array =
        let point = Array.copy from

        for k in 0 .. sds.Length - 1 do
            Dense.addMultiple (System.Span point) sds[k] (System.Span this.Axes[k])

        point

    /// The squared distance of a point from the centre, in SDs.
    member this.Distance(point: float array) : float =
        let mutable distance = 0.0

        for axis in this.Axes do
            let mutable along = 0.0
            let mutable length = 0.0

            for k in 0 .. point.Length - 1 do
                along <- along + axis[k] * (point[k] - this.Centre[k])
                length <- length + axis[k] * axis[k]

            distance <- distance + pown (along / length) 2

        distance

module internal Proposal =

    let private create (centre: float array) (covariance: Matrix<float>) : Proposal =
        let evd = covariance.Evd Symmetricity.Symmetric

        {
            Centre = centre
            Axes = Array.init centre.Length (fun k -> (evd.EigenVectors.Column k * sqrt evd.D[k, k]).ToArray())
        }

    let private covariance (proposal: Proposal) : Matrix<float> =
        let axes = Matrix<float>.Build.DenseOfColumnArrays proposal.Axes
        axes.TransposeAndMultiply axes

    /// From axes that need not be at right angles.
    let ofAxes (centre: float array) (axes: float array array) : Proposal =
        create centre (covariance { Centre = centre; Axes = axes })

    /// The prior's centre, with short axes, as the data may be much sharper than the prior.
    let initial (count: int) : Proposal =
        create (Array.zeroCreate count) (Matrix<float>.Build.DenseIdentity count * 0.04)

    /// One step of Newton's method on a log density, and its length in SDs. The differences span a whole SD, so the
    /// steps settle near the mean and the spread of a skewed density, where derivatives would find its peak.
    let improve (density: float array -> float) (proposal: Proposal) : Proposal * float =
        let count = proposal.Centre.Length

        let at (moves: (int * float) list) =
            let sds = Array.zeroCreate count

            for axis, sd in moves do
                sds[axis] <- sd

            density (proposal.Move(proposal.Centre, sds))

        let middle = at []
        let up, down = Array.init count (fun k -> at [ k, 1.0 ]), Array.init count (fun k -> at [ k, -1.0 ])
        let along k = 2.0 * middle - up[k] - down[k]
        let curvature = Matrix<float>.Build.DenseDiagonal(count, count, along)

        for x in 0 .. count - 1 do
            for y in 0 .. x - 1 do
                let both = 2.0 * middle - at [ x, 1.0; y, 1.0 ] - at [ x, -1.0; y, -1.0 ]
                curvature[x, y] <- (both - along x - along y) / 2.0
                curvature[y, x] <- curvature[x, y]

        if not (System.Double.IsFinite(curvature.FrobeniusNorm())) then
            create proposal.Centre (covariance proposal / 4.0), infinity
        else
            let axes = Matrix<float>.Build.DenseOfColumnArrays proposal.Axes
            let back = axes.Inverse()
            let evd = (back.TransposeThisAndMultiply curvature * back).Evd Symmetricity.Symmetric

            // The prior's curvature is 1. A direction with less is taken to have that much.
            let variances =
                Matrix<float>.Build.DenseDiagonal(count, count, fun k -> 1.0 / max 1.0 (abs evd.D[k, k]))

            let inverse = (evd.EigenVectors * variances).TransposeAndMultiply evd.EigenVectors

            let slope =
                back.TransposeThisAndMultiply(Vector<float>.Build.Dense(count, fun k -> (up[k] - down[k]) / 2.0))

            let step = inverse * slope

            // A step goes at most one prior SD, since the density is far from quadratic beyond that.
            let centre = Vector<float>.Build.Dense proposal.Centre + step / max 1.0 (step.InfinityNorm())
            create (centre.ToArray()) inverse, sqrt (step * slope)

    /// Moves towards the mean and covariance of the chains' points, by the weight that those deserve.
    let adapt (points: float array array) (weight: float) (proposal: Proposal) : Proposal =
        let count = proposal.Centre.Length
        let mean = Array.init count (fun k -> points |> Array.averageBy (fun point -> point[k]))
        let sums = Dense(count, count)

        for point in points do
            let deviation = Array.map2 (-) point mean

            for k in 0 .. count - 1 do
                Dense.addMultiple (sums.Row k) (deviation[k] / float points.Length) (System.Span deviation)

        let observed = Matrix<float>.Build.Dense(count, count, fun x y -> sums[min x y, max x y])

        create
            (Array.map2 (fun old seen -> old + weight * (seen - old)) proposal.Centre mean)
            (covariance proposal * (1.0 - weight) + observed * weight)
