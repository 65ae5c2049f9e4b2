namespace AutoBalance.Core

open System

/// The earned claims of one array's last origin.
[<NoEquality; NoComparison>]
type internal EarnedOrigin = {
    /// Each future cell, with the earned claims' share of its mean.
    CellShares: (int * float) array
    /// Whether its reserve was stopped at 0.
    IsOverpaid: bool
}

module internal EarnedOrigin =

    /// The past and the future cells of an array's last origin.
    let private cells (model: Model) (array: int) : int array * int array =
        model.Layout.Of array
        |> Array.filter (fun cell -> model.Layout.Origin cell = model.Grid.Origins.Count)
        |> Array.partition model.Layout.IsObserved

    /// Spreads the earned claims' reserve over the cells that pay it, where `past` has been paid before them.
    ///
    /// The earned claims are the origin's earliest. On average they are older than the whole origin's by a lead of
    /// (1 - share) / 2 origin periods, and are paid so much sooner. So by time t they have paid share × what the whole
    /// origin is expected to have paid by t + lead. The `others`, such as recoveries, keep the origin's share.
    let private spread (model: Model) (meanOf: int -> float) (share: float) (past: float) (paying, others) = [|
        let calendar cell = float (model.Layout.Calendar cell)

        /// Time t is the end of calendar period t, and each period's payments are spread evenly over it.
        let paidBy (time: float) =
            let passed cell = Math.Clamp(time + 1.0 - calendar cell, 0.0, 1.0)
            past + (paying |> Array.sumBy (fun cell -> passed cell * meanOf cell))

        let lead = (1.0 - share) / 2.0 * float model.Grid.DevelopmentsPerOrigin
        let mutable soFar = past

        for cell in paying do
            let mean, due = meanOf cell, share * paidBy (calendar cell + lead)
            let ofCell = Math.Clamp((due - soFar) / mean, 0.0, 1.0)
            soFar <- soFar + ofCell * mean
            cell, ofCell

        for cell in others do
            cell, share
    |]

    /// The origin's expected whole is the sum of its cells' means, past and future. If the line was fitted with a price
    /// index they are real means, since the share is one of claims, whatever the prices at which they are paid.
    let ofMeans (claims: Claims option) (model: Model) (share: float) (array: int) : EarnedOrigin =
        let real cell =
            match claims with
            | Some claims -> Moments.mean model cell / claims.Lines[array].Price(model.Layout.Calendar cell)
            | None -> Moments.mean model cell

        let past, future = cells model array
        let expectedPast, reserve = Array.sumBy real past, Array.sumBy real future
        let expected = expectedPast + reserve
        let unearned = Unearned.ofOrigin share expected reserve

        {
            CellShares =
                if unearned.IsLimited then
                    future |> Array.map (fun cell -> cell, (if reserve < 0.0 then 1.0 else 0.0))
                else
                    future
                    |> Array.partition (fun cell -> Moments.mean model cell * float (sign expected) > 0.0)
                    |> spread model real share expectedPast
            IsOverpaid = unearned.IsLimited && future.Length > 0
        }

    /// The rule of earlier releases, which took what was actually paid as part of the whole, so that a large loss
    /// lowered the reserve. It serves only to recognise the figures and the warnings in the files that they saved.
    let ofPaid (claims: Claims option) (model: Model) (share: float) (array: int) : EarnedOrigin =
        let past, future = cells model array
        let random, certain = Array.partition model.Loadings.IsRandom future
        let mean = Moments.mean model

        let paid =
            match claims |> Option.map (fun claims -> Array.last (claims.Lines[array].Paid model.Grid)) with
            | Some paid when Double.IsFinite paid -> paid
            | _ -> Array.sumBy mean past

        {
            CellShares = spread model mean share paid (random, certain)
            IsOverpaid = random.Length > 0 && share * (paid + Array.sumBy mean random) < paid
        }

