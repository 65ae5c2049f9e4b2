namespace AutoBalance.Core

/// Minimises ½ aᵀ H a - gᵀ a over log shares a that close every loop and keep each array's shares within its cap.
///
/// The problem is convex. Where a cap binds, it is solved by a primal-dual barrier method (Nocedal and Wright, 2006,
/// chapter 19): the objective less Σ weight × ln(slack) is minimised for ever smaller weights.
module internal LogShares =

    /// An array's shares, by number, and the most that they may add up to.
    type Cap = { Shares: int array; Total: float }

    /// What holds the shares back from a cap. At the minimum for a weight, the multiplier is the weight over the slack.
    type private Barrier = { Cap: Cap; Weight: float; Multiplier: float }

    /// The weights fall by this factor at a time. Newton's method follows such a fall in a step or two.
    [<Literal>]
    let private Fall = 0.03

    /// A slack below this would begin to be lost in rounding, and a weight below this part of its array's own moves
    /// no digit that matters.
    [<Literal>]
    let private Negligible = 1e-10

    /// Ten times the steps that a search usually takes.
    [<Literal>]
    let private MaxSteps = 300

    let private slack (a: float array) (cap: Cap) : float = cap.Total - (cap.Shares |> Array.sumBy (fun k -> exp a[k]))

    /// The Newton step from a. The curvature of a barrier is taken from its multiplier, which changes little when the
    /// weight falls, so that one step goes nearly all the way to the new minimum.
    let private newton (basis: LoopBasis) (h: float array array) (g: float array) (barriers: Barrier array) a =
        let hessian, shares = Array.map Array.copy h, Array.map exp a
        let gradient = Array.map2 (fun row linear -> Array.fold2 (fun sum x y -> sum + x * y) -linear row a) h g

        for { Cap = cap; Weight = weight; Multiplier = multiplier } in barriers do
            let room = slack a cap

            for i in cap.Shares do
                gradient[i] <- gradient[i] + weight * shares[i] / room
                hessian[i][i] <- hessian[i][i] + multiplier * shares[i]

                for j in cap.Shares do
                    hessian[i][j] <- hessian[i][j] + multiplier * shares[i] * shares[j] / room

        LoopBasis.newton basis hessian gradient

    /// The point and the barriers after a step, which is halved until it leaves each cap a part of its slack.
    let private advance (barriers: Barrier array) (a: float array) (step: float array) =
        // A cap may come as near as its multiplier says that it should be, but not much nearer.
        let least (barrier: Barrier) = 0.3 * min (slack a barrier.Cap) (barrier.Weight / barrier.Multiplier)

        let rec damp (length: float) =
            let next = Array.map2 (fun x change -> x + length * change) a step
            let fits = barriers |> Array.forall (fun barrier -> slack next barrier.Cap >= least barrier)
            if fits then next, length else damp (0.5 * length)

        let next, length = damp 1.0

        // Newton's step for multiplier × slack = weight. The multiplier must stay positive.
        let update (barrier: Barrier) =
            let used = barrier.Cap.Shares |> Array.sumBy (fun k -> exp a[k] * step[k])
            let aim = (barrier.Weight + barrier.Multiplier * used) / slack a barrier.Cap
            let moved = barrier.Multiplier + length * (aim - barrier.Multiplier)
            { barrier with Multiplier = max moved (Fall * barrier.Multiplier) }

        next, Array.map update barriers

    /// Whether a point is near enough to the minimum for a barrier's weight, for that weight to fall.
    let private isCentred (a: float array) (barrier: Barrier) : bool =
        abs (log (barrier.Multiplier * slack a barrier.Cap / barrier.Weight)) < log 2.0

    let private lower (h: float array array) (a: float array) (barrier: Barrier) : Barrier =
        let own = h[barrier.Cap.Shares[0]][barrier.Cap.Shares[0]]

        if slack a barrier.Cap < Negligible then
            barrier
        else
            { barrier with Weight = max (Negligible * own) (Fall * barrier.Weight) }

    let private withinCaps (basis: LoopBasis) (h: float array array) (g: float array) (caps: Cap array) =
        // `settling` counts the steps since a weight last fell.
        let rec search (steps: int) (settling: int) (barriers: Barrier array) (a: float array) =
            let step = newton basis h g barriers a
            let size = step |> Array.fold (fun largest change -> max largest (abs change)) 0.0

            if steps = MaxSteps || not (System.Double.IsFinite size) then
                None
            else
                let next, barriers = advance barriers a step
                let isNear = size < 0.5 && Array.forall (isCentred next) barriers
                let lowered = if isNear then Array.map (lower h next) barriers else barriers
                // Rounding in the large cells' terms can keep the steps of a small share from ever falling to 1e-11.
                let enough = if settling < 5 then 1e-11 else 1e-7

                if lowered <> barriers then search (steps + 1) 0 lowered next
                elif isNear && size < enough then Some next
                else search (steps + 1) (settling + 1) barriers next

        // A loop adds as many log shares as it subtracts, so equal shares close them all. These fill half of a cap.
        let most = caps |> Array.map _.Shares.Length |> Array.max
        let start = Array.create g.Length -(log (2.0 * float most))
        // The weights start equal. A small array's own weight would let a large one jam it against its cap.
        let weight = h |> Array.mapi (fun k row -> row[k]) |> Array.max
        let barrier cap = { Cap = cap; Weight = weight; Multiplier = weight / slack start cap }
        search 0 0 (Array.map barrier caps) start

    /// The minimum, or None if the iteration does not converge. H is given by rows.
    let minimise
        (h: float array array)
        (g: float array)
        (loops: Combination list)
        (caps: Cap array)
        : float array option =
        let basis = LoopBasis.create (h |> Array.mapi (fun k row -> row[k])) loops
        let unconstrained = LoopBasis.newton basis h (Array.map (~-) g)
        // A model that is already at a cap may pass it by rounding.
        let fits = caps |> Array.forall (fun cap -> slack unconstrained cap >= -1e-13)
        if fits then Some unconstrained else withinCaps basis h g caps
