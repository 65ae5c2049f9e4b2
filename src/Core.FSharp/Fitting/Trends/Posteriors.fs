// The joint posterior of a model's lines. Each line is fitted alone, and they are made dependent here by the trend
// correlation, which is a judgement: the standard normals behind matching effects of two lines have that correlation.
namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// The posteriors of a model's arrays. `means` has the model's own mean for each line's future payments. The posterior
/// supplies only their relative errors, so a model that has been edited is taken as it stands.
[<Sealed>]
type internal Posteriors(lines: Posterior array, correlation: float, means: float array array) =
    /// All lines' chains use the same random numbers, so their draws at the same position are dependent. To break that,
    /// each line starts this many draws after the one before. It has no factor in common with the number of draws.
    [<Literal>]
    let DrawOffset = 37

    /// The largest of the lines' units. Amounts are divided by it, so that their squares cannot overflow.
    let unit = lines |> Array.map _.History.Unit |> Array.max

    let errors =
        (lines, means)
        ||> Array.map2 (fun line means ->
            lazy EstimationError.ofLine line (means |> Array.mapi (fun c mean -> mean / unit / line.Means[c])))

    let sizes (line: Posterior) = Array.zip (line.Line.Terms |> Array.map _.Name) line.Line.Design.Sizes

    /// The normals that the lines share are laid out term by term, with as many for a term as its longest line has
    /// effects. These are the position after each term's last normal, and the number in all.
    let ends, shared =
        Array.collect sizes lines
        |> Array.groupBy fst
        |> Array.mapFold (fun start (name, all) -> let last = start + snd (Array.maxBy snd all) in (name, last), last) 0
        |> fun (ends, shared) -> dict ends, shared

    /// Takes the means from a model that has these lines as its arrays, each multiplied by its cell's weight.
    static member OfModel(lines: Posterior array, correlation: float, model: Model, weight: int -> float) : Posteriors =
        let mean cell =
            if model.Loadings.IsRandom cell then weight cell * Moments.mean model cell else 0.0

        Posteriors(lines, correlation, lines |> Array.mapi (fun n line -> Array.map mean (line.CellsIn(model, n))))

    member _.Lines: Posterior array = lines
    member _.Correlation: float = correlation

    /// The number of joint draws. A joint draw picks one draw of the hyperparameters for each line.
    member val Draws: int = lines |> Array.map _.Predictives.Length |> Array.max

    /// Which of a line's own draws a joint draw picks.
    member _.DrawOf(line: int, draw: int) : int = (draw + DrawOffset * line) % lines[line].Predictives.Length

    member this.Predictive(line: int, draw: int) : Predictive = lines[line].Predictives[this.DrawOf(line, draw)]

    /// The number of standard normals that the lines share.
    member _.Shared: int = shared

    /// For each line and effect, the position of its shared normal. A term ends in the same period in every line (see
    /// `Alignment`), so counting back from its end matches the effects of each period.
    member val SharedOf: int array array =
        lines
        |> Array.map (sizes >> Array.collect (fun (name, size) -> [| ends[name] - size .. ends[name] - 1 |]))

    /// The estimation error of a line's reserve at each of its draws.
    member _.Errors(line: int) : EstimationError array = errors[line].Value

    /// The mean and the estimation variance of the total of some lines' reserves, at one joint draw. The covariance of
    /// two lines is the correlation times the dot product of their gradients, matched by shared normal.
    member private this.Total(chosen: int array, draw: int) : MeanAndVariance =
        let gradients = Array.zeroCreate shared
        let mutable total = { Mean = 0.0; Variance = 0.0 }

        for line in chosen do
            let error = (this.Errors line)[this.DrawOf(line, draw)]
            let mutable covariance = 0.0

            for effect in 0 .. error.Gradient.Length - 1 do
                let normal = this.SharedOf[line][effect]
                covariance <- covariance + correlation * gradients[normal] * error.Gradient[effect]
                gradients[normal] <- gradients[normal] + error.Gradient[effect]

            total <- {
                Mean = total.Mean + error.Reserve.Mean
                Variance = total.Variance + error.Reserve.Variance + 2.0 * covariance
            }

        total

    /// The estimation error, as an SD, of a sum of future cells. They must be those of one origin of one array, or
    /// those of whole arrays. Arrays after the lines hold large claims, which have no such error.
    member this.EstimationSd(layout: Layout, cells: int array) : float =
        let cells = cells |> Array.filter (fun cell -> layout.ArrayOf cell < lines.Length)

        let variance =
            match
                cells |> Array.map layout.ArrayOf |> Array.distinct, cells |> Array.map layout.Origin |> Array.distinct
            with
            | [| line |], [| origin |] ->
                this.Errors line |> Array.map _.Origins[origin - 1] |> EstimationError.mixtureVariance
            | chosen, _ when chosen |> Array.sumBy (fun line -> layout.FutureOf(line).Length) = cells.Length ->
                Array.init this.Draws (fun draw -> this.Total(chosen, draw)) |> EstimationError.mixtureVariance
            | _ -> invalidArg (nameof cells) "A trends fit forecasts an origin, or whole arrays."

        unit * sqrt variance

    /// The reserve for such cells, with its process SD and its prediction error.
    member this.Forecast (model: Model) (cells: int array) : Prediction =
        let sd = (LinearForm.ofCells model cells (Array.create model.Cells.Count 1.0)).Sd

        {
            Reserve = Array.sumBy (Moments.mean model) cells
            ProcessSd = sd
            PredictionError = Double.Hypot(sd, this.EstimationSd(model.Layout, cells))
        }
