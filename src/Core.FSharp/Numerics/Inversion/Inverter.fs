namespace AutoBalance.Core

/// One way to evaluate a sum's distribution. It may keep its last contour, so it serves one calculation.
[<NoEquality; NoComparison>]
type internal Inverter = {
    Tails: float -> Tails
    /// For each term, E[T; R > q] / E[T].
    Shares: float -> float array
    /// The atom that an amount stands for, and a distance within which there is no other; 0 if it sees no atoms.
    Atom: float -> float * float
}

module internal Inverter =

    /// The relative error at which no dearer method is tried.
    [<Literal>]
    let private Enough = 5e-9

    /// The nodes of a first attempt.
    [<Literal>]
    let private Few = 1024

    /// The nodes of a last attempt.
    [<Literal>]
    let private Many = 65536

    let private ofContours (terms: Terms) (lattice: float) (draw: float -> Contour) : Inverter =
        let contour = Inversion.reusing draw
        let midway q = if lattice > 0.0 && q > 0.0 then (floor (q / lattice) + 0.5) * lattice else q

        let tails q =
            let at = Inversion.tails terms contour (midway q)
            { at with Excess.Value = at.Excess.Value + (midway q - q) * at.Upper }

        let shares q =
            if terms.Power = 0.0 then
                let at = Inversion.normal terms q
                terms.Scales |> Array.map (fun scale -> at.Upper + scale * at.Density.Value)
            elif Inversion.isAtEdge terms (midway q) then
                Array.create terms.Count 1.0
            else
                (contour (midway q)).Shares(midway q)

        let atom q = if lattice > 0.0 then round (q / lattice) * lattice, 0.5 * lattice else q, 0.0
        { Tails = tails; Shares = shares; Atom = atom }

    /// Inversion that evaluates the transform at about `nodes` points, or fewer if the terms are many: on the
    /// hyperbola if that is enough for it, otherwise on the line, cut off or blurred.
    let private inverting (terms: Terms) (nodes: int) (isBlurred: bool) : Inverter =
        let lattice = if isBlurred then 0.0 else Lattice.step terms
        let budget = max 400 (min nodes (100 * nodes / terms.Count))

        ofContours terms lattice (fun q ->
            let saddle = Saddle.find terms q

            // The hyperbola leaves nothing out, which is worth a few times the cost.
            if terms.Power <> 1.0 && Hyperbola.size saddle <= 4.0 * float budget then
                Hyperbola.through saddle
            else
                VerticalContour.through lattice budget isBlurred saddle)

    /// A method whose distribution function always rises, for drawing.
    let smooth (terms: Terms) : Inverter = inverting terms (4 * Few) (Lattice.step terms < 1e-3 * sqrt terms.Variance)

    /// A Poisson count's size-biased version is itself plus one, so a term's share is a tail one jump lower.
    let private enumerating (terms: Terms) (cap: float) (halves: Atoms * Atoms) : Inverter =
        let tails = Atoms.tails cap halves

        {
            Tails = tails
            Shares = fun q -> terms.Scales |> Array.map (fun scale -> (tails (q - scale)).Upper)
            Atom = fun q -> q, Lattice.OnPoint * q
        }

    /// The best that `run` makes of the methods, tried from the cheapest until its relative `error` is small enough.
    /// `run` also gets the best so far. `scope` reads from the first attempt the largest amount and the smallest
    /// tail that matter.
    let best (terms: Terms) (run: 'T option -> Inverter -> 'T) (error: 'T -> float) (scope: 'T -> float * float) : 'T =
        let first = run None (inverting terms Few false)

        let dearer = [
            fun () ->
                let cap, tail = scope first

                (if terms.Power = 1.0 then Atoms.halves terms cap tail else None)
                |> Option.map (enumerating terms cap)
            fun () -> Some(inverting terms Many false)
            fun () -> Some(inverting terms Many true)
        ]

        let improve best (method: unit -> Inverter option) =
            if error best <= Enough then
                best
            else
                best :: Option.toList (Option.map (run (Some best)) (method ())) |> List.minBy error

        if 1.0 <= terms.Power && terms.Power < 1.25 then List.fold improve first dearer else first
