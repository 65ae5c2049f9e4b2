namespace AutoBalance.Core

open System

/// The part of a model's future that belongs to claims which have occurred: all of the earlier origins, and `share` of
/// the last. That origin's reserve is `share` of its ultimate, less what it has paid.
///
/// Its earned claims are its earliest. On average they are older than the whole origin's by a lead of (1 - share) / 2
/// origin periods, and are paid so much sooner. So by time t they have paid share × what the whole origin is expected
/// to have paid by t + lead. That gives each future cell its own earned share s of its mean.
///
/// A cell's idiosyncratic variance is multiplied by s, as for independent claims. Its variance from shocks, which move
/// all claims together, is multiplied by s².
[<Sealed>]
type internal EarnedClaims(model: Model, share: float, claims: Claims option) =
    let grid, layout = model.Grid, model.Layout
    let last = grid.Origins.Count
    let shares = Array.create model.Cells.Count 1.0

    /// Fills in `shares` for one array's last origin. It returns whether that origin has already paid more than the
    /// earned share of its ultimate.
    let divide (array: int) =
        let past, future =
            layout.Of array
            |> Array.filter (fun cell -> layout.Origin cell = last)
            |> Array.partition layout.IsObserved

        let paid =
            match claims |> Option.map (fun claims -> Array.last (claims.Lines[array].Paid grid)) with
            | Some paid when Double.IsFinite paid -> paid
            | _ -> Array.sumBy (Moments.mean model) past

        let random, certain = Array.partition model.Loadings.IsRandom future

        /// The whole origin's expected cumulative payments by a time, where time t is the end of calendar period t.
        /// Each period's payments are spread evenly over it.
        let paidBy (time: float) =
            let passed cell = Math.Clamp(time + 1.0 - float (layout.Calendar cell), 0.0, 1.0)
            paid + (random |> Array.sumBy (fun cell -> passed cell * Moments.mean model cell))

        let lead = (1.0 - share) / 2.0 * float grid.DevelopmentsPerOrigin
        let mutable soFar = paid

        for cell in random do
            let mean, due = Moments.mean model cell, share * paidBy (float (layout.Calendar cell) + lead)
            shares[cell] <- Math.Clamp((due - soFar) / mean, 0.0, 1.0)
            soFar <- soFar + shares[cell] * mean

        for cell in certain do
            shares[cell] <- share

        random.Length > 0 && share * paidBy infinity < paid

    let overpaid =
        if share < 1.0 then
            layout.ArrayNames |> Array.indexed |> Array.filter (fst >> divide) |> Array.map snd
        else
            [||]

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

    member _.Warnings: Message list = [
        if overpaid.Length > 0 then
            let origin = grid.Origins[last - 1]
            let names = Words.some overpaid.Length (overpaid |> Seq.map (fun name -> $"'{name}'"))

            Say.warning
                "earned-overpaid"
                $"Origin {origin} of {names} has already paid more than the earned share of its ultimate, so nothing \
                more is reserved for it. Check the share."
            |> _.About(Option.toObj (Array.tryExactlyOne overpaid), origin)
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
    let dependsOnShare (warning: Message) : bool = List.contains warning.Code [ "unearned-claims"; "earned-overpaid" ]
