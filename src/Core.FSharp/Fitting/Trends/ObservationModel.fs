// What a line's data say of the cells' means. Each observation is approximated as a Gaussian observation of a log mean,
// as in the iteratively reweighted least squares of a GLM. Likelihood.fs combines these with the effects' prior.
namespace AutoBalance.Core.Trends

open System

/// An observation, linearised about the log of its mean. It adds Precision × Residual² + ln Variance + Mass to the
/// deviance, which is −2 times the log likelihood.
[<Struct>]
type internal WorkingResidual = {
    /// How far the observation lies above its mean, on the log scale and to first order.
    Residual: float
    /// The inverse of the residual's variance.
    Precision: float
    /// The variance of the amount, or 1 if it has no Gaussian density.
    Variance: float
    /// The rest of the deviance, for a zero.
    Mass: float
}

/// Observations of one kind. The mean of each is the sum of the means of one or more cells.
[<NoEquality; NoComparison>]
type internal ObservationBlock = {
    /// For each observation, those cells.
    Sums: TrendCell array array
    /// Whether a cell's mean gives its last known case reserve a weight of 1, in place of w or v.
    IsProportional: bool
    /// Linearises the observation that has this number in the block, given its precision λ and its cells' means.
    Linearise: Func<CellDistribution, int, float, ArraySegment<float>, WorkingResidual>
}

module internal ObservationModel =

    /// The known payments, or the known case reserves. An amount is taken to be Gaussian about its mean μ, so negative
    /// increments need no special case. Its working residual is amount / μ − 1.
    let private amounts (history: History) (measure: Measure) : ObservationBlock =
        let known = history.Known measure
        let sums = known |> Array.map (_.Places >> Array.map (history.Cell measure))

        let amounts = known |> Array.map (fun known -> known.Amount / history.UnitOf measure)

        let linearise (given: CellDistribution) (number: int) (lambda: float) (means: ArraySegment<float>) =
            let noise, amount = given.Variance measure, amounts[number]
            let mutable mean = 0.0
            let mutable variance = 0.0

            for c in 0 .. means.Count - 1 do
                let cell = sums[number][c]
                let own = noise.At(cell.Development, means[c], Math.Max(0.0, -amount))
                mean <- mean + means[c]
                variance <- variance + given.VarianceInflation cell * own

            let variance = variance / lambda
            let precision = mean * mean / variance

            {
                Residual = amount / mean - 1.0
                Precision = precision
                // The Gaussian density of a zero grows without bound as its variance shrinks. So a zero takes the
                // Tweedie probability of zero, exp(−2 × precision). That is a deviance of 4 × precision, of which the
                // residual, −1, supplies one.
                Mass = if amount = 0.0 then 3.0 * precision else 0.0
                Variance = if amount = 0.0 then 1.0 else variance
            }

        {
            Sums = sums
            IsProportional = false
            Linearise = Func<_, _, _, _, _> linearise
        }

    /// A pseudo-observation that ties a tail to the case reserves. For the oldest origin, it says that
    ///
    ///     ln((Σ P over the tail + O at its end) / O at its start) = 0, with the SD `TrendModel.tailSd`.
    ///
    /// A benchmark has data there, so for this purpose the tail starts only after the benchmark's last development.
    let private tail (priors: LinePriors) (history: History) : ObservationBlock =
        let oldest =
            history.Cells |> Array.filter (fun place -> history.Origin place = history.Origin history.Cells[0])

        let start = max priors.BorrowedDevelopments (oldest.Length - history.Line.Tail)
        let body, tail = oldest |> Array.splitAt (Math.Clamp(start, 1, oldest.Length))

        // With a weight of 1, a cell's mean is its surface × the last case reserve / O there. So a made-up case reserve
        // of 1 at the tail's start gives each term of the ratio above. The quotient of units converts P to O's unit.
        let overStart measure place = {
            Measure = measure
            Place = place
            Development = history.Development place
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
            IsProportional = true
            Linearise =
                Func<_, _, _, _, _>(fun _ _ _ means -> {
                    Residual = -log(Seq.sum means)
                    Precision = pown TrendModel.tailSd -2
                    Variance = 1.0
                    Mass = 0.0
                })
        }

    /// All of a line's observations. They are numbered through the blocks: the payments, the case reserves, the tail.
    let blocks (priors: LinePriors) (history: History) : ObservationBlock array = [|
        amounts history Measure.Payment
        amounts history Measure.CaseReserve
        tail priors history
    |]

    /// The pairs of observations whose errors are correlated: a single payment, and the case reserves that it leaves.
    /// Each has their two numbers, and their development.
    let pairs (history: History) : struct (int * int * int) array =
        let payments =
            history.Payments |> Array.mapi (fun number known -> List.ofArray known.Places, number) |> Map

        [|
            for number, known in Array.indexed history.CaseReserves do
                for payment in Option.toList (payments.TryFind [ known.Places[0] ]) ->
                    struct (payment, history.Payments.Length + number, history.Development known.Places[0])
        |]
