namespace AutoBalance.Core

open System
open System.Numerics

/// The contour for every power but 0 and 1: a hyperbola through the saddle, bent towards the branch cut so that
/// exp(-zq) decays where the transform itself does not. The trapezoid rule in u, where w grows like sinh u,
/// converges geometrically and spans many orders of magnitude in few nodes.
module internal Hyperbola =

    /// A weight this small, beside the largest, changes no digit.
    [<Literal>]
    let private Negligible = 1e-19

    /// The angle from the vertical, unless the jumps ask for less. The integrand must stay bounded at twice the angle,
    /// as a normal transform does up to π/4.
    [<Literal>]
    let private WidestAngle = 0.35

    /// The radius times the angle: how far the crossing moves, in the contour's units, when the angle is doubled or
    /// taken away. It must not reach a singularity, and the nearest is at least 1 away.
    [<Literal>]
    let private Sweep = 0.7

    /// By this u, w spans 40 orders of magnitude. An integrand that has not died away is cut off, as an error.
    [<Literal>]
    let private LastU = 100.0

    /// Whether the transform can revive after it has died away, as it does for a sum that is nearly discrete.
    let private revives (tilted: Terms) : bool =
        tilted.HasEvenJumps
        && Terms.envelope tilted (Complex(0.0, Math.PI / tilted.Largest)) > log Negligible

    /// The transform of a gamma jump of shape a stays bounded up to an angle of about 1.5 / √a, so take under half.
    let private angle (tilted: Terms) : float =
        if revives tilted then min WidestAngle (0.7 / sqrt tilted.JumpShape) else WidestAngle

    /// At this step, the rule of twice the step errs by about exp(-32), and so checks it.
    let private step (angle: float) : float = Math.PI * angle / 32.0

    /// About how many nodes the contour takes, as most end near u = 5. It grows without limit as p falls to 1.
    let size (saddle: Saddle) : float = 5.0 / step (angle saddle.Tilted)

    let through (saddle: Saddle) : Contour =
        let { Tilted = tilted; Target = q } = saddle
        let angle, revives, side = angle tilted, revives tilted, Saddle.side tilted
        let step, radius = step angle, Sweep / angle
        let exponent = Terms.exponent tilted
        // With a tiny index, or far into a heavy tail, the transform is a constant and little more.
        // The constant's integral is known, and would drown the rest in rounding.
        let isNearlyConstant = side * q > 0.0 && abs tilted.Mean < 0.5 * abs q
        let nodes, remainders, signs = ResizeArray<Node>(), ResizeArray<Complex>(), ResizeArray<float>()

        // Adds the nodes from the jth on, and gives what they leave out.
        let rec walk (j: int) (largest: float) : float =
            let u = float j * step
            let w = radius * Complex(side * sin angle * 2.0 * sinh (0.5 * u) ** 2.0, cos angle * sinh u)
            let slope = radius * Complex(cos angle * cosh u, -side * sin angle * sinh u)
            let length = slope * step / (if j = 0 then Math.Tau else Math.PI)

            let weight, remainder =
                if isNearlyConstant then
                    let g = exponent 0.0 w
                    let weight, constant = length * Complex.Exp(g - q * w), length * Complex.Exp(-q * w)
                    weight, (if g.Real > 1.0 then weight - constant else constant * Elementary.complexExpm1 g)
                else
                    let weight = length * Complex.Exp(exponent q w)
                    weight, weight

            let size = weight.Magnitude + remainder.Magnitude
            let least = Negligible * largest

            if size > least then
                nodes.Add { W = w; Weight = weight }
                remainders.Add remainder
                signs.Add(if j % 2 = 0 then -1.0 else 1.0)

            if u > LastU then
                size / step
            elif size > least || revives && length.Magnitude * exp (Terms.envelope tilted w - q * w.Real) > least then
                walk (j + 1) (max largest size)
            else
                0.0

        let leftOut = walk 0 0.0

        let rule = {
            Nodes = nodes.ToArray()
            WeightsLessConstant = if isNearlyConstant then Some(remainders.ToArray()) else None
            CheckSigns = Some(signs.ToArray())
            LeftOut = Array.create 3 leftOut
            LatticeStep = 0.0
            Blur = 0.0
        }

        Contour(saddle, rule)
