namespace AutoBalance.Core.Trends

open MathNet.Numerics.LinearAlgebra
open AutoBalance.Core

/// A Gaussian that is close to one mode of the posterior of some hyperparameters.
[<NoEquality; NoComparison>]
type internal Gaussian = {
    Centre: float array
    /// Its principal axes, each one SD long.
    Axes: float array array
    /// The product of their lengths.
    Volume: float
} with

    /// The point that lies so many SDs along each axis from the centre.
    member this.Move(sds: float array) : float array =
        let point = Array.copy this.Centre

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

module internal Gaussian =

    let private create (centre: float array) (covariance: Matrix<float>) : Gaussian =
        let evd = covariance.Evd Symmetricity.Symmetric

        {
            Centre = centre
            Axes = Array.init centre.Length (fun k -> (evd.EigenVectors.Column k * sqrt evd.D[k, k]).ToArray())
            Volume = exp (0.5 * evd.D.Diagonal().PointwiseLog().Sum())
        }

    let private covariance (gaussian: Gaussian) : Matrix<float> =
        let axes = Matrix<float>.Build.DenseOfColumnArrays gaussian.Axes
        axes.TransposeAndMultiply axes

    /// With short axes, as the data may be much sharper than the prior.
    let initial (centre: float array) : Gaussian =
        create centre (Matrix<float>.Build.DenseIdentity centre.Length * 0.04)

    /// One step of Newton's method on a log density, and its length in SDs. The differences span a whole SD, so the
    /// steps settle near the mean and the spread of a skewed density, where derivatives would find its peak.
    let improve (density: float array -> float) (gaussian: Gaussian) : Gaussian * float =
        let count = gaussian.Centre.Length

        let at (moves: (int * float) list) =
            let sds = Array.zeroCreate count

            for axis, sd in moves do
                sds[axis] <- sd

            density (gaussian.Move sds)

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
            create gaussian.Centre (covariance gaussian / 4.0), infinity
        else
            let axes = Matrix<float>.Build.DenseOfColumnArrays gaussian.Axes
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
            let centre = Vector<float>.Build.Dense gaussian.Centre + step / max 1.0 (step.InfinityNorm())
            create (centre.ToArray()) inverse, sqrt (step * slope)

    /// The mean and covariance of some weighted points, together with the Gaussian as if it were `worth` more.
    let adapt (worth: float) (points: float array array) (gaussian: Gaussian) (weights: float array) : Gaussian =
        let count, total = gaussian.Centre.Length, worth + Array.sum weights
        let all = Array.zip (Array.append points [| gaussian.Centre |]) (Array.append weights [| worth |])
        let mean, sums = Array.zeroCreate count, Dense(count, count)

        for point, weight in all do
            Dense.addMultiple (System.Span mean) (weight / total) (System.Span point)

        for point, weight in all do
            let deviation = Array.map2 (-) point mean

            for k in 0 .. count - 1 do
                Dense.addMultiple (sums.Row k) (deviation[k] * weight / total) (System.Span deviation)

        let observed = Matrix<float>.Build.Dense(count, count, fun x y -> sums[min x y, max x y])
        create mean (observed + covariance gaussian * (worth / total))
