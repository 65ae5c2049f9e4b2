namespace AutoBalance.Core

open System
open System.Collections.Generic

/// One array of a model, seen as a triangle that could be fitted again.
[<NoEquality; NoComparison>]
type internal ArrayRefit = {
    /// For each place, its cell's mean; NaN where there is none.
    Means: float array
    /// For each place, its position among the model's cells; -1 where there is none.
    Cells: int array
    /// The places of the design's cells.
    Seen: int array
    /// The places of the future cells.
    Future: int array
    Design: Design
    /// The effects that give the means.
    Effects: Effects
}

/// The refits of the parametric bootstrap: a model's means are fitted again to a simulated past. They use the model
/// itself and not its recorded figures, so they work for an edited model too, provided that the GLM could have given
/// its means.
module internal Refit =

    /// Fits the GLM to these amounts of the design's cells. It returns the effects if they reproduce `means` at every
    /// place where that is not NaN, and otherwise `None`.
    let reproduce (grid: Grid) (power: float) (design: Design) (means: float array) (amounts: float array) =
        let rounding = 1e-11 * Array.sumBy abs amounts

        let isReproduced (effects: Effects) (place: int) =
            let mean = effects.Origin[grid.OriginAt place - 1] * effects.Development[grid.DevelopmentAt place - 1]
            not (abs (mean - means[place]) > 1e-6 * abs mean + rounding)

        Glm.solve power design amounts
        |> Result.toOption
        |> Option.filter (fun effects -> Seq.init grid.Size id |> Seq.forall (isReproduced effects))

    let private ofArray (model: Model) (missing: HashSet<Cell>) (claims: Claims option) (n: int) =
        let grid, layout = model.Grid, model.Layout
        let cells = layout.CellsByPlace n
        let isMissing place = cells[place] >= 0 && missing.Contains model.Cells[cells[place]]
        let places = layout.Of n |> Array.map layout.PlaceOf
        let past, future = places |> Array.partition (fun place -> layout.IsObserved cells[place])
        let single = past |> Array.filter (isMissing >> not)

        let covered =
            match claims with
            | Some claims -> (Seen.ofLine grid claims.Lines[n]).Covered |> Array.filter isMissing
            | None -> [||]

        let hasTail = claims |> Option.exists (fun claims -> claims.Lines[n].Tail > 0)

        let tailEnd =
            if hasTail then places |> Array.fold (fun last p -> max last (grid.DevelopmentAt p)) 0 else 0

        let seen, design = Array.append single covered, Design.create grid single covered tailEnd
        let means = cells |> Array.map (fun cell -> if cell < 0 then nan else Moments.mean model cell)
        let needed = means |> Array.mapi (fun place mean -> if isMissing place then nan else mean)

        match reproduce grid model.Power design needed (Array.map (Array.get means) seen) with
        | Some effects ->
            Ok {
                Means = means
                Cells = cells
                Seen = seen
                Future = future
                Design = design
                Effects = effects
            }
        | None when claims.IsNone ->
            Say.error
                "cannot-refit"
                $"The means of '{model.ArrayNames[n]}' are not origin effects times development effects, and the fit's \
                claims are gone: its 'observed' section, or its record's Arrays, have been replaced or were never \
                saved. A bootstrap cannot refit them."
            |> Error
        | None ->
            Say.error
                "cannot-refit"
                $"The means of '{model.ArrayNames[n]}' are not origin effects times development effects that its \
                observed cells determine, as after adding a tail or a calendar trend by hand, or moving the valuation \
                back. A bootstrap cannot refit them."
            |> Error
        |> Result.mapError (Say.about model.ArrayNames[n])

    /// The model's lines, or why a refit of their means would not measure this model's estimation error.
    let ofModel (missing: Cell seq) (claims: Claims option) (model: Model) : Result<ArrayRefit array, Message list> =
        let arrays = Array.init model.Lines.Count (ofArray model (HashSet missing) claims)

        let withMend (cause: Message) =
            cause
            |> Say.reworded $"{cause} Fit the model again, or use the exact method, which gives process risk alone."
            |> Say.mendedBy [ "method" ]
            |> Say.under [ "fit" ]

        let cells (places: ArrayRefit -> int array) =
            arrays
            |> Seq.choose Result.toOption
            |> Seq.collect (fun array -> places array |> Seq.map (Array.get array.Cells))

        let problems = [
            for cell in missing |> Seq.filter (fun cell -> model.IndexOf cell < 0) |> Seq.truncate 1 do
                Say.error
                    "cannot-refit"
                    $"The record of the fit lists a missing cell that the model no longer has: '{cell.Array}' at \
                    origin position {cell.Origin} and development position {cell.Development}."

            match Result.all arrays with
            | Error causes -> yield! causes
            | Ok _ -> ()

            for shock in Moments.spanningShocks model (cells _.Seen) (cells _.Future) do
                Say.error
                    "cannot-refit"
                    $"The shock '{shock}' spans observed and future cells, which a bootstrap cannot tell from the \
                    means."
        ]

        if problems.IsEmpty then
            Ok(Array.choose Result.toOption arrays)
        else
            Error(List.map withMend problems)

    /// For each effect, |refitted / fitted|^(p/2). A cell's SD is √φ |μ|^(p/2), so the refit multiplies it by its
    /// origin's value times its development's.
    let private scales (power: float) (fitted: float array) (refitted: float array) : float array =
        let scales = Array.zeroCreate fitted.Length

        for k in 0 .. fitted.Length - 1 do
            let ratio = abs (refitted[k] / fitted[k])
            scales[k] <- if power = 1.0 then sqrt ratio else ratio ** (power / 2.0)

        scales

    /// One bootstrap replicate of an array's future cells, from one draw of all the model's cells. The drawn past is
    /// refitted, which turns a future cell's mean μ into μ*. Its drawn amount y then becomes
    ///
    ///     μ* + |μ* / μ|^(p/2) × (y - μ)
    ///
    /// which has the mean μ* and the variance that goes with it. Fixed amounts stay as they are. It returns false if
    /// the refit fails.
    let replicate (power: float) (array: ArrayRefit) (draw: ReadOnlySpan<float>) (future: Span<float>) : bool =
        let amounts = Array.zeroCreate array.Seen.Length

        for k in 0 .. amounts.Length - 1 do
            amounts[k] <- draw[array.Cells[array.Seen[k]]]

        match Glm.solve power array.Design amounts with
        | Error _ -> false
        | Ok effects ->
            let byOrigin = scales power array.Effects.Origin effects.Origin
            let byDevelopment = scales power array.Effects.Development effects.Development
            let mutable total = 0.0

            for k in 0 .. array.Future.Length - 1 do
                let place = array.Future[k]
                let mean = array.Means[place]

                if mean > 0.0 then
                    let struct (i, j) = Math.DivRem(place, array.Design.Developments)
                    let noise = byOrigin[i] * byDevelopment[j] * (draw[array.Cells[place]] - mean)
                    future[k] <- effects.Origin[i] * effects.Development[j] + noise
                else
                    future[k] <- mean

                total <- total + future[k]

            Double.IsFinite total
