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

    /// A line's data disagree with its benchmark beyond this `Benchmarking.distance`. About one young CAS line in 40 is
    /// so far from its market.
    [<Literal>]
    let private FarFromBenchmark = 3.0

    let hasFewPayments (history: History) : bool =
        history.Payments |> Array.filter (fun payment -> payment.Amount <> 0.0) |> Array.length <
            TrendModel.minPaymentsForShocks

    let private rounded (digits: int) (value: float) : string = Words.number (Math.Round(value, digits))

    let private ofChains (name: string) (sampled: SampledLine) : Message list = [
        let found = sampled.Diagnostics

        if not sampled.Converged then
            Say.warning
                "means-not-converged"
                $"The means of '{name}' did not settle before its chains began, so its figures are rough. Look for an \
                outlier, and exclude it."
            |> Say.mendedBy [ "exclude" ]

        if not (Inference.isTolerable found) then
            Say.warning
                "chains-not-converged"
                $"The chains of '{name}' fell short: R-hat is {rounded 2 found.Mixing.RHat}, the effective size is \
                {rounded 0 found.Mixing.EffectiveSize}, and the reserve's Monte Carlo error is \
                {rounded 1 (100.0 * found.MonteCarloError)}%% of its prediction error. Compare the fits from other \
                seeds."
            |> Say.mendedBy [ "seed" ]
    ]

    let private ofPayments (history: History) : Message list = [
        let line, origins = history.Line, Array.map history.Origin >> Array.distinct
        let named (some: int array) = Words.some some.Length (some |> Seq.map (fun i -> history.Grid.Origins[i]))
        let idle = origins (line.Places(fun cell -> not cell.IsAbsent)) |> Array.except (origins history.Cells)

        if idle.Length > 0 && line.Exposure.Count = 0 then
            Say.warning
                "no-business"
                $"'{line.Name}' paid nothing for {named idle}, so it is taken to have had no business then, and gets \
                no reserve for it. If it had, give its exposure."
            |> Say.mendedBy [ "exposure" ]

        for quiet in History.emptyRuns history |> List.filter (fun _ -> line.Exposure.Count = 0) do
            Say.warning
                "slow-to-pay"
                $"'{line.Name}' paid nothing for {named quiet}, which is fitted as business that has been slow to pay. \
                That unsettles the other origins' forecasts too. If it had none, give its exposure as 0."
            |> Say.mendedBy [ "exposure" ]

        let later =
            history.Payments
            |> Array.filter (fun payment -> history.Years * float (history.Development payment.Places[0]) >= 1.0)

        let total (part: float -> float) = later |> Array.sumBy (fun payment -> part payment.Amount)

        if total (fun amount -> max 0.0 -amount) > ManyRecoveries * total (max 0.0) then
            Say.warning
                "large-recoveries"
                $"'{line.Name}' has large recoveries after its first year, as incurred claims do. The trends model \
                takes them for noise about positive means, so its reserve may be too high. Compare the chain ladder's."

        if hasFewPayments history then
            Say.warning
                "few-payments"
                $"'{line.Name}' has fewer than {TrendModel.minPaymentsForShocks} increments that are not zero, so its \
                figures rest mostly on the priors, and it gets no shocks."
    ]

    let private ofCaseReserves (posterior: Posterior) : Message list = [
        let history, line, grid = posterior.History, posterior.History.Line, posterior.History.Grid

        let given =
            line.Places(fun cell -> cell.IsIncrement || cell.IsMissing)
            |> Array.filter (fun _ -> line.CaseReserves.Count > 0)

        let negative = given |> Array.filter (fun place -> line.CaseReserves[place] < 0.0)

        if negative.Length > 0 then
            let cells = negative |> Seq.map (fun place -> grid.Describe(grid.CellAt(line.Name, place)))

            Say.warning
                "negative-case-reserves"
                $"Negative case reserves are taken as none: {Words.some negative.Length cells}."

        if given.Length > 0 && not history.HasCaseReserves then
            Say.warning
                "no-case-reserves"
                $"'{line.Name}' has no case reserve above zero, so it is fitted from its payments alone."

        let left = (RunOff.stillOpen posterior.Line posterior.Means)[line.LastDevelopment grid - 1]
        let inflated = history.Future |> Array.mapi (fun c place -> posterior.Means[c] * history.Price place)
        let reserve = history.Unit * Array.sum inflated

        if reserve > 0.0 && history.HasCaseReserves && left > MuchOpen * reserve then
            let tail = if line.Tail = 0 then Say.optionWith "tail" "auto" else MessagePart.Words "A longer tail"

            Say.warning
                "case-reserves-left-open"
                $"'{line.Name}' will still have case reserves of about {Words.amount left} at its last development, \
                which its reserve leaves out: they would add {rounded 0 (100.0 * left / reserve)}%% to it. {tail} runs \
                them off."
            |> Say.mendedBy [ "tail" ]
    ]

    let private ofLargeClaims (posterior: Posterior) : Message list = [
        let history, largeClaims = posterior.History, Say.option "large_claims"

        for origin, shortfall in RunOff.shortfalls posterior do
            let label = history.Grid.Origins[origin]

            Say.warning
                "reserve-below-case-reserves"
                $"The reserve of origin {label} of '{history.Name}' is about {Words.amount shortfall} less than its \
                case reserves suggest, and the line's history does not explain that. If they hold a large claim, the \
                fit has discounted it: give it to {largeClaims}."
            |> _.About(history.Name, label)
    ]

    let private ofBenchmark (posterior: Posterior) : Message list = [
        for benchmark in Option.toList posterior.Line.Priors.Benchmark do
            let distance = Benchmarking.distance posterior

            if distance > FarFromBenchmark then
                Say.warning
                    "benchmark-disagrees"
                    $"The claims of '{posterior.History.Name}' disagree with its benchmark '{benchmark.Name}': they \
                    move its patterns by {rounded 1 distance} prior SDs. Its late developments still follow the \
                    benchmark, so choose one that is more like it."
                |> Say.mendedBy [ "benchmark" ]
    ]

    let private ofTail (history: History) (sampled: SampledLine) : Message list = [
        let start = max history.TailStart sampled.Posterior.Line.Priors.BorrowedDevelopments

        let tail, body =
            Array.zip history.Cells sampled.Means
            |> Array.partition (fun (place, _) -> history.Development place >= start)

        let factor = 1.0 + Array.sumBy snd tail / Array.sumBy snd body

        // The GLM refuses a tail that doubles the ultimate. Here the priors keep it finite, so it is only a warning.
        if factor > Tail.LargestFactor then
            Say.warning
                "large-tail"
                $"The tail of '{history.Name}' multiplies its ultimate by {Words.amount factor}. Its payments have not \
                begun to fall, so the tail rests on the priors and on its length."
            |> Say.mendedBy [ "tail" ]
    ]

    let all (sampled: SampledLine) : Message list =
        let history = sampled.Posterior.History

        ofChains history.Name sampled
        @ ofPayments history
        @ ofCaseReserves sampled.Posterior
        @ ofBenchmark sampled.Posterior
        @ ofTail history sampled
        |> List.map (Say.about history.Name)
        |> List.append (ofLargeClaims sampled.Posterior)
