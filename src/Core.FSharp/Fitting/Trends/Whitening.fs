// Groups of hyperparameters are updated one at a time, which is slow if they are correlated. With case reserves they
// are: the two variance functions and ρ describe one covariance matrix. So the chains run in coordinates in which the
// groups are uncorrelated.
namespace AutoBalance.Core.Trends

open MathNet.Numerics.LinearAlgebra
open AutoBalance.Core

/// A linear map from the chains' coordinates to those of `LineModel.At`. It leaves `Centre` where it is. Its Jacobian
/// is constant, so the posterior density needs no correction.
[<NoEquality; NoComparison>]
type internal Whitening = {
    Centre: float array
    /// The rows of the map's matrix, less the identity.
    Rows: float array array
} with

    member this.Point(coordinates: float array) : float array =
        let deviation = Array.map2 (-) coordinates this.Centre
        Array.map2 (fun x row -> x + Dense.dot row deviation) coordinates this.Rows

module internal Whitening =

    /// Finite differences are rough, so no direction is stretched by more than this.
    [<Literal>]
    let private MaxStretch = 3.0

    /// The map that moves nothing.
    let none (count: int) : Whitening = {
        Centre = Array.zeroCreate count
        Rows = Array.create count (Array.zeroCreate count)
    }

    /// Let A hold the principal axes of each group's Laplace approximation. Along those, minus the Hessian of the log
    /// density is H, whose blocks within a group are identities. The map is A H^(−1/2) A⁻¹. The scales are left alone:
    /// they are nearly independent of the rest, and an update that changes them costs more.
    let find (density: float array -> float) (proposals: Proposal array) : Whitening =
        let centre = Proposal.centre proposals

        let groups, axes =
            Array.unzip [|
                for proposal in proposals do
                    for axis in proposal.Components[proposal.Dominant].Axes ->
                        proposal.Group, proposal.Into(Array.zeroCreate centre.Length, axis)
            |]

        let middle = density centre

        /// The second difference along a direction.
        let along (step: float array) =
            2.0 * middle - density (Array.map2 (+) centre step) - density (Array.map2 (-) centre step)

        let own, curvature =
            axes |> Array.map (fun axis -> lazy along axis), Matrix<float>.Build.DenseIdentity axes.Length

        for row in 0 .. axes.Length - 1 do
            for column in 0 .. row - 1 do
                if groups[row] <> groups[column] && not (groups[row].IsScales || groups[column].IsScales) then
                    let both = along (Array.map2 (+) axes[row] axes[column])
                    let mixed = (both - own[row].Value - own[column].Value) / 2.0
                    curvature[row, column] <- if System.Double.IsFinite mixed then mixed else 0.0
                    curvature[column, row] <- curvature[row, column]

        let evd = curvature.Evd Symmetricity.Symmetric
        let stretch n = 1.0 / sqrt (max (pown MaxStretch -2) evd.D[n, n]) - 1.0
        let scaled = evd.EigenVectors * Matrix<float>.Build.DenseDiagonal(axes.Length, axes.Length, stretch)
        let matrix = Matrix<float>.Build.DenseOfColumnArrays axes
        let map = matrix * scaled.TransposeAndMultiply evd.EigenVectors * matrix.Inverse()

        // An update of another group must leave the scales exactly as they were, so that their work is reused.
        map.CoerceZero 1e-9
        { Centre = centre; Rows = map.ToRowArrays() }
