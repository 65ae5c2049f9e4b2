namespace AutoBalance.Core.Developments

open System
open AutoBalance.Core

/// Mack's (1993, 1999) error of the chain ladder's reserve, and Merz and Wüthrich's (2008) of its change in a year.
/// They are one formula: to first order, the ultimate moves with each link ratio that is seen within the horizon,
/// through its own origin, and through the average that later origins will use.
type internal Mack(grid: Grid, average: LinkAverage, links: Link array, tail: float, rows: CumulativeRow array) =
    let averages = links |> Array.map (_.Average >> Figure.orNaN)
    let factors = Array.append averages [| tail |]
    let toUltimate = Array.scanBack (*) factors 1.0
    let amounts = rows |> Array.map (fun row -> row.Project factors)

    /// The tail stands where the line through ln(f - 1) reaches its factor, and takes the variances there.
    let tailLink =
        let line (value: Link -> float) = Link.logLine (Array.map value links)

        match
            Link.logLine (averages |> Array.map (fun f -> f - 1.0)),
            line (_.Variance >> Figure.orNaN),
            line _.SquaredError
        with
        | Some(struct (intercept, slope)), Some variances, Some errors when tail > 1.0 && slope < 0.0 ->
            let at (struct (a: float, b: float)) = exp (a + b * (log (tail - 1.0) - intercept) / slope)

            if Double.IsNormal(at variances / at errors) then
                Some {
                    Ratios = [||]
                    Average = Ok tail
                    Weight = at variances / at errors
                    Variance = Ok(at variances)
                }
            else
                None
        | _ -> None

    /// The error of a sum of shares of origins' ultimates, from these links' ratios in the next so many periods.
    let error (links: Link array) (periods: int) : (int * float) array -> Figure =
        let isSeen (k: int) (j: int) = j + 1 - rows[k].Age < periods

        // The share of each link's weight that will be new.
        let credibility =
            links
            |> Array.mapi (fun j link ->
                let added =
                    Seq.init rows.Length id
                    |> Seq.filter (fun k -> rows[k].Age <= j + 1 && isSeen k j && amounts[k][j] > 0.0)
                    |> Seq.sumBy (fun k -> Link.weight average (amounts[k][j]))

                if added > 0.0 then added / (link.Weight + added) else 0.0)

        let term (shares: (int * float) array) (j: int) : Figure =
            let ahead = shares |> Array.filter (fun (k, _) -> rows[k].Age <= j + 1 && amounts[k][j] <> 0.0)
            let seen, later = ahead |> Array.partition (fun (k, _) -> isSeen k j)
            let amount (k: int, share: float) = share * amounts[k][j]
            let weight (k: int, _) = Link.weight average (amounts[k][j])

            match links[j].Variance, ahead |> Array.tryFind (fun origin -> weight origin < 0.0) with
            | _ when ahead.Length = 0 -> Ok 0.0
            | (Error _ | Ok 0.0) as variance, _ -> variance
            | _, Some(k, _) ->
                Error(
                    $"origin {grid.Origins[rows[k].Origin - 1]} is negative at development {grid.Developments[j]}, "
                    + "and Mack's variance is proportional to the amount"
                )
            | Ok variance, None ->
                let own, others = Array.sumBy amount seen, Array.sumBy amount later
                let random = variance * (seen |> Array.sumBy (fun origin -> pown (amount origin) 2 / weight origin))
                let estimation = links[j].SquaredError * (own * (own + 2.0 * others) + credibility[j] * others * others)
                Ok(pown toUltimate[j + 1] 2 * (random + estimation))

        fun shares ->
            match shares |> Array.tryFind (fun (k, _) -> rows[k].LastKnown < rows[k].Age) with
            | Some(k, _) -> Error $"origin {grid.Origins[rows[k].Origin - 1]} has no amount at the valuation"
            | None ->
                let terms = Array.init links.Length (term shares)

                match Array.tryPick Figure.reason terms with
                | Some reason -> Error reason
                | None -> Ok(sqrt (Array.sumBy Figure.orNaN terms))

    let ultimate = error (Array.append links (Option.toArray tailLink)) Int32.MaxValue

    let oneYear =
        match 12.0 / grid.AssumedMonths with
        | periods when periods > 0.5 && abs (periods - round periods) < 0.01 -> error links (int (round periods))
        | _ -> fun _ -> Error "a one-year error needs development periods that make up a year"

    /// What stands for the tail's link ratios; `None` if the tail is taken as certain.
    member _.Tail: Link option = tailLink

    /// Mack's error of a sum, which has a share of each of some rows' ultimates.
    member _.Ultimate(shares: (int * float) array) : Figure = ultimate shares

    /// Merz and Wüthrich's error of that sum. The tail is not estimated again within the year.
    member _.OneYear(shares: (int * float) array) : Figure = oneYear shares
