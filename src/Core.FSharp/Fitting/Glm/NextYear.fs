namespace AutoBalance.Core

open System

/// One array's triangle as it will stand in a year: what was observed, with room for the year's payments.
[<NoEquality; NoComparison>]
type internal NextYear = {
    Design: Design
    /// The amounts of the design's cells. The coming year's cells come first, and are 0 until a replicate fills them
    /// in.
    Amounts: float array
    /// The cells that are paid within the year and join the triangle, as positions in `ArrayRefit.Future`.
    News: int array
    /// The cells after the year whose means are estimated again, likewise. Fixed amounts are not among them.
    Later: int array
}

/// The one-year view of a GLM, by re-reserving ("the actuary in the box"): the year's simulated payments join the
/// observed ones, and the means are fitted again.
module internal NextYear =

    /// The triangle up to the calendar period `yearEnd`; `None` if the saved claims lack an amount that the fit used.
    /// The year's payments in the tail do not join it, so the refit extrapolates the tail from the same developments as
    /// before.
    let private create (model: Model) (yearEnd: int) (line: ClaimLine) (array: ArrayRefit) : NextYear option =
        let grid, design = model.Grid, array.Design
        let observed = Array.map (Array.get (Seen.ofLine grid line).Amounts) array.Seen

        // If the observed amounts no longer give the model's means, the model has been edited. Its past means then
        // stand in for those amounts, since fitting them gives the model back.
        let amounts =
            match Refit.reproduce grid model.Power design array.Means observed with
            | Some _ -> observed
            | None -> Array.map (Array.get array.Means) array.Seen

        let paid, later =
            [| 0 .. array.Future.Length - 1 |]
            |> Array.partition (fun k -> grid.CalendarAt array.Future[k] <= yearEnd)

        let news =
            paid
            |> Array.filter (fun k -> not (Array.contains (grid.DevelopmentAt array.Future[k] - 1) design.Tail))

        let single, covered = Array.splitAt design.Single array.Seen
        let tailEnd = Array.fold max -1 design.Tail + 1

        if Array.forall Double.IsFinite observed then
            Some {
                Design =
                    Design.create grid (Array.append (Array.map (Array.get array.Future) news) single) covered tailEnd
                Amounts = Array.append (Array.zeroCreate news.Length) amounts
                News = news
                Later = later |> Array.filter (fun k -> array.Means[array.Future[k]] > 0.0)
            }
        else
            None

    /// Each array's triangle a year on, or why the model cannot give it.
    let ofModel
        (model: Model)
        (claims: Claims | null)
        (yearEnd: int)
        (arrays: ArrayRefit array)
        : Result<NextYear array, Message list> =
        match
            Option.ofObj claims
            |> Option.map (fun claims -> Array.map2 (create model yearEnd) (Seq.toArray claims.Lines) arrays)
        with
        | Some years when Array.forall Option.isSome years -> Ok(Array.choose id years)
        | _ ->
            Error [
                Say.error
                    "claims-not-saved"
                    $"A one-year view needs the observed increments, and this model's 'fit' section does not hold them \
                    all: it was saved by an earlier version, or has been edited. Fit again."
                |> Say.under [ "fit" ]
            ]

    /// Replaces a replicate's payments after the year by their means as they are then estimated. Fixed amounts stay as
    /// they are. It is false if the refit fails.
    let reestimate (power: float) (array: ArrayRefit) (year: NextYear) (future: Span<float>) : bool =
        let amounts = Array.copy year.Amounts

        for k in 0 .. year.News.Length - 1 do
            amounts[k] <- future[year.News[k]]

        match Glm.solve power year.Design amounts with
        | Error _ -> false
        | Ok effects ->
            let mutable total = 0.0

            for k in year.Later do
                let struct (i, j) = Math.DivRem(array.Future[k], year.Design.Developments)
                future[k] <- effects.Origin[i] * effects.Development[j]
                total <- total + future[k]

            Double.IsFinite total
