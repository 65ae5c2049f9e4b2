namespace AutoBalance.Core

open System

/// A balanced model of lines whose means are fitted, before it is given its record.
[<NoEquality; NoComparison>]
type internal FittedModel = {
    Model: Model
    Shares: ShareEstimate list
    Correlations: CorrelationFit list
    Forecast: Forecast
} with

    member this.OfArray(n: int) : Prediction = this.Forecast(this.Model.Layout.FutureOf n)

/// The second stage of a fit: the shocks, and the CVs that balance them.
module internal FittedModel =

    /// Bands widen by one origin period each, because a diagonal has one cell for each origin period of development.
    let private diagonals (bands: int list option) (grid: Grid) : Partition =
        let widening = Seq.initInfinite (fun k -> (k + 1) * (k + 2) / 2 * grid.DevelopmentsPerOrigin)
        let ends = bands |> Option.map (List.distinct >> Seq.sort) |> Option.defaultValue widening

        Partition.Split(Pattern.Diagonal, [], ends |> Seq.takeWhile (fun j -> j < grid.Developments.Count))

    let private specify (grid: Grid) (power: float) (lines: LineMeans array) (groups: ShockFit array) : Specification =
        let cvs = groups |> Array.collect _.Cvs |> dict

        let periods (labels: string seq) =
            if labels |> Seq.indexed |> Seq.forall (fun (k, label) -> label = string (k + 1)) then
                Periods.Count(Seq.length labels)
            else
                Periods.Labels(List.ofSeq labels)

        {
            Specification.create power (periods grid.Origins) (periods grid.Developments) with
                DevelopmentsPerOrigin = grid.DevelopmentsPerOrigin
                Valuation = Some(min grid.Valuation grid.Calendars)
                PeriodMonths = Option.ofNullable grid.PeriodMonths
                Basis = Basis.Total
                Arrays = [ for line in lines -> { Name = line.Name; Mean = line.Mean; Cv = Some cvs[line.Name] } ]
                Shocks = groups |> Seq.collect _.Shocks |> List.ofSeq
        }

    /// The record as far as the first stage knows it: what the fit saw, with no figures yet.
    let record (sources: string list) (grid: Grid) (means: FittedMeans) : FitRecord = {
        Sources = SourcesWithData(sources, means.Data)
        PowerInterval = Option.toObj means.PowerInterval
        Missing = [|
            for line in means.Lines do
                for place in Array.except line.Known [| 0 .. grid.Size - 1 |] do
                    if grid.CalendarAt place <= grid.Valuation && not (Double.IsNaN line.Means[place]) then
                        grid.CellAt(line.Name, place)
        |]
        Total = { Reserve = 0.0; ProcessSd = 0.0; PredictionError = 0.0 }
        Arrays = [||]
        Shares = [||]
        Warnings = [||]
    }

    let create
        (grid: Grid)
        (means: FittedMeans)
        (record: FitRecord)
        (bands: int list option)
        (shocks: FitShocks)
        : Result<FittedModel, Problem list> =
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

        Model.create { specify grid means.Power means.Lines groups with Fit = Some record }
        |> Result.bind (fun model ->
            means.Forecast record model
            |> Result.map (fun forecast -> {
                Model = model
                Shares = groups |> Seq.collect _.Shares |> List.ofSeq
                Correlations = groups |> Seq.collect _.Correlations |> List.ofSeq
                Forecast = forecast
            }))

    /// Such as "'motor' by 0.72", for the lines whose prediction error moves by a factor that is worth a warning.
    let private moved (isNotable: float -> bool) (fitted: FittedModel) (simpler: FittedModel) : string option =
        let lines = [
            for n, name in Seq.indexed fitted.Model.ArrayNames do
                let ratio = fitted.OfArray(n).PredictionError / simpler.OfArray(n).PredictionError

                if isNotable ratio then
                    $"'{name}' by %.2f{ratio}"
        ]

        if lines.IsEmpty then None else Some(Problem.some lines.Length lines)

    /// Lines under one umbrella share a CV pattern, which suits a line badly if it develops unlike the others.
    let strains (together: FittedModel) (apart: FittedModel) : string list = [
        for lines in Option.toList (moved (fun ratio -> ratio > 1.25 || ratio < 0.8) together apart) ->
            "Lines under an umbrella share one pattern of CVs. Against a fit of each alone, that multiplies the "
            + $"prediction error of {lines}. To avoid it, fit no umbrella."
    ]

    /// Shocks should widen a range. Where they narrow it, the CVs that balance them are the cause.
    let narrowings (shocked: FittedModel) (plain: FittedModel) : string list = [
        for lines in Option.toList (moved (fun ratio -> ratio < 0.8) shocked plain) ->
            "Balance needs other CVs than the GLM's. Against a fit with no shocks, that multiplies the prediction "
            + $"error of {lines}. Compare the two before you rely on the smaller."
    ]
