// What a line's data say of the cells' means. Each observation is approximated as a Gaussian observation of a log mean,
// as in the iteratively reweighted least squares of a GLM. Likelihood.fs combines these with the effects' prior.
namespace AutoBalance.Core.Trends

open System

/// An observation, linearised about the log of its mean. It adds Precision × Residual² + Normaliser to the deviance,
/// which is −2 times the log likelihood.
[<Struct>]
type internal WorkingResidual = {
    /// How far the observation lies above its mean, on the log scale and to first order.
    Residual: float
    /// The inverse of the residual's variance.
    Precision: float
    Normaliser: float
}

/// Observations of one kind. The mean of each is the sum of the means of one or more cells.
[<NoEquality; NoComparison>]
type internal ObservationBlock = {
    /// For each observation, those cells.
    Sums: TrendCell array array
    /// The weight that a cell's mean gives to its last known case reserve.
    Weight: CellDistribution -> TrendCell -> float
    /// Linearises the observation that has this number in the block, given its cells' means.
    Linearise: CellDistribution -> int -> ArraySegment<float> -> WorkingResidual
}

module internal ObservationModel =

    /// The known payments, or the known case reserves. An amount is taken to be Gaussian about its mean μ, so negative
    /// increments need no special case. Its working residual is amount / μ − 1.
    let private amounts (history: History) (measure: Measure) : ObservationBlock =
        let known = history.Known measure
        let sums = known |> Array.map (_.Places >> Array.map (history.Cell measure))

        let linearise (given: CellDistribution) (number: int) (means: ArraySegment<float>) =
            let noise, amount = given.Variance measure, known[number].Amount / history.UnitOf measure
            let mutable mean = 0.0
            let mutable variance = 0.0

            for c in 0 .. means.Count - 1 do
                let cell = sums[number][c]
                let own = noise.At(history.Development cell.Place, means[c], max 0.0 -amount)
                mean <- mean + means[c]
                variance <- variance + given.VarianceInflation cell * own

            let precision = mean * mean / variance

            {
                Residual = amount / mean - 1.0
                Precision = precision
                // The Gaussian density of a zero grows without bound as its variance shrinks. So a zero takes the
                // Tweedie probability of zero, exp(−2 × precision). That is a deviance of 4 × precision, of which the
                // residual, −1, supplies one.
                Normaliser = if amount = 0.0 then 3.0 * precision else log variance
            }

        {
            Sums = sums
            Weight = (fun given cell -> given.Weight cell)
            Linearise = linearise
        }

    /// A pseudo-observation that ties a tail to the case reserves. For the oldest origin, it says that
    ///
    ///     ln((Σ P over the tail + O at its end) / O at its start) = 0, with the SD `TrendModel.tailSd`.
    let private tail (history: History) : ObservationBlock =
        let oldest =
            history.Cells |> Array.filter (fun place -> history.Origin place = history.Origin history.Cells[0])

        let body, tail = oldest |> Array.splitAt (max 1 (oldest.Length - history.Line.Tail))

        // With a weight of 1, a cell's mean is its surface × the last case reserve / O there. So a made-up case reserve
        // of 1 at the tail's start gives each term of the ratio above. The quotient of units converts P to O's unit.
        let overStart measure place = {
            Measure = measure
            Place = place
            LastKnown = Array.last body
            LastKnownAmount = history.UnitOf measure / history.UnitOf Measure.CaseReserve
        }

        {
            Sums = [|
                if history.HasCaseReserves && tail.Length > 0 then
                    Array.append (Array.map (overStart Measure.Payment) tail) [|
                        overStart Measure.CaseReserve (Array.last tail)
                    |]
            |]
            Weight = fun _ _ -> 1.0
            Linearise =
                fun _ _ means -> {
                    Residual = -log(Seq.sum means)
                    Precision = pown TrendModel.tailSd -2
                    Normaliser = 0.0
                }
        }

    /// All of a line's observations. The payments come first, and TrendMeans.fs relies on that.
    let blocks (history: History) : ObservationBlock array = [|
        amounts history Measure.Payment
        amounts history Measure.CaseReserve
        tail history
    |]
