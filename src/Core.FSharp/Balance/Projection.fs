namespace AutoBalance.Core

open System.Collections.Generic

/// The least-squares problem behind `Nearest.balanced`. Its unknowns are one log share for each array and shock,
/// and one level of log squared CV for each group of tied variates. The levels are eliminated in closed form.
module internal Projection =

    /// The least that the shocks must leave to the idiosyncratic part. Below 1 alone, there may be no minimum.
    [<Literal>]
    let SmallestRemainder = 1e-6

    /// Cells with one group and one offset must have one CV: their weight, and their weighted log squared CV.
    type private Pool = { Offset: Combination; Weight: float; Sum: float }

    let private dot (a: float array) (combination: Combination) : float =
        combination |> Map.fold (fun sum share count -> sum + float count * a[share]) 0.0

    /// Adds one group's ¼ Σ w (level + offset·a - ln v)², at its best level, to ½ aᵀ H a - gᵀ a.
    let private addGroup (h: float array array) (g: float array) (pools: Pool array) : unit =
        // Offsets from the heaviest pool keep the variance below from cancelling.
        let heaviest = pools |> Array.maxBy _.Weight
        let weight = pools |> Array.sumBy _.Weight
        let level = (pools |> Array.sumBy _.Sum) / weight
        let totals = Dictionary<int, float>()

        for pool in pools do
            let offset = CvConstraints.add -1 heaviest.Offset pool.Offset |> Map.toArray

            for i, count in offset do
                totals[i] <- totals.GetValueOrDefault(i, 0.0) + pool.Weight * float count
                g[i] <- g[i] + 0.25 * float count * (pool.Sum - pool.Weight * level)

                for j, other in offset do
                    h[i][j] <- h[i][j] + 0.25 * pool.Weight * float (count * other)

        let totals = Seq.toArray totals

        for i in totals do
            for j in totals do
                h[i.Key][j.Key] <- h[i.Key][j.Key] - 0.25 * i.Value * (j.Value / weight)

    /// The shares, in the order of `pairs` (array, shock), and each random cell's CV. None if it does not converge.
    let solve (model: Model) (wiring: Wiring) (pairs: (int * int) array) : (float array * (int -> float)) option =
        let layout = model.Layout
        let numbers = pairs |> Array.mapi (fun k (n, shock) -> struct (n, shock), k) |> readOnlyDict
        let shareOf entry = numbers[struct (layout.ArrayOf wiring.Cell[entry], wiring.Shock entry)]
        let constraints = CvConstraints.find wiring shareOf
        let h = Array.init pairs.Length (fun _ -> Array.zeroCreate<float> pairs.Length)
        let g = Array.zeroCreate<float> pairs.Length
        let remainders = Array.create layout.ArrayNames.Length SmallestRemainder
        let sums = Dictionary<struct (int * int), struct (float * float)>()

        for cell in Seq.filter model.Loadings.IsRandom (Seq.init layout.Slots.Length id) do
            let mean, own = Moments.mean model cell, wiring.Variate[wiring.Start[cell]]
            let logV = 2.0 * log (sqrt (Moments.variance model cell) / mean)
            let key = struct (constraints.Group[own], constraints.Offset[own])
            let struct (weight, sum) = sums.GetValueOrDefault(key, struct (0.0, 0.0))
            sums[key] <- struct (weight + mean, sum + mean * logV)
            remainders[layout.ArrayOf cell] <- min remainders[layout.ArrayOf cell] (Balance.share model 0 cell)

            for entry in wiring.Start[cell] + 1 .. wiring.Start[cell + 1] - 1 do
                let k, share = shareOf entry, Balance.share model (wiring.Shock entry + 1) cell

                // A cell that a zero coefficient spares has no log share to stay near.
                if share > 0.0 then
                    h[k][k] <- h[k][k] + mean
                    g[k] <- g[k] + mean * log share

        let groups =
            [|
                for KeyValue(struct (group, offset), struct (weight, sum)) in sums ->
                    group, { Offset = constraints.Combinations[offset]; Weight = weight; Sum = sum }
            |]
            |> Array.groupBy fst
            |> Array.map (fun (group, pools) -> group, Array.map snd pools)

        groups |> Array.iter (snd >> addGroup h g)

        let caps: LogShares.Cap array = [|
            for n, shares in Array.indexed pairs |> Array.groupBy (snd >> fst) ->
                { Shares = Array.map fst shares; Total = 1.0 - remainders[n] }
        |]

        LogShares.minimise h g constraints.Loops caps
        |> Option.map (fun a ->
            let offsets = constraints.Combinations |> Array.map (dot a)
            let levels = Array.zeroCreate constraints.Group.Length

            for group, pools in groups do
                let residual = pools |> Array.sumBy (fun pool -> pool.Sum - pool.Weight * dot a pool.Offset)
                levels[group] <- residual / (pools |> Array.sumBy _.Weight)

            let cv cell =
                let own = wiring.Variate[wiring.Start[cell]]
                exp (0.5 * (levels[constraints.Group[own]] + offsets[constraints.Offset[own]]))

            Array.map exp a, cv)
