// The warnings of one line's trends fit: where its figures stand, but should be read with care. What cannot be fitted
// at all is refused in Suitability.fs.
namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

module internal TrendWarnings =

    /// After the first year, negative increments that add up to more than this share of the positive ones are not just
    /// noise.
    [<Literal>]
    let private ManyRecoveries = 0.5

    /// Case reserves that will still be open at the last development are material above this share of the reserve.
    [<Literal>]
    let private MuchOpen = 0.05

    let hasFewPayments (history: History) : bool =
        history.Payments |> Array.filter (fun payment -> payment.Amount <> 0.0) |> Array.length <
            TrendModel.minPaymentsForShocks

    let private rounded (digits: int) (value: float) : string = Words.number (Math.Round(value, digits))

    let private ofChains (name: string) (sampled: SampledLine) : string list = [
        let found = sampled.Diagnostics

        if not sampled.Converged then
            $"The means of '{name}' did not settle before its chains began, so its figures are rough. "
            + "Look for an outlier, and exclude it."

        if not (Inference.isTolerable found) then
            $"The chains of '{name}' fell short: R-hat is {rounded 2 found.Mixing.RHat}, the effective size is "
            + $"{rounded 0 found.Mixing.EffectiveSize}, and the reserve's Monte Carlo error is "
            + $"{rounded 1 (100.0 * found.MonteCarloError)}%% of its prediction error. "
            + "Compare the fits from other seeds."
    ]

    let private ofPayments (history: History) : string list = [
        let line, origins = history.Line, Array.map history.Origin >> Array.distinct
        let named (some: int array) = Words.some some.Length (some |> Seq.map (fun i -> history.Grid.Origins[i]))
        let idle = origins (line.Places(fun cell -> not cell.IsAbsent)) |> Array.except (origins history.Cells)

        if idle.Length > 0 && line.Exposure.Count = 0 then
            $"'{line.Name}' paid nothing for {named idle}, so it is taken to have had no business then, and gets no "
            + "reserve for it. If it had, give its exposure."

        for quiet in History.emptyRuns history |> List.filter (fun _ -> line.Exposure.Count = 0) do
            $"'{line.Name}' paid nothing for {named quiet}, which is fitted as business that has been slow to pay. "
            + "That unsettles the other origins' forecasts too. If it had none, give its exposure as 0."

        let later =
            history.Payments
            |> Array.filter (fun payment -> history.Years * float (history.Development payment.Places[0]) >= 1.0)

        let total (part: float -> float) = later |> Array.sumBy (fun payment -> part payment.Amount)

        if total (fun amount -> max 0.0 -amount) > ManyRecoveries * total (max 0.0) then
            $"'{line.Name}' has large recoveries after its first year, as incurred claims do. The trends model takes "
            + "them for noise about positive means, so its reserve may be too high. Compare the chain ladder's."

        if hasFewPayments history then
            $"'{line.Name}' has fewer than {TrendModel.minPaymentsForShocks} increments that are not zero, so its "
            + "figures rest mostly on the priors, and it gets no shocks."
    ]

    let private ofCaseReserves (posterior: Posterior) : string list = [
        let history, line, grid = posterior.History, posterior.History.Line, posterior.History.Grid

        let given =
            line.Places(fun cell -> cell.IsIncrement || cell.IsMissing)
            |> Array.filter (fun _ -> line.CaseReserves.Count > 0)

        let negative = given |> Array.filter (fun place -> line.CaseReserves[place] < 0.0)

        if negative.Length > 0 then
            let cells = negative |> Seq.map (fun place -> grid.Describe(grid.CellAt(line.Name, place)))
            $"Negative case reserves are taken as none: {Words.some negative.Length cells}."

        if given.Length > 0 && not history.HasCaseReserves then
            $"'{line.Name}' has no case reserve above zero, so it is fitted from its payments alone."

        let left = (RunOff.stillOpen posterior.Line posterior.Means)[line.LastDevelopment grid - 1]
        let reserve = history.Unit * posterior.Reserve

        if reserve > 0.0 && history.HasCaseReserves && left > MuchOpen * reserve then
            $"'{line.Name}' will still have case reserves of about {Words.amount left} at its last development, "
            + $"which its reserve leaves out: they would add {rounded 0 (100.0 * left / reserve)}%% to it. "
            + (if line.Tail = 0 then "--tail auto runs them off." else "A longer tail runs them off.")
    ]

    let private ofTail (history: History) (sampled: SampledLine) : string list = [
        let tail, body =
            Array.zip history.Cells sampled.Means
            |> Array.partition (fun (place, _) -> history.Development place >= history.TailStart)

        let factor = 1.0 + Array.sumBy snd tail / Array.sumBy snd body

        // The GLM refuses a tail that doubles the ultimate. Here the priors keep it finite, so it is only a warning.
        if factor > 2.0 then
            $"The tail of '{history.Name}' multiplies its ultimate by {Words.amount factor}. Its payments have not "
            + "begun to fall, so the tail rests on the priors and on its length."
    ]

    let all (sampled: SampledLine) : string list =
        let history = sampled.Posterior.History

        ofChains history.Name sampled
        @ ofPayments history
        @ ofCaseReserves sampled.Posterior
        @ ofTail history sampled
