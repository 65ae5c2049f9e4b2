namespace AutoBalance.Core

open System

/// The warnings of one line's GLM: what it leaves out, and what it has to assume.
module internal GlmWarnings =

    let private ofDispersion (grid: Grid) (power: float) (line: ClaimLine) (fit: LineFit) : Message list = [
        match fit.DispersionBasis with
        | DispersionBasis.PositiveMeans ->
            match Dispersion.dominant power fit.Seen fit.Means with
            | [||] -> ()
            | cells ->
                Say.warning
                    "dominant-cells"
                    $"over 80%% of the dispersion comes from {Naming.cells grid line cells}, as when increments nearly \
                    cancel or one is mistyped. The errors rest on those two cells."
                |> Say.mendedBy [ "exclude" ]
        | DispersionBasis.SignedMeans ->
            Say.warning
                "few-positive-means"
                $"too few cells have a positive mean to estimate a dispersion, so it comes from the cells with \
                negative means too. The line gets no shocks."
        | DispersionBasis.ExactFit ->
            Say.warning
                "exact-fit"
                $"the means fit the cells exactly, so the line gets a negligible dispersion and no shocks."
        | DispersionBasis.NoFreedom ->
            Say.warning
                "unmeasured-error"
                $"each development factor rests on one origin, so the reserve's error cannot be measured, and shows as \
                nearly 0. Do not use its range: add a valuation, or fit the trends model."
            |> Say.mendedBy [ "means" ]
    ]

    let all (grid: Grid) (power: float) (line: ClaimLine) (fit: LineFit) : Message list =
        let seen = fit.Seen.Places

        let beyond, future =
            line.Places _.IsFuture |> Array.partition (fun place -> Double.IsNaN fit.Means[place])

        let isFixed place = fit.Means[place] <= 0.0
        let past, carried = Array.filter isFixed seen, Array.filter isFixed future
        let hasClaims place = fit.Effects.Origin[grid.OriginAt place - 1] <> 0.0
        let empty = future |> Array.filter (hasClaims >> not) |> Array.map grid.OriginAt

        let unseen =
            Array.map grid.DevelopmentAt future
            |> Array.except (seen |> Array.filter hasClaims |> Array.map grid.DevelopmentAt)
            |> Array.except (fit.Design.Tail |> Array.map ((+) 1))

        [
            if past.Length + carried.Length > 0 then
                let total = Array.sumBy (Array.get fit.Means) carried

                Say.warning
                    "fixed-amounts"
                    $"{past.Length} observed and {carried.Length} future cells have a mean that is zero or negative. \
                    They are carried as fixed amounts, which total {Words.amount total} in the reserve, and they add \
                    no variance."

            if future.Length > 0 && carried.Length = future.Length then
                Say.warning
                    "unmeasured-error"
                    $"no future cell has a positive mean, so its error cannot be measured, and shows as 0."

            yield! ofDispersion grid power line fit

            if fit.Seen.FromPaid.Length > 0 then
                Say.warning
                    "projected-from-paid"
                    $"no increment is left of {Naming.origins grid fit.Seen.FromPaid}. The reserve there is projected \
                    from the amount paid to date, by the pattern of the other origins."

            if empty.Length > 0 then
                Say.warning
                    "nothing-to-project"
                    $"there is nothing to project from for {Naming.origins grid empty}, where claims to date total \
                    zero. The reserve there is 0."

            if unseen.Length > 0 then
                Say.warning
                    "development-not-reached"
                    $"no origin with claims has reached {Naming.developments grid unseen}, so nothing is projected \
                    there."

            let modelled =
                [| 0 .. grid.Size - 1 |] |> Array.filter (fun place -> not (Double.IsNaN fit.Means[place]))

            let verb =
                if line.Excluded.IsEmpty then "has been observed" else "that is not excluded has been observed"

            for period in Naming.onlyIn grid beyond modelled do
                Say.warning
                    "period-not-observed"
                    $"nothing {verb} for {period}, so the model and the reserve leave that out."
        ]
        |> List.map (fun warning -> warning |> Say.reworded $"'{fit.Name}': {warning}" |> Say.about fit.Name)
