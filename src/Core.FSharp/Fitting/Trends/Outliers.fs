// Heavy tails. Student's t is a Gaussian whose variance is divided by a precision λ ~ Gamma(ν / 2, rate ν / 2). Each
// observation's λ is estimated here, and then held fixed, so that the model stays Gaussian given the hyperparameters.
namespace AutoBalance.Core.Trends

open MathNet.Numerics
open AutoBalance.Core

/// What the other observations say of one. Both figures are on the scale of its working residual.
[<Struct>]
type internal LeftOut = {
    /// Its response, less the mean that the others predict for it.
    Residual: float
    /// The variance of that predicted mean.
    Variance: float
}

module internal Outliers =

    /// An observation's leverage is capped at this. At 1 the others would say nothing of it.
    [<Literal>]
    let private MaxLeverage = 0.9999

    /// The values of ln λ over which its posterior is summed. They reach down to a residual of about 1,000 scales.
    let private logLambdas = Array.init 40 (fun k -> 2.0 - 0.4 * float k)

    /// The number of times that the precisions are estimated at the priors' medians.
    [<Literal>]
    let private FirstPasses = 3

    /// The leave-one-out residuals. With h an observation's leverage and e its residual, they are e / (1 − h), and the
    /// predicted mean has h / (1 − h) times the observation's own variance.
    let leftOut (working: WorkingModel) (given: CellDistribution) : WorkingObservations * LeftOut array =
        let solver, size = EffectsSolver working.Observations, working.Observations.Design.Size
        let observed, covariance = solver.Observed, Dense(size, size)
        solver.Solve(working, given) |> ignore
        Dense.invert solver.Cholesky covariance
        let effects = solver.Effects()

        observed,
        Array.init observed.Rows.Count (fun row ->
            let leverage = min MaxLeverage (observed.Precisions[row] * observed.Rows.Variance(row, covariance))

            {
                Residual = (observed.Responses[row] - observed.Rows.Times(row, effects)) / (1.0 - leverage)
                Variance = leverage / (1.0 - leverage) / observed.Precisions[row]
            })

    /// exp(E ln λ), given the leave-one-out residual of an observation that has this precision at λ = 1. It is divided
    /// by its value under the prior.
    let private estimate (precision: float) (other: LeftOut) : float =
        let freedom = TrendModel.degreesOfFreedom

        let logDensity (logLambda: float) =
            let variance = precision * other.Variance + exp -logLambda

            0.5
            * (freedom * (logLambda - exp logLambda) - log variance - precision * pown other.Residual 2 / variance)

        let logs = Array.map logDensity logLambdas
        let peak = Array.max logs
        let posterior = logs |> Array.map (fun x -> exp (x - peak))
        let prior = SpecialFunctions.DiGamma(freedom / 2.0) - log (freedom / 2.0)
        exp (Dense.dot posterior logLambdas / Array.sum posterior - prior)

    /// Estimates each known amount's precision again, and moves to the mode that those give. A zero keeps a precision
    /// of 1, since it is no Gaussian observation.
    let reweigh (given: CellDistribution) (working: WorkingModel) : WorkingModel =
        let history = working.Line.History
        let ordinary = TrendModel.ordinaryPrecision history.HasCaseReserves

        let known, (observed, others) =
            Array.append history.Payments history.CaseReserves, leftOut working given

        let lambdas =
            working.Lambdas
            |> Array.mapi (fun row old ->
                if row < known.Length && known[row].Amount <> 0.0 then
                    // Three digits are what a model file keeps.
                    Digits.round 3 (min 1.0 (estimate (observed.Precisions[row] / old) others[row] / ordinary))
                else
                    1.0)

        WorkingModel(working.Observations, lambdas, (Mode.refine working.Observations lambdas given working.Logs).Logs)

    /// The model with every hyperparameter at its prior median. Unusual cells must be found there first. If the scales
    /// moved first, they would grow to explain a large claim, and it would never be found.
    let atMedians (past: ObservationDesign) : WorkingModel =
        let given, ones = past.Line.AtMedians, Array.create past.Count 1.0
        let start = WorkingModel(past, ones, (Mode.find past ones given).Logs)
        Seq.replicate FirstPasses given |> Seq.fold (fun working given -> reweigh given working) start
