// The trends model applied to one line: its prior and its data, put together once. Inference and prediction start from
// this, and need not know what any term or hyperparameter means.
namespace AutoBalance.Core.Trends

open System.Collections.Generic

/// One line's model. Each line has its own `priors`.
[<Sealed>]
type internal LineModel(priors: LinePriors, history: History, alignment: Alignment) =
    let predictor, blocks =
        LinearPredictor.create priors alignment history, ObservationModel.blocks priors history

    let hyperparameters = TrendModel.hyperparameters priors history.HasCaseReserves
    let observed = blocks |> Array.collect (_.Sums >> Array.concat)
    let payments = Array.map (history.Cell Measure.Payment)

    let unknown =
        Array.append
            (payments history.Future)
            (History.unknownCaseReserves history |> Array.map (history.Cell Measure.CaseReserve))

    let design =
        TrendDesign(predictor, alignment, Array.concat [ payments history.Cells; observed; unknown ])

    let scales =
        let find measure =
            history.Known measure
            |> Array.fold (fun most known -> max most (abs known.Amount / history.UnitOf measure)) 0.0

        let payment, reserve = find Measure.Payment, find Measure.CaseReserve

        {
            LogAges = Array.init history.Developments (history.Age >> TrendModel.centredLogAge)
            Largest = fun measure -> if measure.IsPayment then payment else reserve
        }

    /// A line that is fitted alone.
    new(priors: LinePriors, history: History) = LineModel(priors, history, Alignment.Alone)

    /// Lines that are fitted together, with each term ending in the same period in all of them.
    static member Together(lines: (LinePriors * History) array) : LineModel array =
        let alone = lines |> Array.map (fun (priors, history) -> LineModel(priors, history))

        let lastOf (name: TermName) =
            // A line of payments alone has its calendar walk within its inflation.
            let name = if name = TermName.CalendarWalk then TermName.Inflation else name

            Seq.max [
                for line in alone do
                    for term, size in Array.zip line.Terms line.Design.Sizes do
                        if term.Name = name then
                            term.First + size - 1
            ]

        let names = alone |> Seq.collect _.Terms |> Seq.map _.Name |> Seq.distinct
        let alignment = { LastPeriods = Map [ for name in names -> name, lastOf name ] }
        lines |> Array.map (fun (priors, history) -> LineModel(priors, history, alignment))

    /// The same line, as it would be if it were fitted alone.
    member _.Alone: LineModel = LineModel(priors, history)

    /// All that the line's chains depend on, beside their seed. Lines that would have the same chains have equal keys.
    member _.Key: obj =
        let line, grid = history.Line, history.Grid

        let amounts =
            [ line.Cumulative; line.CaseReserves; line.Exposure; line.PriceIndex ] |> List.map List.ofSeq

        let shape = grid.Developments.Count, grid.DevelopmentsPerOrigin, grid.Valuation, grid.AssumedMonths
        priors, shape, line.Name, List.ofSeq line.Cells, amounts, line.Excluded, line.Tail

    member _.Priors: LinePriors = priors
    member _.History: History = history
    member _.Hyperparameters: Hyperparameter array = hyperparameters
    member _.Terms: Term array = predictor.Terms

    /// Each term's prior covariance, over all its effects.
    member val Covariances: Covariance array =
        Array.map3 (fun term own size -> term.Prior own size) predictor.Terms design.OwnSizes design.Sizes

    member _.Blocks: ObservationBlock array = blocks
    /// The layout of all the effects, past and future.
    member _.Design: TrendDesign = design
    /// The layout of only those effects on which an observation depends. The likelihood needs no others, and costs less
    /// without them.
    member val Past: TrendDesign = TrendDesign(predictor, Alignment.Alone, observed)
    /// The cells of all the observations, in the order of the blocks.
    member _.Observed: TrendCell array = observed
    /// The future payments, and then the case reserves that are not yet known.
    member _.Unknown: TrendCell array = unknown

    /// The design of the payments at some places.
    member _.Payments(places: int array) : CellDesign = CellDesign(design, payments places)

    /// The hyperparameters' values at a point of the sampler's space, whose coordinates are independent standard
    /// normals under the prior.
    member _.At(point: float array) : float array = Array.map2 (fun prior z -> prior.At z) hyperparameters point

    /// The cells' distribution, given the hyperparameters' values in the order of `Hyperparameters`.
    member _.Distribution(values: float array) : CellDistribution =
        let named = Dictionary values.Length
        Array.iter2 (fun (prior: Hyperparameter) value -> named[prior.Name] <- value) hyperparameters values
        CellDistribution(history, scales, named)

    /// The cells' distribution with every hyperparameter at its prior median.
    member this.AtMedians: CellDistribution =
        this.Distribution(this.At(Array.zeroCreate hyperparameters.Length))
