namespace AutoBalance.Core.Trends

open System.Collections.Generic

/// The trends model of one line, laid out for inference.
[<Sealed>]
type internal TrendLine(priors: Named, history: History) =
    let terms, blocks = TrendModel.terms priors history, TrendModel.blocks history
    let hyperparameters = TrendModel.hyperparameters priors history
    let observed = blocks |> Array.collect (_.Sums >> Array.concat)
    let payments = Array.map (history.Cell Measure.Payment)

    let unknown =
        Array.append
            (payments history.Future)
            (History.unknownCaseReserves history |> Array.map (history.Cell Measure.CaseReserve))

    let design = TrendDesign(history, terms, Array.concat [ payments history.Cells; observed; unknown ])

    let largest =
        let find measure =
            history.Known measure
            |> Array.fold (fun most known -> max most (abs known.Amount / history.UnitOf measure)) 0.0

        let payment, reserve = find Measure.Payment, find Measure.CaseReserve
        fun (measure: Measure) -> if measure.IsPayment then payment else reserve

    member _.History: History = history
    member _.Hyperparameters: Hyperparameter array = hyperparameters
    member _.Terms: Term array = terms
    /// Each term's prior.
    member val Priors: Covariance array = Array.map2 (fun term size -> term.Prior size) terms design.Sizes
    member _.Blocks: Block<TrendModel.Process> array = blocks
    /// All the effects.
    member _.Design: TrendDesign = design
    /// The effects that the observations reach. The likelihood needs no others.
    member val Past: TrendDesign = TrendDesign(history, terms, observed)
    /// The cells of the observations, one after another.
    member _.Observed: TrendCell array = observed
    /// The future payments, and then the case reserves that are not yet known.
    member _.Unknown: TrendCell array = unknown

    /// The payments at some places.
    member _.Payments(places: int array) : Cells = Cells(design, payments places)

    /// The hyperparameters at a point whose coordinates are independent standard normals under the prior.
    member _.At(point: float array) : float array = Array.map2 (fun prior z -> prior.At z) hyperparameters point

    /// The cells' process, given the hyperparameters in their order.
    member _.Process(values: float array) : TrendModel.Process =
        let named = Dictionary values.Length
        Array.iter2 (fun (prior: Hyperparameter) value -> named[prior.Name] <- value) hyperparameters values
        TrendModel.Process(history, largest, named)
