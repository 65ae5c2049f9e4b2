namespace AutoBalance.Core

open System
open System.Numerics

/// The contour for p = 1 and its near neighbours, whose transforms revive for ever: the vertical line through the
/// saddle, in equal steps, as far as a budget allows.
module internal VerticalContour =

    /// What is done about the frequencies that the budget does not reach.
    type Ending =
        /// They are left out, and count as an error.
        | CutOff
        /// A normal noise is added to the sum, just wide enough to damp them to nothing.
        | Blurred

    /// Off a lattice, the highest frequency that counts. Finer structure, under 1e-10 of an SD, is ignored.
    [<Literal>]
    let private TopFrequency = 1e10

    /// The caution with which the transform's size beyond the cut is judged from what is known of it.
    [<Literal>]
    let private SafetyFactor = 8.0

    /// A transform below exp(-depth) is neglected. 36 is a double's last digit. Half as many digits let the same
    /// budget blur a sum less.
    let private depth (ending: Ending) : float = if ending.IsBlurred then 18.0 else 36.0

    /// Equal steps wrap the distribution round a circle. This is the circumference at which Chernoff's bound makes
    /// the overlap negligible on both sides.
    let private period (depth: float) (saddle: Saddle) : float =
        let pole = -saddle.Crossing / saddle.Unit

        // The distance at which the bound is exp(-depth), for the best tilt s among the halvings of the largest.
        let reach (direction: float) =
            // A tilt stops at the pole, and short of the branch point. A normal sum's best is √(2 depth), under 16.
            let largestTilt =
                min
                    (if pole * direction > 0.0 then abs pole else 16.0)
                    (if direction > 0.0 then 0.9 * Saddle.branch saddle.Tilted else infinity)

            let distance s = (depth + Terms.logChernoff saddle.Tilted saddle.Target (direction * s)) / s

            let rec descend s best =
                let next = distance s
                if next > best || s < 1e-100 then best else descend (0.5 * s) (if next < best then next else best)

            descend largestTilt infinity

        // Two more units serve the nearby amounts that a contour covers, and one more jump serves the shares.
        2.0 + max (reach -1.0) (reach 1.0) + (if pole < 0.0 then saddle.Tilted.Largest else 0.0)

    /// The exponent at w = iy. At p = 1 it needs only sines and cosines, which vectorise. They lose the
    /// digits of the phase, so they serve only while the amount is under 10,000 units.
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

    /// The rule for the sum plus a normal noise whose transform has fallen to exp(-depth) at the cut.
    let private blur (depth: float) (cut: float) (saddle: Saddle) (rule: Rule) : Rule =
        let sd, c = sqrt (2.0 * depth) / cut, saddle.Crossing / saddle.Unit

        let damp node = {
            node with
                Weight = node.Weight * Complex.Exp(0.5 * sd * sd * (c + node.W) * (c + node.W))
        }

        {
            rule with
                Nodes = Array.map damp rule.Nodes
                // A blurred density says nothing of the true one.
                LeftOut = Array.updateAt 0 1e300 rule.LeftOut
                Blur = sqrt (2.0 * depth) * sd / saddle.Unit
        }

    /// The rule with the frequencies from the cut to the top counted as an error, as in Esseen's inequality. The
    /// transform's mean modulus there is judged from the last three quarters that were seen, and from the atoms.
    let private cutOff (top: float) (cut: float) (saddle: Saddle) (rule: Rule) : Rule =
        let seen =
            rule.Nodes
            |> Array.sumBy (fun node -> if node.W.Imaginary > 0.25 * cut then node.Weight.Magnitude else 0.0)

        let modulus = SafetyFactor * max (seen / (0.75 * cut)) (Lattice.meanModulus cut saddle.Tilted / Math.PI)
        // The integrals of 1, 1 / w and 1 / w² beyond the cut.
        let spans = [| top - cut; log (top / cut); 1.0 / cut |]
        let leftOut = Array.map2 (fun neglected span -> neglected + modulus * span) rule.LeftOut spans
        { rule with LeftOut = leftOut }

    /// The contour as far as `budget` evaluations reach. `lattice` is the step of the lattice that holds the sum, or 0.
    /// On a lattice the transform is periodic, and a whole period is exact.
    let through (lattice: float) (budget: int) (ending: Ending) (saddle: Saddle) : Contour =
        let depth = depth ending
        let top = if lattice > 0.0 then Math.PI / (lattice * saddle.Unit) else TopFrequency
        let last = ceil (top * period depth saddle / Math.Tau)
        let nodes, reached = scan depth saddle (top / last) last budget
        let cut = reached * top / last

        let rule = {
            Nodes = nodes
            WeightsLessConstant = None
            CheckSigns = None
            // The overlap on each side and the skipped troughs are each about exp(-depth). Ten of those covers them.
            LeftOut = Array.create 3 (10.0 * exp -depth)
            LatticeStep = lattice
            Blur = 0.0
        }

        match ending with
        | _ when reached > last -> Contour(saddle, rule)
        | Blurred -> Contour(saddle, blur depth cut saddle rule)
        | CutOff -> Contour(saddle, cutOff top cut saddle rule)
