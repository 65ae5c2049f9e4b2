namespace AutoBalance.Core

open System
open System.Collections.Generic

/// The range of one component's share of the mean, over an array's random cells.
type ShareRange = {
    /// A shock's name, or "idiosyncratic".
    Component: string
    /// The smallest share.
    Min: float
    /// The largest share.
    Max: float
    /// The first cell with the smallest share.
    MinCell: Cell
    /// The first cell with the largest share.
    MaxCell: Cell
    /// Whether the share is constant, to the tolerance.
    Constant: bool
}

/// A shock that unbalances an array.
type Imbalance = {
    /// The shock and its shares.
    Share: ShareRange
    /// What would have to be equal, and two cells where it is not.
    Condition: string
}

/// Whether one array is balanced, and if not, why.
[<NoEquality; NoComparison>]
type ArrayVerdict = {
    /// The array's name.
    Name: string
    /// Whether each component takes the same share of every random cell.
    Balanced: bool
    /// κ, a cell's mean over its idiosyncratic mean; null if the array is unbalanced.
    Kappa: Nullable<float>
    /// The number of equivalence classes.
    Classes: int
    /// The idiosyncratic part, then the shocks that hit the array. It is empty if no cell is random.
    Shares: IReadOnlyList<ShareRange>
    /// The shocks at fault. Other shares vary only because these do.
    Imbalances: IReadOnlyList<Imbalance>
    /// The first random cell that is not Tweedie, if there is one.
    NonTweedieCell: Nullable<Cell>
}

/// Whether a model is auto-balanced.
[<NoEquality; NoComparison>]
type Verdict = {
    /// Whether every array is balanced.
    Balanced: bool
    /// Whether every random cell is Tweedie (Lemma 3.1).
    Tweedie: bool
    /// One verdict for each array.
    Arrays: IReadOnlyList<ArrayVerdict>
} with

    /// The verdict in a sentence.
    member this.Summary: string =
        let unbalanced = this.Arrays |> Seq.filter (fun array -> not array.Balanced)
        let listed (names: string seq) = Words.some (Seq.length names) names
        let shocks = unbalanced |> Seq.collect _.Imbalances |> Seq.map _.Share.Component |> Seq.distinct

        let balance =
            if not this.Balanced then
                $"The model is not balanced: the share of {listed shocks} varies from cell to cell in "
                + $"{listed (unbalanced |> Seq.map _.Name)}."
            elif this.Arrays |> Seq.forall (fun array -> array.Shares.Count <= 1) then
                "The model is balanced: no shock hits any cell."
            else
                "The model is balanced: in each array, each shock takes the same share of every cell."

        if this.Tweedie then
            balance
        else
            balance + " Its free mixture constants leave cells that are not Tweedie."
