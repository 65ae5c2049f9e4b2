namespace AutoBalance.Core

open System
open System.Numerics

/// The contour for p = 1 and its near neighbours, whose transforms revive for ever: the vertical line through the
/// saddle, in equal steps, as far as a budget allows.
module internal VerticalContour =

    /// Structure finer than the reciprocal of this, in the contour's units, is ignored.
    [<Literal>]
    let private Top = 1e10

    /// Equal steps wrap the distribution round a circle. This is the circumference at which Chernoff's bound makes
    /// the overlap negligible on both sides.
    let private period (depth: float) (saddle: Saddle) : float =
        let exponent = Terms.exponent saddle.Tilted saddle.Target
        let pole = -saddle.Crossing / saddle.Unit

        let reach (direction: float) =
            let limit =
                min
                    (if pole * direction > 0.0 then abs pole else 16.0)
                    (if direction > 0.0 then 0.9 * Saddle.branch saddle.Tilted else infinity)

            let bound s = (depth + (exponent (Complex(direction * s, 0.0))).Real) / s

            let rec descend s best =
                let next = bound s
                if next > best || s < 1e-100 then best else descend (0.5 * s) (if next < best then next else best)

            descend limit infinity

        2.0 + max (reach -1.0) (reach 1.0) + (if pole < 0.0 then saddle.Tilted.Largest else 0.0)

    /// The exponent at w = iy. At p = 1 it needs only sines and cosines, which vectorise.
    let private exponent (saddle: Saddle) : float -> Complex =
        let tilted = saddle.Tilted

        if tilted.Power = 1.0 && saddle.Target < 1e4 then
            let scales = ExponentialSums.pack tilted.Count (fun k -> tilted.Scales[k])
            let indices = ExponentialSums.pack tilted.Count (fun k -> tilted.Indices[k])

            fun y ->
                let mutable real, imaginary = Vector<float>.Zero, Vector<float>.Zero

                for k in 0 .. scales.Length - 1 do
                    let struct (sine, cosine) = Vector.SinCos(scales[k] * (0.5 * y))
                    real <- real + indices[k] * sine * sine
                    imaginary <- imaginary + indices[k] * sine * cosine

                Complex(-2.0 * Vector.Sum real, 2.0 * Vector.Sum imaginary - saddle.Target * y)
        else
            let exponent = Terms.exponent tilted saddle.Target
            fun y -> exponent (Complex(0.0, y))

    /// The nodes that matter among the first `last` steps, and the number of the first step not looked at.
    /// The square root of -log |transform| changes no faster than sd / √2, so deep troughs are safely jumped.
    let private scan (depth: float) (saddle: Saddle) (step: float) (last: float) (budget: int) : Node array * float =
        let exponent = exponent saddle
        let stride = sqrt (2.0 / saddle.Tilted.Variance) / step
        let nodes = ResizeArray<Node>()

        let rec walk (j: float) (budget: int) =
            if j > last || budget = 0 then
                j
            else
                let value = exponent (j * step)

                if value.Real > -depth then
                    let weight = Complex.Exp value * step / (if j = 0.0 || j = last then Math.Tau else Math.PI)
                    nodes.Add { W = Complex(0.0, j * step); Weight = weight }

                walk (j + max 1.0 (floor ((sqrt -value.Real - sqrt depth) * stride))) (budget - 1)

        let reached = walk 0.0 budget
        nodes.ToArray(), reached

    /// The sum cut off at the frequency that `budget` evaluations reach, or else blurred by a normal noise.
    ///
    /// What the first leaves out is bounded as in Esseen's inequality, taking the transform's mean modulus beyond
    /// the cut as 8 times the larger of what was seen before it and what the atoms imply. The second leaves out
    /// nothing, at the price of the noise. On a lattice the transform is periodic, and a whole period is exact.
    let through (lattice: float) (budget: int) (isBlurred: bool) (saddle: Saddle) : Contour =
        // exp(-depth) is negligible. Asking less of a blurred sum lets the same budget blur it less.
        let depth = if isBlurred then 18.0 else 36.0
        let top = if lattice > 0.0 then Math.PI / (lattice * saddle.Unit) else Top
        let last = ceil (top * period depth saddle / Math.Tau)
        let nodes, reached = scan depth saddle (top / last) last budget
        let cut, neglected = reached * top / last, 10.0 * exp -depth

        let rule = {
            Nodes = nodes
            Net = None
            Check = None
            Rest = Array.create 3 neglected
            Step = lattice
            Blur = 0.0
        }

        if reached > last then
            Contour(saddle, rule)
        elif isBlurred then
            let noise, c = sqrt (2.0 * depth) / cut, saddle.Crossing / saddle.Unit

            let damp node = {
                node with
                    Weight = node.Weight * Complex.Exp(0.5 * noise * noise * (c + node.W) * (c + node.W))
            }

            // A blurred density says nothing of the true one.
            let rest, blur = [| 1e300; neglected; neglected |], sqrt (2.0 * depth) * noise / saddle.Unit
            Contour(saddle, { rule with Nodes = Array.map damp nodes; Rest = rest; Blur = blur })
        else
            let seen =
                nodes
                |> Array.sumBy (fun node -> if node.W.Imaginary > 0.25 * cut then node.Weight.Magnitude else 0.0)

            let level = 8.0 * max (seen / (0.75 * cut)) (Lattice.meanModulus cut saddle.Tilted / Math.PI)
            let rest = [| for span in [ top - cut; log (top / cut); 1.0 / cut ] -> neglected + level * span |]
            Contour(saddle, { rule with Rest = rest })
