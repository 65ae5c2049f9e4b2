namespace AutoBalance.Core.Conditional

open System
open System.Collections.Generic
open AutoBalance.Core

/// The random part of a sum of cells, written Σ loading × variate: a map from each variate's number to its loading.
/// Fixed and observed cells are constants, and have no part in it.
type internal VariateSum = Dictionary<int, float>

/// The means and covariances of a model's cells, given those that were observed. `amounts` has one for each cell,
/// which is NaN if it was not observed. `sets` holds the posterior moments of the shock variates that the data touch.
/// Every other variate keeps its prior, in which it is independent, with its index as both mean and variance.
[<Sealed>]
type internal ConditionalMoments(model: Model, amounts: float array, sets: (ConnectedSet * SetMoments) seq) =
    let loadings = model.Loadings
    let variateMeans = Array.copy loadings.Index

    // For each shock variate that hits both observed and unobserved cells: all such variates of its connected set,
    // and its posterior covariance with each of them.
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

    /// The moments before anything is observed.
    new(model: Model) = ConditionalMoments(model, Array.create model.Cells.Count nan, [])

    member _.Model: Model = model

    /// For each of the model's cells, its conditional mean. An observed cell's is its amount.
    member val Means: float array = Array.init amounts.Length mean

    /// A weighted sum of cells, in terms of variates.
    member _.Sum(cells: int seq, weight: Func<int, float>) : VariateSum =
        cells
        |> Seq.filter (fun cell -> Double.IsNaN amounts[cell])
        |> Seq.map (fun cell -> struct (cell, weight.Invoke cell))
        |> LinearForm.byVariate loadings

    /// A sum's covariance with each variate: the variates' covariance matrix times the sum's loadings.
    member _.WithVariates(sum: VariateSum) : VariateSum =
        let result = VariateSum()
        let add variate covariance = result[variate] <- result.GetValueOrDefault(variate, 0.0) + covariance

        for KeyValue(variate, loading) in sum do
            match covariances.TryGetValue variate with
            | true, (others, row) -> Array.iter2 (fun other covariance -> add other (loading * covariance)) others row
            | _ -> add variate (loading * loadings.Index[variate])

        result

    /// The covariance of two sums. The second comes as its `WithVariates`, which a caller can work out once and reuse.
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
