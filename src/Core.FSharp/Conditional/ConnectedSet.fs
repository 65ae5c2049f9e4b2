namespace AutoBalance.Core.Conditional

open System
open System.Collections.Generic
open AutoBalance.Core

/// An observed cell as an equation: Total = its own (idiosyncratic) variate + Σ Ratios[k] × the variate Shocks[k]. A
/// cell is Σ loading × variate, and each variate is a standard Tweedie, whose mean and variance both equal its index.
[<NoEquality; NoComparison>]
type internal Equation = {
    /// The amount, over the loading of the cell's own variate.
    Total: float
    /// Positions in the set's variates.
    Shocks: int array
    /// For each of those shocks, its loading in the cell over the loading of the cell's own variate.
    Ratios: float array
} with

    /// Solves the equation for the cell's own (idiosyncratic) variate, given values of the set's shock variates.
    member this.Remainder(values: float array) : float =
        Array.fold2 (fun left shock ratio -> left - ratio * values[shock]) this.Total this.Shocks this.Ratios

/// A connected component of the graph in which observed cells are joined by the shock variates that they share.
/// Given the data, different sets are independent, so each has a posterior of its own.
[<NoEquality; NoComparison>]
type internal ConnectedSet = {
    /// The variates' numbers in the model: first the shock variates, then each equation's own variate.
    Variates: int array
    /// Each variate's index, which is both its prior mean and its prior variance.
    Indices: float array
    /// The model's cells, one for each equation.
    Cells: int array
    Equations: Equation array
    /// The positions in `Variates` of the shock variates that also hit a cell that was not observed. Only through
    /// these do the data bear on other cells.
    Reaching: int array
} with

    /// The number of shock variates.
    member this.Shocks: int = this.Variates.Length - this.Equations.Length

    /// Values of all the variates: those given for the shocks, then the own variates that solve the equations.
    member this.Complete(shocks: float array) : float array =
        Array.append shocks (this.Equations |> Array.map _.Remainder(shocks))

module internal ConnectedSet =

    /// The shock variates of a random cell.
    let shocksOf (loadings: Loadings) (cell: int) : int array =
        loadings.Variate[loadings.Start[cell] + 1 .. loadings.Start[cell + 1] - 1]

    let private create (loadings: Loadings) (amounts: float array) (reaching: HashSet<int>) (cells: int array) =
        let shocks = cells |> Array.collect (shocksOf loadings) |> Array.distinct |> Array.sort
        let variates = Array.append shocks [| for cell in cells -> loadings.Variate[loadings.Start[cell]] |]

        let equation (cell: int) =
            let own = loadings.Start[cell]

            {
                Total = amounts[cell] / loadings.Loading[own]
                Shocks = shocksOf loadings cell |> Array.map (fun variate -> Array.BinarySearch(shocks, variate))
                Ratios = [|
                    for entry in own + 1 .. loadings.Start[cell + 1] - 1 ->
                        loadings.Loading[entry] / loadings.Loading[own]
                |]
            }

        {
            Variates = variates
            Indices = Array.map (Array.get loadings.Index) variates
            Cells = cells
            Equations = Array.map equation cells
            Reaching = [| 0 .. shocks.Length - 1 |] |> Array.filter (fun k -> reaching.Contains shocks[k])
        }

    /// The sets of a model's observed cells. `amounts` has one for each cell, which is NaN if it was not observed.
    let ofAmounts (model: Model) (amounts: float array) : ConnectedSet array =
        let loadings = model.Loadings

        let unknown, known =
            [| 0 .. amounts.Length - 1 |]
            |> Array.filter loadings.IsRandom
            |> Array.partition (fun cell -> Double.IsNaN amounts[cell])

        // Union-find, with path halving.
        let parents = Array.init loadings.Index.Length id

        let rec root (variate: int) =
            if parents[variate] = variate then
                variate
            else
                parents[variate] <- parents[parents[variate]]
                root parents[variate]

        let rootOf cell = root loadings.Variate[loadings.Start[cell]]

        for cell in known do
            for shock in shocksOf loadings cell do
                parents[rootOf cell] <- root shock

        let reaching = HashSet(Seq.collect (shocksOf loadings) unknown)
        known |> Array.groupBy rootOf |> Array.map (snd >> create loadings amounts reaching)
