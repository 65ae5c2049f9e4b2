namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// The posteriors of a model's arrays, together. They give the means' relative errors, and the model gives the means,
/// so a model that has been edited is taken as it stands.
[<Sealed>]
type internal Posteriors(lines: Posterior array, correlation: float, means: float array array) =
    /// Lines' chains share their random numbers, so each line starts this much farther through its draws.
    [<Literal>]
    let Stagger = 37

    /// Amounts in this unit keep their squares within range.
    let unit = lines |> Array.map _.History.Unit |> Array.max

    let errors =
        (lines, means)
        ||> Array.map2 (fun line means ->
            lazy EstimationError.ofLine line (means |> Array.mapi (fun c mean -> mean / unit / line.Means[c])))

    let sizes (line: Posterior) = Array.zip (line.Line.Terms |> Array.map _.Name) line.Line.Design.Sizes

    /// Where each term's shared normals end, and how many there are in all.
    let ends, shared =
        Array.collect sizes lines
        |> Array.groupBy fst
        |> Array.mapFold (fun start (name, all) -> let last = start + snd (Array.maxBy snd all) in (name, last), last) 0
        |> fun (ends, shared) -> dict ends, shared

    /// With the means of a model that has these lines as its arrays, times each cell's weight.
    static member OfModel(lines: Posterior array, correlation: float, model: Model, weight: int -> float) : Posteriors =
        let mean cell =
            if model.Loadings.IsRandom cell then weight cell * Moments.mean model cell else 0.0

        Posteriors(lines, correlation, lines |> Array.mapi (fun n line -> Array.map mean (line.CellsIn(model, n))))

    member _.Lines: Posterior array = lines
    member _.Correlation: float = correlation

    /// The number of joint draws.
    member val Draws: int = lines |> Array.map _.Predictives.Length |> Array.max

    /// A line's draw in a joint one.
    member _.DrawOf(line: int, draw: int) : int = (draw + Stagger * line) % lines[line].Predictives.Length

    member this.Predictive(line: int, draw: int) : Predictive = lines[line].Predictives[this.DrawOf(line, draw)]

    /// The number of standard normals that the lines share.
    member _.Shared: int = shared

    /// For each line and effect, its shared normal. Terms are matched from their latest periods, which matter most.
    member val SharedOf: int array array =
        lines
        |> Array.map (sizes >> Array.collect (fun (name, size) -> [| ends[name] - size .. ends[name] - 1 |]))

    /// The estimation error of a line's reserve at each of its draws.
    member _.Errors(line: int) : EstimationError array = errors[line].Value

    /// The mean of the total of some lines' reserves at one joint draw.
    member private this.Together(chosen: int array, draw: int) : MeanAndVariance =
        let gradients = Array.zeroCreate shared
        let mutable total = { Mean = 0.0; Variance = 0.0 }

        for line in chosen do
            let error = (this.Errors line)[this.DrawOf(line, draw)]
            let mutable covariance = 0.0

            for k in 0 .. error.Gradient.Length - 1 do
                let normal = this.SharedOf[line][k]
                covariance <- covariance + correlation * gradients[normal] * error.Gradient[k]
                gradients[normal] <- gradients[normal] + error.Gradient[k]

            total <- {
                Mean = total.Mean + error.Reserve.Mean
                Variance = total.Variance + error.Reserve.Variance + 2.0 * covariance
            }

        total

    /// The standard error of the mean of the future cells of one origin of one array, or of whole arrays.
    member this.EstimationSd(layout: Layout, cells: int array) : float =
        let variance =
            match
                cells |> Array.map layout.ArrayOf |> Array.distinct, cells |> Array.map layout.Origin |> Array.distinct
            with
            | [| line |], [| origin |] -> this.Errors line |> Array.map _.Origins[origin - 1] |> EstimationError.mixed
            | chosen, _ when chosen |> Array.sumBy (fun line -> layout.FutureOf(line).Length) = cells.Length ->
                Array.init this.Draws (fun draw -> this.Together(chosen, draw)) |> EstimationError.mixed
            | _ -> invalidArg (nameof cells) "A trends fit forecasts an origin, or whole arrays."

        unit * sqrt variance

    /// The forecast of such cells.
    member this.Forecast (model: Model) (cells: int array) : Prediction =
        let sd = (LinearForm.ofCells model cells (Array.create model.Cells.Count 1.0)).Sd

        {
            Reserve = Array.sumBy (Moments.mean model) cells
            ProcessSd = sd
            PredictionError = Double.Hypot(sd, this.EstimationSd(model.Layout, cells))
        }