/// The part of a model's future that belongs to claims which have occurred: all of the earlier origins, and `share` of
/// the last. `divide` gives each future cell of an array's last origin its own earned share s of its mean.
///
/// A cell's idiosyncratic variance is multiplied by s, as for independent claims. Its variance from shocks, which move
/// all claims together, is multiplied by s².
[<Sealed>]
type internal EarnedClaims private (divide: int -> EarnedOrigin, model: Model, share: float) =
    let layout = model.Layout
    // Known large claims have occurred, so their arrays are not divided.
    let origins = if share < 1.0 then Array.init model.Lines.Count divide else [||]
    let shares = Array.create model.Cells.Count 1.0

    do
        for cell, ofCell in Seq.collect _.CellShares origins do
            shares[cell] <- ofCell

    /// A share below this is what rounding left of 0.
    [<Literal>]
    let Negligible = 1e-12

    let withEarnedVariances =
        lazy
            (let loadings = model.Loadings
             let loading, index = Array.copy loadings.Loading, Array.copy loadings.Index

             for cell in layout.Future do
                 if loadings.IsRandom cell && shares[cell] > Negligible then
                     let own = loadings.Start[cell]
                     loading[own] <- loading[own] / shares[cell]
                     index[loadings.Variate[own]] <- index[loadings.Variate[own]] * shares[cell]

             model.WithLoadings { loadings with Loading = loading; Index = index })

    /// `claims` are those that the model was fitted to, if it holds them.
    new(model: Model, share: float, claims: Claims option) =
        EarnedClaims(EarnedOrigin.ofMeans claims model share, model, share)

    /// As earlier releases had them: see `EarnedOrigin.ofPaid`.
    static member OfPaid(model: Model, share: float, claims: Claims option) : EarnedClaims =
        EarnedClaims(EarnedOrigin.ofPaid claims model share, model, share)

    member _.Share: float = share

    /// For each of the model's cells, the earned claims' share of its mean.
    member _.Shares: float array = shares

    /// The model in which each cell stands for its earned part divided by its share s. The means are the same, and each
    /// idiosyncratic variance is divided by s. Weighting its cells by `Shares` gives the earned claims.
    member _.WithEarnedVariances: Model = if share < 1.0 then withEarnedVariances.Value else model

    /// The mean of the earned part of some cells.
    member _.Mean(cells: int array) : float = cells |> Array.sumBy (fun cell -> shares[cell] * Moments.mean model cell)

    /// Its SD, with the parameters known.
    member this.ProcessSd(cells: int array) : float = (LinearForm.ofCells this.WithEarnedVariances cells shares).Sd

    member _.Warnings: Message list =
        match Array.init origins.Length id |> Array.filter (fun n -> origins[n].IsOverpaid) with
        | [||] -> []
        | overpaid -> [
            Unearned.warning (Seq.last model.Grid.Origins) (Array.map (Array.get layout.ArrayNames) overpaid)
          ]

module internal EarnedClaims =

    /// The share of the last origin's period that had passed at the valuation.
    let passed (calendar: Calendar) : float = calendar.Elapsed calendar.Grid.Origins.Count

    /// Warns if the valuation falls within the last origin. `reserve` gives the mean at a share of that origin.
    let warnings (calendar: Calendar) (reserve: Func<float, float>) : Message list = [
        let share, origin = passed calendar, Seq.last calendar.Grid.Origins
        let byTime, whole = Say.optionWith "earned" "time", Say.optionWith "earned" "1"

        if 0.0 < share && share < 1.0 then
            Say.warning
                "unearned-claims"
                $"The valuation falls {Words.amount (round (100.0 * share))}%% of the way through origin {origin}, so \
                the reserve of {Words.amount (reserve.Invoke 1.0)} includes claims that have not yet occurred. Without \
                them it is {Words.amount (reserve.Invoke share)}: pass {byTime}. To keep them, pass {whole}."
            |> _.About(null, origin)
    ]

    /// Whether a warning holds for one share of the last origin only.
    let dependsOnShare (warning: Message) : bool =
        List.contains warning.Code [ "unearned-claims"; "earned-overpaid"; "earned-reserve-corrected" ]
