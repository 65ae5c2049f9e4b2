// How a cell is distributed about the surfaces P and O, given the hyperparameters: its weight on the last case reserve,
// and its variance. TrendModel.fs has the formulas. The likelihood and the draws of the future both use these.
namespace AutoBalance.Core.Trends

open System.Runtime.CompilerServices
open System.Runtime.Intrinsics

/// What a line's data fix in its cells' distribution.
[<NoEquality; NoComparison>]
type internal CellScales = {
    /// m, for each development.
    LogAges: float array
    /// For each measure, the largest absolute amount that is known, in its unit. It caps the variance function.
    Largest: Measure -> float
}

/// The variance of one measure's cells as a function of their mean μ, in that measure's unit. It is
/// φ(j) (μ + floor)^1.5 + r² μ², times `multiple`.
[<Sealed>]
type internal VarianceFunction
    (history: History, measure: Measure, scales: CellScales, values: HyperparameterValues, multiple: float) =
    let largest = scales.Largest measure
    let value (hyperparameter: Measure -> Hyperparameter) = values[(hyperparameter measure).Name]
    let floor = value TrendModel.varianceFloor

    /// The priors are for yearly cells, and this factor converts their variances to the grid's periods. With
    /// developments of Δ years and origins of Y years, it is 1 / (Δ Y) for payments: a cell is one of that many
    /// independent parts of a yearly cell, and so has that many times its squared CV. For case reserves it is Δ / Y. A
    /// shorter origin again holds fewer claims, but a case reserve is a balance, whose change has a variance in
    /// proportion to the time elapsed.
    let periodFactor =
        (if measure.IsPayment then 1.0 / history.Years else history.Years) / history.OriginYears

    /// φ(j) = exp(l + d m + f [first year]).
    let dispersions =
        let level = periodFactor * value TrendModel.dispersion
        let slope, first = value TrendModel.dispersionSlope, value TrendModel.firstYear

        scales.LogAges
        |> Array.mapi (fun j m -> level * exp (slope * m + (if history.Age j < 1.0 then first else 0.0)))

    /// r².
    let relative = periodFactor * pown (value TrendModel.relativeNoise) 2 + TrendModel.minSquaredCv

    member _.Times(factor: float) : VarianceFunction =
        VarianceFunction(history, measure, scales, values, multiple * factor)

    /// The variances at four means at once, in a SIMD vector. The Tweedie term φ(j) (μ + floor)^1.5 is capped at μ
    /// (μ + largest). A cell with a tiny mean is a rare payment whose size is about variance / μ, and the cap keeps
    /// that size within the largest yet seen, so that no figure rests on a few wild draws. Where the cell is known to
    /// be negative, `recovery` is its absolute amount, and the cap is at least its square, since no small variance
    /// could explain it.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.At(development: int, means: Vector256<float>, recovery: float) : Vector256<float> =
        let floored = means + Vector256.Create floor

        let limit =
            Vector256.MaxNative(means * (means + Vector256.Create largest), Vector256.Create(recovery * recovery))

        multiple
        * (Vector256.MinNative(dispersions[development] * floored * Vector256.Sqrt floored, limit)
           + relative * means * means)

    member this.At(development: int, mean: float, recovery: float) : float =
        Vector256.ToScalar(this.At(development, Vector256.Create mean, recovery))

    member this.At(development: int, mean: float) : float = this.At(development, mean, 0.0)

    /// The expected variance when μ is itself random, with this mean and squared CV. For X = μ + floor, `convexity`
    /// gives E X^1.5 / (E X)^1.5 from the squared CV of X.
    member _.Expected(development: int, mean: float, squaredCv: float, convexity: float -> float) : float =
        let floored, square = mean + floor, mean * mean * (1.0 + squaredCv)
        let convexity = convexity (squaredCv * pown (mean / floored) 2)

        multiple
        * (min (dispersions[development] * floored * sqrt floored * convexity) (square + mean * largest)
           + relative * square)

    /// φ where m = 0, after the first year, for amounts in the line's currency. A model file records it.
    member _.Dispersion: float =
        multiple * periodFactor * value TrendModel.dispersion * sqrt (history.UnitOf measure)

/// The variance functions, and the weights w and v in E y = P (1 − w + w u) and E o = O (1 − v + v u), at one value of
/// the hyperparameters.
[<Sealed>]
type internal CellDistribution(history: History, scales: CellScales, values: HyperparameterValues) =
    let variance measure = VarianceFunction(history, measure, scales, values, 1.0)

    /// For each development, the logistic weight for yearly periods, raised to a power. The first development has no
    /// case reserve before it, so its weight is 0.
    let weights (measure: Measure) (power: float) =
        let level, slope =
            values[(TrendModel.weight measure).Name], values[(TrendModel.weightSlope measure).Name]

        let raised (weight: float) = if power = 1.0 then weight else weight ** power

        scales.LogAges
        |> Array.mapi (fun j m -> if j = 0 then 0.0 else raised (1.0 / (1.0 + exp (-level - slope * m))))

    let payments = variance Measure.Payment

    // Over periods of Δ years the weights are w^((1 + Δ) / 2) and v^Δ. Then a year's steps of v multiply to the yearly
    // v. And if w is near v, a year's payments have on average the yearly weight on the case reserves at its start.
    let reserves, w, v =
        if history.HasCaseReserves then
            variance Measure.CaseReserve,
            weights Measure.Payment ((1.0 + history.Years) / 2.0),
            weights Measure.CaseReserve history.Years
        else
            payments, [||], [||]

    let correlations =
        if history.HasCaseReserves then
            let level, slope = values[TrendModel.correlation.Name], values[TrendModel.correlationSlope.Name]

            let first = values[TrendModel.firstCorrelation.Name]
            scales.LogAges |> Array.mapi (fun j m -> tanh (if j = 0 then first else level + slope * m))
        else
            [||]

    /// ρ, between the errors of a payment and of the case reserves that it leaves.
    member _.Correlation(development: int) : float = correlations[development]

    member _.Hyperparameters: HyperparameterValues = values
    /// The variance of a cell whose precision λ is 1.
    member _.Variance(measure: Measure) : VarianceFunction = if measure.IsPayment then payments else reserves

    /// A cell's weight on the case reserve of the development just before it: w for a payment, v for a case reserve.
    member _.Weight(measure: Measure, development: int) : float = (if measure.IsPayment then w else v)[development]

    /// A cell's weight on the last case reserve that is known before it. u − 1 is an AR(1) with the coefficient v, so
    /// the weight is multiplied by v for each unknown case reserve in between.
    member this.Weight(cell: TrendCell) : float =
        if cell.LastKnown < 0 then
            0.0
        else
            let j = cell.Development
            let mutable weight = this.Weight(cell.Measure, j)

            for between in j - (cell.Place - cell.LastKnown) + 1 .. j - 1 do
                weight <- weight * v[between]

            weight

    /// What multiplies the variance of a case reserve that comes after unknown ones, whose noise it inherits. It is the
    /// variance of an AR(1) several steps ahead over that one step ahead: 1 + v² + v⁴ + ... For any other cell it is 1.
    member _.VarianceInflation(cell: TrendCell) : float =
        let j = cell.Development
        let mutable inflation = 1.0

        if cell.Measure.IsCaseReserve then
            for later in (if cell.LastKnown < 0 then 1 else j - (cell.Place - cell.LastKnown) + 2) .. j do
                inflation <- 1.0 + v[later] * v[later] * inflation

        inflation
