module WhiteningTests

open AutoBalance.Core.Trends
open Xunit

/// Two groups of one hyperparameter each, whose Gaussian posterior has the precision [4, 3; 3, 9]. In the chains'
/// coordinates its log density must lose the cross term, and keep each group's own curvature.
[<Fact>]
let ``Whitening leaves the groups of a Gaussian posterior independent`` () =
    let density (z: float array) =
        -0.5 * (4.0 * pown (z[0] - 1.0) 2 + 6.0 * (z[0] - 1.0) * z[1] + 9.0 * pown z[1] 2)

    let proposal group coordinate mean sd = {
        Group = group
        Coordinates = [| coordinate |]
        Components = [| { Mean = [| mean |]; Axes = [| [| sd |] |]; SqrtDeterminant = sd } |]
        Weights = [| 1.0 |]
        Frequency = 1.0
    }

    let whitening =
        Whitening.find density [|
            proposal (Group.Variance Measure.Payment) 0 1.0 0.5
            proposal Group.Links 1 0.0 (1.0 / 3.0)
        |]

    for x, y in [ 1.0, 0.5; 1.5, 0.5; 0.2, -2.0 ] do
        Expect.close 1e-9 (-0.5 * (4.0 * pown (x - 1.0) 2 + 9.0 * y * y)) (density (whitening.Point [| x; y |]))
