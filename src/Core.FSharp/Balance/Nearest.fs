namespace AutoBalance.Core

/// The nearest auto-balanced model with the same partitions.
[<RequireQualifiedAccess>]
module Nearest =

    /// Each step of the solution takes the cube of this number.
    [<Literal>]
    let private MaxShares = 1000

    /// The arrays and shocks, by number, for which the shock has a part in some cell.
    let private pairs (model: Model) : (int * int) array = [|
        for n, hits in Array.indexed model.Hits do
            let cells = seq { model.Layout.ArrayStart[n] .. model.Layout.ArrayStart[n + 1] - 1 }

            for shock in hits do
                if
                    cells
                    |> Seq.exists (fun cell ->
                        model.Loadings.IsRandom cell && Balance.share model (shock + 1) cell > 0.0)
                then
                    n, shock
    |]

    /// The balanced model's variates. They differ from the model's where a zero coefficient spared a cell.
    let private wire (model: Model) (means: float array) (pairs: (int * int) array) : Wiring =
        let subsets = [| for shock in model.Specification.Shocks -> Partition.subsets model.Grid shock.Partition |]
        let hits = model.Hits |> Array.mapi (fun n _ -> pairs |> Array.filter (fst >> (=) n) |> Array.map snd)
        Wiring.create model.Layout means subsets (fun cell -> hits[model.Layout.ArrayOf cell])

    /// The model on the total basis, with these CVs and shares.
    let private restate (model: Model) (means: float array) (cv: int -> float) (shares: ((int * int) * float) array) =
        let layout = model.Layout

        let surface keepGaps n (value: int -> float) =
            let table = Array.create layout.Grid.Size nan

            for cell in layout.ArrayStart[n] .. layout.ArrayStart[n + 1] - 1 do
                table[layout.PlaceOf cell] <- value cell

            Factorisation.simplest layout.Grid keepGaps table

        let restateArray n (array: ClaimArray) = {
            array with
                Mean = if model.Specification.Basis = Basis.Total then array.Mean else surface true n (Array.get means)
                Cv = Some(surface false n (fun cell -> if means[cell] > 0.0 then cv cell else nan))
        }

        let restateShock (s: int, shock: Shock) =
            match
                [
                    for (n, hit), share in shares do
                        if hit = s then
                            layout.ArrayNames[n], share
                ]
            with
            | [] -> None
            | shares ->
                let restated = Shock.create shock.Name shock.Partition (Reach.Shares shares)
                Some(if shock.Reach.IsCoefficients then restated else { restated with Mean = shock.Mean })

        {
            model.Specification with
                Basis = Basis.Total
                Arrays = List.mapi restateArray model.Specification.Arrays
                Shocks = List.indexed model.Specification.Shocks |> List.choose restateShock
                Fit = None
        }

    let private project (model: Model) (pairs: (int * int) array) : Result<Model, Message list> =
        let means = Array.init model.Cells.Count (Moments.mean model)

        match Projection.solve model (wire model means pairs) pairs with
        | Some(shares, cv) -> Model.validate (restate model means cv (Array.zip pairs shares))
        | None ->
            Error [
                Say.error
                    "balance-not-converged"
                    $"The search for the nearest balanced model did not converge. Set its shares by hand."
            ]

    /// `balanced`, with its problems as messages.
    let internal find (model: Model) : Result<Balancing, Message list> =
        let pairs = pairs model

        if pairs.Length > MaxShares then
            Error [
                Say.error
                    "too-many-shares"
                    $"The model has {pairs.Length} shares, and the limit is {MaxShares}. Use fewer arrays or shocks."
                |> Say.under [ "shocks" ]
            ]
        else
            project model pairs
            |> Result.map (fun nearest ->
                let balancing = Balancing.compare model nearest
                let free = model.Specification.Shocks |> List.exists _.Reach.IsCoefficients
                let settled = not (balancing.Moved || free) && (Balance.check Balance.DefaultTolerance model).Balanced
                if settled then Balancing.compare model model else balancing)

    /// Keeps every cell's mean, and minimises Σ mean × (Δ(ln CV)² + Σ Δ(ln share)²) over the random cells and their
    /// shocks, with each array's shares adding up to at most 1 - 1e-6. CVs and shares are those of the whole cell.
    /// The result is on the total basis, with Tweedie mixture constants. A model that needs no change is returned as it
    /// is.
    let balanced (model: Model) : Result<Balancing, Problem list> = Problem.view (find model)
