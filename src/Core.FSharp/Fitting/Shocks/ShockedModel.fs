namespace AutoBalance.Core

open System

/// A balanced model of lines whose means are fitted, before it is given its record.
[<NoEquality; NoComparison>]
type internal ShockedModel = {
    Model: Model
    Shares: ShareEstimate list
    Correlations: CorrelationFit list
    Estimator: IEstimator
    /// The forecast of all future cells.
    Total: Prediction
} with

    member this.OfArray(n: int) : Prediction = this.Estimator.Forecast(this.Model.Layout.FutureOf n)

/// The second stage of a fit: the shocks, and the CVs that balance them.
module internal ShockedModel =

    /// The diagonals, split into bands after the given developments. By default the bands end after 1, 3, 6, 10...
    /// origin periods of development. A diagonal has one cell for each such period, so its bands hold 1, 2, 3, 4...
    /// cells.
    let diagonals (bands: int list option) (grid: Grid) : Partition =
        let widening = Seq.initInfinite (fun k -> (k + 1) * (k + 2) / 2 * grid.DevelopmentsPerOrigin)
        let ends = bands |> Option.map (List.distinct >> Seq.sort) |> Option.defaultValue widening

        Partition.Split(Pattern.Diagonal, [], ends |> Seq.takeWhile (fun j -> j < grid.Developments.Count))

    let periods (labels: string seq) : Periods =
        if labels |> Seq.indexed |> Seq.forall (fun (k, label) -> label = string (k + 1)) then
            Periods.Count(Seq.length labels)
        else
            Periods.Labels(List.ofSeq labels)

    let private specify (grid: Grid) (power: float) (lines: LineMeans array) (groups: ShockFit array) : Specification =
        let cvs = groups |> Array.collect _.Cvs |> dict

        {
            Specification.create power (periods grid.Origins) (periods grid.Developments) with
                DevelopmentsPerOrigin = grid.DevelopmentsPerOrigin
                Valuation = Some(min grid.Valuation grid.Calendars)
                PeriodMonths = Option.ofNullable grid.PeriodMonths
                Basis = Basis.Total
                Arrays = [ for line in lines -> { Name = line.Name; Mean = line.Mean; Cv = Some cvs[line.Name] } ]
                Shocks = groups |> Seq.collect _.Shocks |> List.ofSeq
        }

    let create
        (calendar: Calendar)
        (bands: int list option)
        (shocks: FitShocks)
        (means: FittedMeans)
        : Result<ShockedModel, Message list> =
        let grid = calendar.Grid
        let estimate kinds = ShockFit.estimate grid kinds (diagonals bands grid)

        let shocked, plain =
            means.Lines |> Array.partition (fun line -> shocks <> FitShocks.None && line.TakesShocks)

        let groups = [|
            if FitRules.hasUmbrella shocks && shocked.Length > 1 then
                estimate shocks shocked
            else
                for line in shocked do
                    if shocks.HasFlag FitShocks.ArrayDiagonal then
                        estimate FitShocks.ArrayDiagonal [| line |]
                    else
                        ShockFit.none line

            for line in plain do
                ShockFit.none line
        |]

        let finish (model: Model) (estimator: IEstimator) =
            let total = estimator.Forecast model.Layout.Future

            if Double.IsFinite total.PredictionError then
                Ok {
                    Model = model
                    Shares = groups |> Seq.collect _.Shares |> List.ofSeq
                    Correlations = groups |> Seq.collect _.Correlations |> List.ofSeq
                    Estimator = estimator
                    Total = total
                }
            else
                Error [
                    Say.error
                        "overflow"
                        $"The prediction error is too large for a double. State the amounts in a larger unit."
                ]

        Model.validate (specify grid means.Power means.Lines groups)
        |> Result.map _.WithCalendar(calendar)
        |> Result.bind (fun model -> means.Estimator (means.Missing grid) model |> Result.bind (finish model))
