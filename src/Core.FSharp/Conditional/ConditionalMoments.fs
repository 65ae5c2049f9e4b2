namespace AutoBalance.Core.Conditional

open System
open System.Collections.Generic
open AutoBalance.Core

/// A sum of cells, as each variate's loading in it. It leaves out what is fixed or was observed.
type internal VariateSum = Dictionary<int, float>

/// The means and covariances of a model's cells, given the amounts that are not NaN.
[<Sealed>]
type internal ConditionalMoments(model: Model, amounts: float array, sets: (ConnectedSet * SetMoments) seq) =
    let loadings = model.Loadings
    let variateMeans = Array.copy loadings.Index

    // For each variate that reaches on, its covariance with each such variate of its set.
    let covariances = Dictionary<int, int array * float array>()

    do
        for set, moments in sets do
            let reaching = Array.map (Array.get set.Variates) set.Reaching

            for k, variate in Array.indexed reaching do
                variateMeans[variate] <- moments.Means[set.Reaching[k]]
                covariances[variate] <- (reaching, moments.Covariance.Row(k).ToArray())

    let mean (cell: int) =
        if Double.IsNaN amounts[cell] then
            let mutable sum = loadings.Fixed[cell]

            for entry in loadings.Start[cell] .. loadings.Start[cell + 1] - 1 do
                sum <- sum + loadings.Loading[entry] * variateMeans[loadings.Variate[entry]]

            sum
        else
            amounts[cell]

    /// Those of the model before anything is observed.
    new(model: Model) = ConditionalMoments(model, Array.create model.Cells.Count nan, [])

    member _.Model: Model = model

    /// One for each of the model's cells.
    member val Means: float array = Array.init amounts.Length mean

    member _.Sum(cells: int seq, weight: Func<int, float>) : VariateSum =
        cells
        |> Seq.filter (fun cell -> Double.IsNaN amounts[cell])
        |> Seq.map (fun cell -> struct (cell, weight.Invoke cell))
        |> LinearForm.byVariate loadings

    /// A sum's covariance with each variate.
    member _.WithVariates(sum: VariateSum) : VariateSum =
        let result = VariateSum()
        let add variate covariance = result[variate] <- result.GetValueOrDefault(variate, 0.0) + covariance

        for KeyValue(variate, loading) in sum do
            match covariances.TryGetValue variate with
            | true, (others, row) -> Array.iter2 (fun other covariance -> add other (loading * covariance)) others row
            | _ -> add variate (loading * loadings.Index[variate])

        result

    /// The covariance of a sum with another, of which `WithVariates` is given.
    static member Between(sum: VariateSum, withVariates: VariateSum) : float =
        sum |> Seq.sumBy (fun term -> term.Value * withVariates.GetValueOrDefault(term.Key, 0.0))

    member this.Covariance(a: VariateSum, b: VariateSum) : float = ConditionalMoments.Between(a, this.WithVariates b)

    member this.Sd(sum: VariateSum) : float = LinearForm.finite (sqrt (max 0.0 (this.Covariance(sum, sum))))

    /// Each component's covariance with a sum, over the sum's variance; all 0 if it has none.
    member this.VarianceShares(sum: VariateSum) : float array =
        let parts, withVariates = Array.zeroCreate model.ComponentNames.Count, this.WithVariates sum

        for KeyValue(variate, loading) in sum do
            let part = loadings.Component[variate]
            parts[part] <- parts[part] + loading * withVariates[variate]

        let total = Array.sum parts
        parts |> Array.map (fun part -> if total > 0.0 then part / total else 0.0)
