namespace AutoBalance.Core

open System
open System.Collections.Generic

/// A Monte Carlo sample of one sum, with a value for each replicate, and the estimates from it.
///
/// Standard errors assume no distribution. Each estimator but the VaR is to first order the mean of its influence
/// function, and takes the standard error of that mean. Runs of `shared` consecutive replicates may be dependent, as
/// when they share a draw of the parameters, so means are taken by batches of that size.
[<Sealed>]
type internal Sample(values: float array, shared: int) =
    let count = values.Length
    let batches = { Replicates = count; Size = shared }

    // The replicates' positions, by ascending value. They are sorted once, when first needed.
    let order =
        lazy
            (let order = Array.init count id
             Array.Sort(Array.copy values, order)
             order)

    // Values are shifted by the first and scaled by the largest distance from it before they are summed. Then no
    // square overflows, and a sample of equal values has an SD of exactly 0.
    let origin = values[0]
    let reach = values |> Array.fold (fun reach x -> max reach (abs (x - origin))) 0.0
    let unit = if reach > 0.0 then reach else 1.0
    let centre = Batches.meanOf batches (fun i -> (values[i] - origin) / unit)
    let mean = origin + unit * centre.Value
    let variance = Batches.meanOf batches (fun i -> pown ((values[i] - mean) / unit) 2)
    let spread = unit * sqrt variance.Value
    let sd = spread * sqrt (float count / float (count - 1))

    let ranked (rank: int) = values[order.Value[rank]]

    /// How many values pass a test such as x ≤ c, which holds up to some value and fails above it. A binary search.
    let rank (passes: float -> bool) =
        let rec search from until =
            let middle = (from + until) / 2

            if from = until then from
            elif passes (ranked middle) then search (middle + 1) until
            else search from middle

        search 0 count

    let quantile (level: float) =
        ranked (Math.Clamp(int (ceil (float count * level * (1.0 - 1e-15))) - 1, 0, count - 1))

    /// Values this close to x count as equal to it. Replicates on the same atom of a distribution can differ by this
    /// much through rounding.
    let tie (x: float) = 1e-13 * abs x

    /// For each rank, each batch's sum of a term over the replicates from that rank up. One sweep serves all.
    let fromRanks (batches: Batches) (ranks: int array) (term: int -> float) : float array array =
        let sums, results, order = Array.zeroCreate batches.Count, Array.zeroCreate ranks.Length, order.Value
        let mutable reached = count

        for k in Array.init ranks.Length id |> Array.sortByDescending (Array.get ranks) do
            for rank in ranks[k] .. reached - 1 do
                let batch = order[rank] / batches.Size
                sums[batch] <- sums[batch] + term order[rank]

            reached <- ranks[k]
            results[k] <- Array.copy sums

        results

    /// For each rank and threshold, each batch's sum of `x - threshold` from that rank up, in units of `scale`.
    let excesses (batches: Batches) (ranks: int array) (x: float array) (thresholds: float array) (scale: float) =
        let sums = fromRanks batches ranks (fun i -> (x[i] - thresholds[0]) / scale)

        fromRanks batches ranks (fun _ -> 1.0)
        |> Array.iteri (fun k counts ->
            let shift = (thresholds[k] - thresholds[0]) / scale

            for batch in 0 .. counts.Length - 1 do
                sums[k][batch] <- sums[k][batch] - shift * counts[batch])

        sums

    /// For each VaR, each batch's sum of max(0, x - VaR), in units of `scale`.
    let overVar (batches: Batches) (vars: float array) (scale: float) =
        excesses batches (vars |> Array.map (fun var -> rank (fun x -> x <= var))) values vars scale

    /// With s the standard error of the fraction of the sample beyond the VaR, the quantiles at level ± 2s are a
    /// confidence interval about four standard errors wide. s is binomial, or from the batches if that is larger.
    let valuesAtRisk (batches: Batches) (levels: float array) : Estimate array =
        let vars = Array.map quantile levels

        let ofSharing =
            if shared = 1 then
                Array.zeroCreate levels.Length
            else
                fromRanks batches (vars |> Array.map (fun var -> rank (fun x -> x <= var))) (fun _ -> 1.0)
                |> Array.map (fun counts -> (Batches.mean batches counts).Error)

        levels
        |> Array.mapi (fun k level ->
            let reach = 2.0 * max ofSharing[k] (sqrt (level * (1.0 - level) / float count))

            {
                Value = vars[k]
                Error = (quantile (level + reach) - quantile (level - reach)) / 4.0
            })

    /// amount + E[excess] / (1 - level), as in TVaR = VaR + E[max(0, X - VaR)] / (1 - level). `excess` holds each
    /// batch's sum, in units of `scale`.
    let overTail (batches: Batches) (level: float) (scale: float) (amount: float) (excess: float array) : Estimate =
        let excess = Batches.mean batches excess

        {
            Value = amount + scale * excess.Value / (1.0 - level)
            Error = scale * excess.Error / (1.0 - level)
        }

    member _.Values: float array = values
    member private _.Unit: float = unit

    member private _.OverVar(batches: Batches, levels: float array, scale: float) =
        overVar batches (Array.map quantile levels) scale

    member _.Mean: Estimate = { Value = mean; Error = unit * centre.Error }

    member _.Sd: Estimate = {
        Value = sd
        Error = if sd = 0.0 then 0.0 else sd * variance.Error / variance.Value / 2.0
    }

    /// It is null if the values are all equal.
    member _.Skewness: Nullable<Estimate> =
        let inline z (i: int) = (values[i] - mean) / spread

        if spread = 0.0 then
            Nullable()
        else
            let skewness = (Batches.meanOf batches (fun i -> z i * z i * z i)).Value
            let influence = Batches.meanOf batches (fun i -> z i * (z i * (z i - 1.5 * skewness) - 3.0))
            Nullable { Value = skewness; Error = influence.Error }

    /// With another sum of the same replicates; null if either is certain.
    member _.Correlation(other: Sample) : Nullable<Estimate> =
        let others, otherMean, otherSd = other.Values, other.Mean.Value, other.Sd.Value
        let inline u (i: int) = (values[i] - mean) / sd
        let inline v (i: int) = (others[i] - otherMean) / otherSd

        if sd = 0.0 || otherSd = 0.0 then
            Nullable()
        elif obj.ReferenceEquals(values, others) then
            Nullable(Estimate.Exact 1.0)
        else
            let product = Batches.meanOf batches (fun i -> u i * v i)
            let r = Math.Clamp(product.Value * float count / float (count - 1), -1.0, 1.0)
            let influence = Batches.meanOf batches (fun i -> u i * v i - r * (u i * u i + v i * v i) / 2.0)
            Nullable { Value = r; Error = influence.Error }

    /// The smallest value with at least this fraction of the sample at or below it.
    member _.Quantile(level: float) : float = quantile level

    /// The fraction of the sample at or below x.
    member _.Cdf(x: float) : Estimate = Batches.meanOf batches (fun i -> if values[i] <= x + tie x then 1.0 else 0.0)

    member _.Risk(levels: IReadOnlyList<float>) : RiskMeasures array =
        let levels, batches = Seq.toArray levels, Batches.forLevels levels.Count batches
        let vars = valuesAtRisk batches levels

        overVar batches (Array.map _.Value vars) unit
        |> Array.mapi (fun k excess -> {
            Level = levels[k]
            Var = vars[k]
            Tvar = overTail batches levels[k] unit vars[k].Value excess
        })

    /// The Euler allocation of this sum's TVaR to a part, at each level: the part's mean over the replicates in which
    /// this sum is in its worst 1 - level. Replicates that tie at the VaR each count by the same fraction, which makes
    /// the tail's probability exactly 1 - level.
    member _.Allocate(measures: IReadOnlyList<RiskMeasures>, part: Sample) : Estimate array =
        let measures, batches = Seq.toArray measures, Batches.forLevels measures.Count batches
        let order, x = order.Value, part.Values

        /// The range of ranks, from one up to but not including the other, within this distance of the VaR.
        let around (distance: float) (at: RiskMeasures) =
            let var, distance = at.Var.Value, distance + tie at.Var.Value
            rank (fun total -> total < var - distance), rank (fun total -> total <= var + distance)

        // The part's mean where this sum is near its VaR. The influence function measures the part's excess from it.
        let atVar =
            measures
            |> Array.map (fun at ->
                let from, until = around (2.0 * at.Var.Error) at
                let mutable sum = 0.0

                for rank in from .. until - 1 do
                    sum <- sum + (x[order[rank]] - x[order[from]]) / float (until - from)

                x[order[from]] + sum)

        let ties = Array.map (around 0.0) measures

        excesses batches (Array.map snd ties) x atVar part.Unit
        |> Array.mapi (fun k excess ->
            let (from, until), level = ties[k], measures[k].Level
            let taken = (float count * (1.0 - level) - float (count - until)) / float (until - from)

            for rank in from .. until - 1 do
                let batch = order[rank] / batches.Size
                excess[batch] <- excess[batch] + taken * (x[order[rank]] - atVar[k]) / part.Unit

            overTail batches level part.Unit atVar[k] excess)

    /// At each level, the parts' own TVaRs less this sum's.
    member this.Diversification(levels: IReadOnlyList<float>, parts: IReadOnlyList<Sample>) : Estimate array =
        let levels, batches = Seq.toArray levels, Batches.forLevels levels.Count batches
        let scale = parts |> Seq.fold (fun scale part -> max scale part.Unit) unit
        let gaps = this.OverVar(batches, levels, -scale)

        for part in parts do
            for gap, excess in Array.zip gaps (part.OverVar(batches, levels, scale)) do
                for batch in 0 .. gap.Length - 1 do
                    gap[batch] <- gap[batch] + excess[batch]

        Array.map2
            (fun level gap ->
                let vars = (parts |> Seq.sumBy _.Quantile(level)) - quantile level
                let benefit = overTail batches level scale vars gap
                { benefit with Value = max 0.0 benefit.Value })
            levels
            gaps

    /// About so many bins of the frequencies. `step` is that of a lattice that holds the values, or 0.
    member _.Histogram(bins: int, step: float) : Bin array =
        Histogram.ofCdf bins step (quantile Histogram.Margin) (quantile (1.0 - Histogram.Margin)) (fun edge ->
            float (rank (fun x -> x <= edge)) / float count)
