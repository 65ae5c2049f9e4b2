namespace AutoBalance.Core

open System
open System.Numerics

/// One point of a quadrature rule on the upper half of a contour. The lower half is its mirror image.
[<Struct>]
type internal Node = {
    W: Complex
    /// The rule's weight times exp(G(z) - zq - Height) dw / πi.
    Weight: Complex
}

/// A quadrature rule for the integrals I[f] = (1/2πi) ∫ f(z) exp(G(z) - zq) dz along a contour.
[<NoEquality; NoComparison>]
type internal Rule = {
    Nodes: Node array
    /// Where the transform is little more than the constant exp(G(c)), which acts as a mass at zero: the weights for
    /// the transform less that constant. They round less.
    WeightsLessConstant: Complex array option
    /// For each node, 1 or -1. Summed with these signs, the nodes give this rule less that of twice the step.
    CheckSigns: float array option
    /// For n = 0, 1 and 2, an estimate of what the nodes leave out of the integral of 1 / w^n.
    LeftOut: float array
    /// The step of the lattice that holds the sum, or 0.
    LatticeStep: float
    /// The reach of any noise that was added to the sum.
    Blur: float
}

/// The transform of a sum along one contour, and the figures that follow for the amounts near the saddle's.
[<Sealed>]
type internal Contour(saddle: Saddle, rule: Rule) =
    let { Terms = terms; Crossing = c; Unit = unit } = saddle
    let shift (q: float) = (q - saddle.Amount) * unit
    let logFactor (q: float) = saddle.Height - c * (q - saddle.Amount)

    /// 1 / z and 1 / z² in the contour's units. On a lattice of step g they are g / (2 sinh(gz / 2)) and its
    /// derivative, which sum where the others integrate, and are exact midway between the lattice's points.
    let kernels (w: Complex) : struct (Complex * Complex) =
        let z, g = c / unit + w, rule.LatticeStep * unit

        if g = 0.0 then
            let kernel = 1.0 / z
            struct (kernel, kernel * kernel)
        else
            let growth = Elementary.complexExpm1 (0.5 * g * z)
            let inverse = 1.0 / (1.0 + growth)
            let kernel = g / (growth * (1.0 + inverse))
            struct (kernel, kernel * kernel * 0.5 * (1.0 + growth + inverse))

    /// I[1], I[1/z] and I[1/z²] at a shift, in the contour's units and without the factor.
    let integrals: float -> Estimate array =
        let points = rule.Nodes |> Array.map _.W
        let weights = defaultArg rule.WeightsLessConstant (rule.Nodes |> Array.map _.Weight)
        let series = [| weights; Array.zeroCreate weights.Length; Array.zeroCreate weights.Length |]

        for j in 0 .. weights.Length - 1 do
            let struct (first, second) = kernels points[j]
            series[1][j] <- weights[j] * first
            series[2][j] <- weights[j] * second

        let checks =
            match rule.CheckSigns with
            | Some signs -> series |> Array.map (Array.map2 (*) signs)
            | None -> [||]

        let sums = ExponentialSums.sums points (Array.append series checks)
        // A weight is off by a few last digits, and by its exponent's last digit. Beyond 1,000 the factor underflows.
        let rounding = 2e-15 * (4.0 + min 1e3 (abs saddle.Height))
        let sizes = series |> Array.map (Array.sumBy (fun term -> abs term.Real + abs term.Imaginary))

        fun shift ->
            let sums = sums shift
            let check n = if rule.CheckSigns.IsSome then abs sums[3 + n] else 0.0
            Array.init 3 (fun n -> { Value = sums[n]; Error = check n + rounding * sizes[n] + rule.LeftOut[n] })

    /// Whether the nodes serve for this amount too, which saves evaluating the transform again. The amount must be
    /// within one unit, and must not raise the last node, which was negligible, by more than exp(8).
    member _.Covers(q: float) : bool = abs (shift q) <= 1.0 && -(shift q) * (Array.last rule.Nodes).W.Real <= 8.0

    /// The log density at the saddle's amount, which stays finite where the density underflows.
    member _.LogDensity: float =
        let integral = (integrals 0.0)[0]
        saddle.Height + log unit + log (max integral.Value integral.Error)

    member _.Tails(q: float) : Tails =
        let factor, integrals = exp (logFactor q), integrals (shift q)

        let scaled n by = {
            Value = integrals[n].Value * factor * by
            Error = integrals[n].Error * factor * by
        }

        let tail, stopLoss = scaled 1 1.0, scaled 2 (1.0 / unit)

        // The constant that was taken out comes back as a residue, if the contour encloses the pole.
        let logMass =
            if rule.WeightsLessConstant.IsSome && sign c <> sign q then
                Terms.logChernoff terms 0.0 c
            else
                -infinity

        // The integral is the tail on the crossing's side. The other tail, and the stop loss, need the pole's residue.
        let near = Math.Clamp(exp logMass + float (sign c) * tail.Value, 0.0, 1.0)
        let far = Math.Clamp(-Elementary.expm1 logMass - float (sign c) * tail.Value, 0.0, 1.0)
        let residue = if c > 0.0 then -q * exp logMass else terms.Mean + q * Elementary.expm1 logMass

        {
            Lower = if c > 0.0 then far else near
            Upper = if c > 0.0 then near else far
            TailError = tail.Error + 4e-16 * min near far
            Density = scaled 0 unit
            StopLoss = {
                Value = max 0.0 (stopLoss.Value + residue)
                Error = stopLoss.Error + 1e-15 * abs residue
            }
            Blur = rule.Blur
        }

    /// For each term, E[T; R > q] / E[T], which is I[K'(bz) / z].
    member _.Shares(q: float) : float array =
        let p, shift = terms.Power, shift q

        let weigh (node: Node) =
            let struct (kernel, _) = kernels node.W
            { node with Weight = node.Weight * Complex.Exp(-shift * node.W) * kernel }

        // At p = 1, K'(bz) is exp(bz), which only moves the amount by one jump.
        let integral: float -> float =
            if p = 1.0 then
                fun scale -> (integrals (shift - scale)).[1].Value
            else
                let nodes = Array.map weigh rule.Nodes

                fun scale ->
                    nodes |> Array.sumBy (fun n -> (n.Weight * Complex.Exp(Terms.complexLogSlope p (scale * n.W))).Real)

        let share scale tilted =
            (if c < 0.0 then 1.0 else 0.0) + integral tilted * exp (logFactor q + Terms.logSlope p (scale * c))

        Array.map2 share terms.Scales saddle.Tilted.Scales
