namespace AutoBalance.Core

/// One way to get a sum's distribution from its transform. It may keep its last contour, so it serves one calculation.
[<NoEquality; NoComparison>]
type internal Inverter = {
    Tails: float -> Tails
    /// For each term T, E[T; R > q] / E[T].
    Shares: float -> float array
    /// The atom that an amount stands for, and a distance within which there is no other; 0 if it sees no atoms.
    NearestAtom: float -> float * float
}

/// The ways to invert a transform, and the choice among them. One Tweedie variate and a whole reserve both come here.
module internal Inverter =

    /// The relative error at which no dearer way is tried: half of the 1e-8 above which users are warned.
    [<Literal>]
    let private Enough = 5e-9

    /// The nodes of a first attempt, which are enough unless the sum is nearly discrete.
    [<Literal>]
    let private FewNodes = 1024

    /// The nodes of a last attempt, which still takes only a fraction of a second.
    [<Literal>]
    let private ManyNodes = 65536

    /// A node's cost grows with the terms, so a sum with more than this many gets fewer nodes in proportion.
    [<Literal>]
    let private TermsAtFullBudget = 100

    /// However many the terms, this many nodes are allowed: twice what a smooth sum's contour takes.
    [<Literal>]
    let private LeastNodes = 400

    /// Draws a contour for each amount, unless the last one covers it.
    let private reusing (draw: float -> Contour) : float -> Contour =
        let last: Contour option ref = ref None

        fun q ->
            match last.Value with
            | Some contour when contour.Covers q -> contour
            | _ ->
                last.Value <- Some(draw q)
                last.Value.Value

    /// `lattice` is the step of the lattice that holds the sum, or 0.
    let private ofContours (terms: Terms) (lattice: float) (through: Saddle -> Contour) : Inverter =
        let contour = reusing (Saddle.find terms >> through)
        // A contour's figures are exact midway between a lattice's points, and the tails are flat between them.
        let midway q = if lattice > 0.0 && q > 0.0 then (floor (q / lattice) + 0.5) * lattice else q

        let tails q =
            if terms.Power = 0.0 then
                Tails.normal terms q
            elif Tails.isAtEdge terms q then
                Tails.atEdge terms q
            else
                let q = if terms.Power >= 1.0 then max q Saddle.LeastAmount else q
                (contour q).Tails q

        let shares q =
            if terms.Power = 0.0 then
                let at = Tails.normal terms q
                terms.Scales |> Array.map (fun scale -> at.Upper + scale * at.Density.Value)
            elif Tails.isAtEdge terms q then
                Array.create terms.Count 1.0
            else
                (contour q).Shares q

        let tailsFromMidway q =
            let at = tails (midway q)
            { at with StopLoss.Value = at.StopLoss.Value + (midway q - q) * at.Upper }

        {
            Tails = tailsFromMidway
            Shares = midway >> shares
            NearestAtom = fun q -> if lattice > 0.0 then round (q / lattice) * lattice, 0.5 * lattice else q, 0.0
        }

    /// The hyperbola, however many nodes it takes. It serves every power but 1.
    let onHyperbola (terms: Terms) : Inverter = ofContours terms 0.0 Hyperbola.through

    /// Evaluates the transform at about `nodes` points: on the hyperbola if that is enough for it, and otherwise on
    /// the vertical contour.
    let private within (nodes: int) (ending: VerticalContour.Ending) (terms: Terms) : Inverter =
        let lattice = if ending.IsBlurred then 0.0 else Lattice.step terms
        let budget = max LeastNodes (min nodes (TermsAtFullBudget * nodes / terms.Count))

        ofContours terms lattice (fun saddle ->
            // The hyperbola leaves nothing out, which is worth a few times the cost.
            if terms.Power <> 1.0 && Hyperbola.size saddle <= 4.0 * float budget then
                Hyperbola.through saddle
            else
                VerticalContour.through lattice budget ending saddle)

    /// For a histogram, whose distribution function must never fall. A lattice too fine to see is blurred away.
    let forDrawing (terms: Terms) : Inverter =
        let isFine = Lattice.step terms < 1e-3 * sqrt terms.Variance
        within (4 * FewNodes) (if isFine then VerticalContour.Blurred else VerticalContour.CutOff) terms

    /// Lists the atoms, if they are few enough. A Poisson count's size-biased version is itself plus one, so a term's
    /// share is the tail one jump lower.
    let private listing (terms: Terms) (cap: float, tail: float) : Inverter option =
        Atoms.halves terms cap tail
        |> Option.map (Atoms.tails cap)
        |> Option.map (fun tails -> {
            Tails = tails
            Shares = fun q -> terms.Scales |> Array.map (fun scale -> (tails (q - scale)).Upper)
            NearestAtom = fun q -> q, Lattice.OnPoint * q
        })

    /// The quantile, and the distance from it within which there is no other atom. `start` is a guess at it.
    let quantile (terms: Terms) (inverter: Inverter) (level: float) (start: float option) : float * float =
        inverter.NearestAtom(Quantile.find terms inverter.Tails level start)

    /// The best that `run` makes of the inverters, tried from the cheapest until its relative `error` is small enough.
    /// `run` also gets the best so far. `scope` reads from the first attempt the largest amount and the smallest
    /// tail that matter.
    let best (terms: Terms) (run: 'T option -> Inverter -> 'T) (error: 'T -> float) (scope: 'T -> float * float) : 'T =
        let first = run None (within FewNodes VerticalContour.CutOff terms)

        let dearer = [
            fun () -> if terms.Power = 1.0 then listing terms (scope first) else None
            fun () -> Some(within ManyNodes VerticalContour.CutOff terms)
            fun () -> Some(within ManyNodes VerticalContour.Blurred terms)
        ]

        let improve best (next: unit -> Inverter option) =
            if error best <= Enough then
                best
            else
                best :: Option.toList (Option.map (run (Some best)) (next ())) |> List.minBy error

        if terms.HasEvenJumps then List.fold improve first dearer else first
