namespace AutoBalance.Core

open System

/// Why the estimating equations gave no effects.
[<RequireQualifiedAccess>]
type internal Unsolved =
    /// The origin has claims at an age where earlier origins had none: a development factor is infinite.
    | Origin of origin: int
    /// The development has claims, but the origins that reach it total nothing: a development factor is zero.
    | Development of development: int
    | NotConverged
    | Tail of cause: NoTail

/// The Tweedie GLM with log link and origin and development effects.
/// Its estimating equations set Σ (x - μ) μ^(1-p) to zero along each origin and each development. An opening enters
/// them spread over its cells in proportion to their means, which at p = 1 gives the chain ladder's link ratios.
/// They are solved for the effects and not their logarithms, so that at p = 0 or 1 a mean can have either sign.
module internal Glm =

    /// An iteration has converged when no effect moves by more than this part of itself.
    [<Literal>]
    let private Tolerance = 1e-12

    /// The sums of the first `count` amounts by group. At p = 1, amounts that cancel must total exactly 0, or rounding
    /// would leave a tiny mean with a huge residual. Other powers weigh cells too unevenly for that.
    let private totals (power: float) (groups: int) (group: int array) (amounts: float array) (count: int) =
        let sums = Array.zeroCreate<float> groups
        let mutable size = 0.0

        for k in 0 .. count - 1 do
            sums[group[k]] <- sums[group[k]] + amounts[k]
            size <- size + abs amounts[k]

        for g in 0 .. groups - 1 do
            if power = 1.0 && abs sums[g] < 1e-14 * size then
                sums[g] <- 0.0

        sums

    /// Each origin's opening.
    let private openings (design: Design) (amounts: float array) : float array =
        let sums = Array.zeroCreate (if design.Openings.Length = 0 then 0 else design.Origins)

        for k in design.Single .. amounts.Length - 1 do
            sums[design.Row[k]] <- sums[design.Row[k]] + amounts[k]

        sums

    /// The equations at p = 1 with no holes, in closed form from the last development back. 0/0 is a factor of 1.
    /// It turns the origins' totals `a`, and the totals `b` of the developments' single cells, into their effects.
    let private chainLadder (design: Design) (opening: float array) (a: float array) (b: float array) =
        let negligible = 1e-12
        // The part of the ultimate that is paid by development j, and the ultimates of the origins seen there singly.
        let mutable developed = 1.0
        let mutable reached = 0.0
        let mutable size = 0.0
        let mutable failure = None
        let mutable j = design.Developments - 1

        while j >= 0 && failure.IsNone do
            for i in design.Latest[j] do
                if a[i] <> 0.0 then
                    if abs developed <= negligible then
                        failure <- Some(Unsolved.Origin i)

                    a[i] <- a[i] / developed
                    reached <- reached + a[i]
                    size <- size + abs a[i]

            for i, last in design.Openings do
                if last = j && opening[i] <> 0.0 then
                    reached <- reached - opening[i] / developed

            if b[j] <> 0.0 && failure.IsNone then
                if abs reached <= negligible * size then
                    failure <- Some(Unsolved.Development j)

                b[j] <- b[j] / reached
                developed <- developed - b[j]

            j <- j - 1

        match failure with
        | Some cause -> Error cause
        | None when size > 0.0 && not (abs developed < 1e-6) -> Error Unsolved.NotConverged
        | None -> Ok { Origin = a; Development = b }

    /// Each effect's factor in the weight μ^(1-p).
    let private weights (power: float) (effects: float array) : float array =
        let weights = Array.zeroCreate effects.Length

        for k in 0 .. effects.Length - 1 do
            weights[k] <-
                if power = 1.0 then 1.0
                elif effects[k] = 0.0 then 0.0
                else effects[k] ** (1.0 - power)

        weights

    /// With the weights u(i) v(j) held still, the equations are the chain ladder's for the amounts x u v and the
    /// effects a u and b v. This solves those once, with each hole at its mean.
    let private reweigh (power: float) (design: Design) (amounts: float array) (opening: float array) (now: Effects) =
        let a, b = now.Origin, now.Development
        let u, v = weights power a, weights power b
        let rows, columns = Array.zeroCreate<float> a.Length, Array.zeroCreate<float> b.Length

        let inline add i j amount =
            let weighted = amount * u[i] * v[j]
            rows[i] <- rows[i] + weighted
            columns[j] <- columns[j] + weighted

        for k in 0 .. design.Single - 1 do
            add design.Row[k] design.Column[k] amounts[k]

        for i, j in design.Holes do
            add i j (a[i] * b[j])

        let weighted = Array.copy opening

        for i, last in design.Openings do
            weighted[i] <- opening[i] * u[i] * Array.sum (Array.map2 (*) b[..last] v[..last]) / Array.sum b[..last]
            rows[i] <- rows[i] + weighted[i]

        let unweighted = Array.map2 (fun weight effect -> if effect = 0.0 then 0.0 else effect / weight)

        chainLadder design weighted rows columns
        |> Result.map (fun effects ->
            let b = unweighted v effects.Development
            let total = Array.sum b

            {
                Origin = unweighted u effects.Origin |> Array.map (fun x -> x * total)
                Development = b |> Array.map (fun x -> x / total)
            })

    /// The largest move of an effect, as a part of itself.
    let private moved (before: float array) (after: float array) : float =
        let mutable largest = 0.0

        for k in 0 .. after.Length - 1 do
            if before[k] <> after[k] then
                largest <- max largest (abs (before[k] - after[k]) / abs after[k])

        largest

    /// Where `alternate` starts. It passes news along a triangle one period at a time, and so is slow on a large one.
    /// Reweighting the chain ladder takes a dozen steps at any size but may go astray, so it runs only while it gains.
    let private start (power: float) (design: Design) (amounts: float array) (opening: float array) : float array =
        let rec improve (remaining: int) (last: float) (now: Effects) =
            match reweigh power design amounts opening now with
            | Ok next when Array.min next.Origin >= 0.0 && Array.min next.Development >= 0.0 ->
                let move = moved now.Development next.Development

                if remaining > 0 && move > Tolerance / 10.0 && (move < last || move > 1.0) then
                    improve (remaining - 1) move next
                else
                    next.Development
            | _ -> now.Development

        let flat = Array.zeroCreate design.Developments

        for j in design.Column do
            flat[j] <- 1.0

        if design.Holes.Length > 0 && design.Openings.Length = 0 then
            flat
        else
            improve 200 infinity { Origin = Array.create design.Origins 1.0; Development = flat }

    /// Solves the origins' equations and the developments' in turn. Each step raises the quasi-likelihood.
    let private alternate (power: float) (design: Design) (given: float array) =
        let opening = openings design given
        let amounts = if design.Openings.Length = 0 then given else Array.copy given
        let weighted = Array.zeroCreate amounts.Length

        let spreadOpenings (b: float array) =
            let perEffect = Array.copy opening

            for i, last in design.Openings do
                perEffect[i] <- if opening[i] = 0.0 then 0.0 else opening[i] / Array.sum b[..last]

            for k in design.Single .. amounts.Length - 1 do
                amounts[k] <- perEffect[design.Row[k]] * b[design.Column[k]]

        let step count (own: int array) (other: int array) (effects: float array) =
            let weights = weights power effects
            let expected = Array.zeroCreate count
            let isSigned = power = 0.0 || power = 1.0

            for k in 0 .. amounts.Length - 1 do
                weighted[k] <- amounts[k] * weights[other[k]]
                expected[own[k]] <- expected[own[k]] + effects[other[k]] * weights[other[k]]

            (totals power count own weighted weighted.Length, expected)
            ||> Array.map2 (fun total unit ->
                if total = 0.0 || (total < 0.0 && not isSigned) then 0.0 else total / unit)

        let rec iterate remaining (b: float array) =
            spreadOpenings b
            let a = step design.Origins design.Row design.Column b
            let next = step design.Developments design.Column design.Row a

            if remaining = 0 || not (Double.IsFinite(Array.sum a + Array.sum next)) then
                Error Unsolved.NotConverged
            elif moved b next <= Tolerance then
                let total = Array.sum next
                let unit = if total > 0.0 then total else 1.0

                Ok {
                    Origin = Array.map ((*) unit) a
                    Development = Array.map (fun x -> x / unit) next
                }
            else
                iterate (remaining - 1) next

        iterate 5000 (start power design given opening)

    /// The effects for the amounts of the design's cells. Of the cells that an opening covers, only the sum counts.
    /// An origin or development with nothing to go on has the effect 0.
    let solve (power: float) (design: Design) (amounts: float array) : Result<Effects, Unsolved> =
        let fitted =
            if power = 1.0 && design.Holes.Length = 0 then
                chainLadder
                    design
                    (openings design amounts)
                    (totals power design.Origins design.Row amounts amounts.Length)
                    (totals power design.Developments design.Column amounts design.Single)
            else
                alternate power design amounts

        match fitted with
        | Ok effects when design.Tail.Length > 0 ->
            match Tail.extend design.Tail effects.Development with
            | Ok extended -> Ok { effects with Development = extended }
            | Error cause -> Error(Unsolved.Tail cause)
        | _ -> fitted
