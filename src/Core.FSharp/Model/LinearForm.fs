namespace AutoBalance.Core

open System
open System.Collections.Generic

/// A sum of cells as Fixed + Unit × Σ Loadings[k] × T(index of Variates[k]). The unit makes the largest loading 1.
[<NoEquality; NoComparison>]
type internal LinearForm = {
    Model: Model
    Fixed: float
    Unit: float
    /// They ascend.
    Variates: int array
    Loadings: float array
} with

    member this.Index(k: int) : float = this.Model.Loadings.Index[this.Variates[k]]

    /// The sum of `term k` over the variates.
    member inline this.Sum([<InlineIfLambda>] term: int -> float) : float =
        let mutable sum = 0.0

        for k in 0 .. this.Variates.Length - 1 do
            sum <- sum + term k

        sum

    /// A cumulant of the random part, in units of `Unit`, which keeps high orders in range.
    member this.Cumulant(order: int) : float =
        Power.cumulant this.Model.Power order
        * this.Sum(fun k -> this.Index k * pown this.Loadings[k] order)

    member this.Sd: float =
        this.Unit * sqrt (this.Sum(fun k -> this.Index k * this.Loadings[k] * this.Loadings[k]))

module internal LinearForm =

    /// The amount, unless it has overflowed.
    let finite (amount: float) : float =
        if Double.IsFinite amount then
            amount
        else
            raise (OverflowException "A sum of cells is too large for a double. State the amounts in a larger unit.")

    /// Each variate's loading in a sum of cells, given as pairs of a cell and its weight.
    let byVariate (loadings: Loadings) (terms: struct (int * float) seq) : Dictionary<int, float> =
        let sums = Dictionary<int, float>()

        for cell, weight in terms do
            for entry in loadings.Start[cell] .. loadings.Start[cell + 1] - 1 do
                let variate = loadings.Variate[entry]
                sums[variate] <- snd (sums.TryGetValue variate) + weight * loadings.Loading[entry]

        sums

    let ofCells (model: Model) (cells: int array) (weights: IReadOnlyList<float>) : LinearForm =
        let amount = cells |> Array.sumBy (fun cell -> weights[cell] * model.Loadings.Fixed[cell])
        let sums = byVariate model.Loadings (cells |> Seq.map (fun cell -> struct (cell, weights[cell])))
        let unit = finite (Seq.fold max 0.0 sums.Values)
        let variates = sums.Keys |> Seq.filter (fun variate -> sums[variate] / unit > 0.0) |> Seq.toArray
        Array.Sort variates

        {
            Model = model
            Fixed = amount
            Unit = unit
            Variates = variates
            Loadings = variates |> Array.map (fun variate -> sums[variate] / unit)
        }

    let ofWeights (model: Model) (weights: IReadOnlyList<float>) : LinearForm =
        if weights.Count <> model.Cells.Count then
            invalidArg (nameof weights) $"There are {weights.Count} weights for {model.Cells.Count} cells."

        if not (weights |> Seq.forall (fun weight -> weight >= 0.0 && Double.IsFinite weight)) then
            invalidArg (nameof weights) "Every weight must be finite and not negative."

        ofCells model ([| 0 .. weights.Count - 1 |] |> Array.filter (fun cell -> weights[cell] > 0.0)) weights
