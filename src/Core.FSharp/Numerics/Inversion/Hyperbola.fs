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

    /// Whether the transform can revive after it has died away, as it does for a sum that is nearly discrete.
    let private revives (tilted: Terms) : bool =
        1.0 < tilted.Power
        && tilted.Power < 1.25
        && Terms.envelope tilted (Complex(0.0, Math.PI / tilted.Largest)) > log Negligible

    /// The angle from the vertical. The integrand must stay bounded at twice this angle: a normal transform does
    /// up to π/4, and that of a gamma jump of shape a up to about 1.5 / √a.
    let private angle (tilted: Terms) : float =
        if revives tilted then min 0.35 (0.7 / sqrt tilted.JumpShape) else 0.35

    /// At this step, the rule of twice the step errs by about exp(-32), and so checks it.
    let private step (angle: float) : float = Math.PI * angle / 32.0

    /// About how many nodes the contour takes. It grows without limit as p falls to 1.
    let size (saddle: Saddle) : float = 5.0 / step (angle saddle.Tilted)

    let through (saddle: Saddle) : Contour =
        let { Tilted = tilted; Target = q } = saddle
        let angle, revives, side = angle tilted, revives tilted, Saddle.side tilted
        let step, radius = step angle, 0.7 / angle
        let exponent = Terms.exponent tilted
        // With a tiny index, or far into a heavy tail, the transform is a constant and little more.
        // The constant's integral is known, and would drown the rest in rounding.
        let isNet = side * q > 0.0 && abs tilted.Mean < 0.5 * abs q
        let nodes, nets, signs = ResizeArray<Node>(), ResizeArray<Complex>(), ResizeArray<float>()

        let rec walk (j: int) (largest: float) : float =
            let u = float j * step
            let w = radius * Complex(side * sin angle * 2.0 * sinh (0.5 * u) ** 2.0, cos angle * sinh u)
            let slope = radius * Complex(cos angle * cosh u, -side * sin angle * sinh u)
            let length = slope * step / (if j = 0 then Math.Tau else Math.PI)

            let weight, net =
                if isNet then
                    let g = exponent 0.0 w
                    let weight, constant = length * Complex.Exp(g - q * w), length * Complex.Exp(-q * w)
                    weight, (if g.Real > 1.0 then weight - constant else constant * Elementary.complexExpm1 g)
                else
                    let weight = length * Complex.Exp(exponent q w)
                    weight, weight

            let size = weight.Magnitude + net.Magnitude
            let floor = Negligible * largest

            if size > floor then
                nodes.Add { W = w; Weight = weight }
                nets.Add net
                signs.Add(if j % 2 = 0 then -1.0 else 1.0)

            if u > 100.0 then
                size / step
            elif size > floor || revives && length.Magnitude * exp (Terms.envelope tilted w - q * w.Real) > floor then
                walk (j + 1) (max largest size)
            else
                0.0

        let rest = walk 0 0.0

        let rule = {
            Nodes = nodes.ToArray()
            Net = if isNet then Some(nets.ToArray()) else None
            Check = Some(signs.ToArray())
            Rest = Array.create 3 rest
            Step = 0.0
            Blur = 0.0
        }

        Contour(saddle, rule)
