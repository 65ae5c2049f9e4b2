// A Gaussian approximation to one mode of the hyperparameters' posterior, and two ways to fit it: Newton's method
// before the chains start, and the moments of their points afterwards. Proposal.fs builds the chains' proposals from
// these.
namespace AutoBalance.Core.Trends

open MathNet.Numerics.LinearAlgebra
open AutoBalance.Core

/// A multivariate Gaussian, held by the eigendecomposition of its covariance.
[<NoEquality; NoComparison>]
type internal Gaussian = {
    Mean: float array
    /// Its principal axes: each eigenvector, times the SD along it.
    Axes: float array array
    /// The square root of the covariance's determinant, which is the product of those SDs.
    SqrtDeterminant: float
} with

    /// The point that lies `sds[n]` SDs from the mean along each axis n. Standard normals give a draw.
    member this.At(sds: float array) : float array =
        let point = Array.copy this.Mean

        for n in 0 .. sds.Length - 1 do
            Dense.addMultiple (System.Span point) sds[n] (System.Span this.Axes[n])

        point

    /// The squared Mahalanobis distance of a point from the mean.
    member this.SquaredDistance(point: float array) : float =
        let mutable distance = 0.0

        for axis in this.Axes do
            let mutable along = 0.0
            let mutable length = 0.0

            for n in 0 .. point.Length - 1 do
                along <- along + axis[n] * (point[n] - this.Mean[n])
                length <- length + axis[n] * axis[n]

            distance <- distance + pown (along / length) 2

        distance

module internal Gaussian =

    let private create (mean: float array) (covariance: Matrix<float>) : Gaussian =
        let evd = covariance.Evd Symmetricity.Symmetric

        {
            Mean = mean
            Axes = Array.init mean.Length (fun n -> (evd.EigenVectors.Column n * sqrt evd.D[n, n]).ToArray())
            SqrtDeterminant = exp (0.5 * evd.D.Diagonal().PointwiseLog().Sum())
        }

    let private covariance (gaussian: Gaussian) : Matrix<float> =
        let axes = Matrix<float>.Build.DenseOfColumnArrays gaussian.Axes
        axes.TransposeAndMultiply axes

    /// The start of a search. Its SDs are 0.2 of the prior's, since the posterior may be much narrower than the prior.
    let initial (mean: float array) : Gaussian = create mean (Matrix<float>.Build.DenseIdentity mean.Length * 0.04)

    /// One step of Newton's method on a log density. It returns the new Laplace approximation, and the step's length in
    /// SDs. The derivatives are central differences over a whole SD along each axis. On a skewed density the steps
    /// therefore settle near its mean and spread, which suit a proposal better than the peak that exact derivatives
    /// would find. The mixed derivatives cost most, and are taken as 0 unless `turnsAxes`.
    let newtonStep (turnsAxes: bool) (density: float array -> float) (gaussian: Gaussian) : Gaussian * float =
        let count = gaussian.Mean.Length

        let at (moves: (int * float) list) =
            let sds = Array.zeroCreate count

            for axis, sd in moves do
                sds[axis] <- sd

            density (gaussian.At sds)

        let middle = at []
        let up, down = Array.init count (fun n -> at [ n, 1.0 ]), Array.init count (fun n -> at [ n, -1.0 ])
        // Minus the Hessian, in the coordinates of the axes: first its diagonal, and then the mixed differences.
        let along n = 2.0 * middle - up[n] - down[n]
        let curvature = Matrix<float>.Build.DenseDiagonal(count, count, along)

        for row in 0 .. (if turnsAxes then count - 1 else 0) do
            for column in 0 .. row - 1 do
                let both = 2.0 * middle - at [ row, 1.0; column, 1.0 ] - at [ row, -1.0; column, -1.0 ]
                curvature[row, column] <- (both - along row - along column) / 2.0
                curvature[column, row] <- curvature[row, column]

        // If the density could not be evaluated that far out, halve the SDs and try again.
        if not (System.Double.IsFinite(curvature.FrobeniusNorm())) then
            create gaussian.Mean (covariance gaussian / 4.0), infinity
        else
            let axes = Matrix<float>.Build.DenseOfColumnArrays gaussian.Axes
            let toAxes = axes.Inverse()
            let evd = (toAxes.TransposeThisAndMultiply curvature * toAxes).Evd Symmetricity.Symmetric

            // The prior's precision is 1 in every direction. Raising any smaller eigenvalue to 1 keeps the covariance
            // positive definite, and no wider than the prior's.
            let variances =
                Matrix<float>.Build.DenseDiagonal(count, count, fun n -> 1.0 / max 1.0 (abs evd.D[n, n]))

            let inverse = (evd.EigenVectors * variances).TransposeAndMultiply evd.EigenVectors

            let slope =
                toAxes.TransposeThisAndMultiply(Vector<float>.Build.Dense(count, fun n -> (up[n] - down[n]) / 2.0))

            let step = inverse * slope

            // No coordinate moves by more than one prior SD, since the density is far from quadratic beyond that.
            let mean = Vector<float>.Build.Dense gaussian.Mean + step / max 1.0 (step.InfinityNorm())
            create (mean.ToArray()) inverse, sqrt (step * slope)

    /// The Gaussian with the mean and covariance of some weighted points, shrunk towards the old Gaussian, which counts
    /// as `priorSize` further points.
    let adapt (priorSize: float) (points: float array array) (gaussian: Gaussian) (weights: float array) : Gaussian =
        let count, total = gaussian.Mean.Length, priorSize + Array.sum weights
        let all = Array.zip (Array.append points [| gaussian.Mean |]) (Array.append weights [| priorSize |])
        let mean, sums = Array.zeroCreate count, Dense(count, count)

        for point, weight in all do
            Dense.addMultiple (System.Span mean) (weight / total) (System.Span point)

        for point, weight in all do
            let deviation = Array.map2 (-) point mean

            for n in 0 .. count - 1 do
                Dense.addMultiple (sums.Row n) (deviation[n] * weight / total) (System.Span deviation)

        let observed =
            Matrix<float>.Build.Dense(count, count, fun row column -> sums[min row column, max row column])

        create mean (observed + covariance gaussian * (priorSize / total))
