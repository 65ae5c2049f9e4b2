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

/// The Tweedie GLM with log link and power p. The amount y of origin i and development j has the mean μ = a(i) b(j).
/// The quasi-likelihood's estimating equations are
///
///     Σ (y - μ) μ^(1-p) = 0, over the cells of each origin and of each development.
///
/// A first cumulative amount (see `Design`) is shared among its cells in proportion to their means, which at p = 1
/// gives the chain ladder's link ratios. The equations are solved for a and b, and not for their logarithms, so that at
/// p = 0 or 1 a mean can have either sign.
module internal Glm =

    /// An iteration has converged when no development effect changes by more than this fraction of itself.
    [<Literal>]
    let private Tolerance = 1e-12

    /// The sums of the first `count` amounts by group. At p = 1, a sum that is within rounding of 0 is set to 0, or it
    /// would leave a tiny mean with a huge residual. At other powers the weighted amounts differ so much in size that a
    /// tiny sum may be real.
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

    /// The amount of each origin's first cumulative amount, or 0 if it has none. Empty if no origin has one.
    let private firstCumulatives (design: Design) (amounts: float array) : float array =
        let sums = Array.zeroCreate (if design.FirstCumulatives.Length = 0 then 0 else design.Origins)

        for k in design.Single .. amounts.Length - 1 do
            sums[design.Row[k]] <- sums[design.Row[k]] + amounts[k]

        sums

    /// Solves the equations at p = 1 with no holes, where they are the chain ladder's marginal totals. It works back
    /// from the last development j, with `developed` and `reached` as below:
    ///
    ///     a(i) = the origin's total / developed, for each origin whose last seen cell is at j
    ///     b(j) = the total of the development's single cells / reached
    ///
    /// `a` and `b` come in holding those totals, and are overwritten with the effects. A development whose total is 0
    /// gets the effect 0, which is a development factor of 1, even where that is 0 / 0.
    let private chainLadder (design: Design) (first: float array) (a: float array) (b: float array) =
        let negligible = 1e-12
        // `developed` is the share of the ultimate that is paid by the end of development j. `reached` is the
        // cumulative amount at j of the origins that have a single cell there, over `developed`. With no first
        // cumulative amounts, that is the sum of their ultimates.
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

            for i, last in design.FirstCumulatives do
                if last = j && first[i] <> 0.0 then
                    reached <- reached - first[i] / developed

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

    /// Each effect to the power 1 - p. A cell's weight μ^(1-p) is its origin's value times its development's.
    let private weights (power: float) (effects: float array) : float array =
        let weights = Array.zeroCreate effects.Length

        for k in 0 .. effects.Length - 1 do
            weights[k] <-
                if power = 1.0 then 1.0
                elif effects[k] = 0.0 then 0.0
                else effects[k] ** (1.0 - power)

        weights

    /// One step of an iteratively reweighted chain ladder. The weight μ^(1-p) is u(i) v(j), with u = a^(1-p) and
    /// v = b^(1-p). With u and v fixed at their current values, the equations are the chain ladder's for the amounts
    /// y u v and the effects a u and b v. This solves those, with each hole filled by its current mean.
    let private reweigh (power: float) (design: Design) (amounts: float array) (first: float array) (now: Effects) =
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

        let weighted = Array.copy first

        for i, last in design.FirstCumulatives do
            weighted[i] <- first[i] * u[i] * Array.sum (Array.map2 (*) b[..last] v[..last]) / Array.sum b[..last]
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

    /// The largest relative change in an effect.
    let private moved (before: float array) (after: float array) : float =
        let mutable largest = 0.0

        for k in 0 .. after.Length - 1 do
            if before[k] <> after[k] then
                largest <- max largest (abs (before[k] - after[k]) / abs after[k])

        largest

    /// Starting development effects for `alternate`, which from a poor start needs more steps the larger the triangle
    /// is. They come from repeating `reweigh`, which takes about a dozen steps at any size, but may diverge. So it is
    /// stopped if an effect turns negative, or if a relative change of at most 1 is no smaller than the one before. A
    /// design with holes and no first cumulative amounts starts from equal effects instead.
    let private start (power: float) (design: Design) (amounts: float array) (first: float array) : float array =
        let rec improve (remaining: int) (last: float) (now: Effects) =
            match reweigh power design amounts first now with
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

        if design.Holes.Length > 0 && design.FirstCumulatives.Length = 0 then
            flat
        else
            improve 200 infinity { Origin = Array.create design.Origins 1.0; Development = flat }

    /// Block coordinate ascent on the quasi-likelihood. Given b, each origin's equation has the solution
    ///
    ///     a(i) = Σ y b^(1-p) / Σ b^(2-p), over its cells.
    ///
    /// The same formula gives b from a, and the two steps alternate until b converges.
    let private alternate (power: float) (design: Design) (given: float array) =
        let first = firstCumulatives design given
        let amounts = if design.FirstCumulatives.Length = 0 then given else Array.copy given
        let weighted = Array.zeroCreate amounts.Length

        let spreadFirstCumulatives (b: float array) =
            let perEffect = Array.copy first

            for i, last in design.FirstCumulatives do
                perEffect[i] <- if first[i] = 0.0 then 0.0 else first[i] / Array.sum b[..last]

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
            spreadFirstCumulatives b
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

        iterate 5000 (start power design given first)

    /// Fits the effects to the amounts of the design's cells, and extends them over any tail. Of the cells that an
    /// first cumulative amount covers, only the sum counts. An origin or development with no data has the effect 0.
    let solve (power: float) (design: Design) (amounts: float array) : Result<Effects, Unsolved> =
        let fitted =
            if power = 1.0 && design.Holes.Length = 0 then
                chainLadder
                    design
                    (firstCumulatives design amounts)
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
