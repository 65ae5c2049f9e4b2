namespace AutoBalance.Core.Developments

open System
open AutoBalance.Core

/// Mack's (1993, 1999) error of the chain ladder's reserve, and Merz and Wüthrich's (2008) of its change in a year.
///
/// Both come from one formula, which is to first order in the link ratios that will be seen within a horizon. Each such
/// ratio moves its own origin's ultimate. It also moves its development's average, and so the ultimates of the origins
/// that reach that development after the horizon. With an unlimited horizon this is Mack's error.
type internal Mack(grid: Grid, average: LinkAverage, links: Link array, tail: float, rows: CumulativeRow array) =
    /// The most that a tail's standard error may be, as a multiple of the tail factor less 1. Published triangles have
    /// multiples near 1. Without a limit, a tail of 1.000001 could multiply the reserve's error.
    static let largestTailCv = 10.0

    let averages = links |> Array.map (_.Average >> Computed.orNaN)
    let factors = Array.append averages [| tail |]
    let toUltimate = Array.scanBack (*) factors 1.0
    let amounts = rows |> Array.map (fun row -> row.Project factors)
    let label (k: int) = grid.Origins[rows[k].Origin - 1]

    /// A tail has no link ratios, so its variances are extrapolated, as R's MackChainLadder does. Straight lines are
    /// fitted to ln(f - 1), ln σ² and ln se(f)² against development. The first gives the development at which f equals
    /// the tail factor, and the other two are read off there.
    ///
    /// Far from the data, those lines can give any variance at all. So a tail that lies off the curve has none. It is
    /// off the curve if it falls before the first development; or after the last, where a line has risen above every
    /// variance that was observed; or where its standard error would dwarf the tail itself.
    let tailLink =
        let last = float (links.Length - 1)

        let readOff (position: float) (value: Link -> float) =
            let observed = Array.map value links

            Link.logLine observed
            |> Option.map (fun (struct (intercept, slope)) -> exp (intercept + slope * position))
            |> Option.filter (fun found -> position <= last || Array.exists (fun x -> found <= x) observed)

        match Link.logLine (averages |> Array.map (fun f -> f - 1.0)) with
        | Some(struct (intercept, slope)) when tail > 1.0 && slope < 0.0 ->
            let position = (log (tail - 1.0) - intercept) / slope
            let isOnCurve squaredError = position >= 0.0 && sqrt squaredError <= largestTailCv * (tail - 1.0)

            match readOff position (_.Variance >> Computed.orNaN), readOff position _.SquaredError with
            | Some variance, Some squared when isOnCurve squared && Double.IsNormal(variance / squared) ->
                Some {
                    Ratios = [||]
                    Average = Ok tail
                    Weight = variance / squared
                    Variance = Ok variance
                }
            | _ -> None
        | _ -> None

    /// The standard error of Σ share × ultimate, over a horizon of so many periods. The function that it returns takes
    /// pairs of a row's position and its share.
    let error (links: Link array) (periods: int) : (int * float) array -> Computed =
        // Whether row k's ratio at link j will be known by the horizon.
        let isSeen (k: int) (j: int) = j + 1 - rows[k].Age < periods

        // For each link, the share of its weight at the horizon that comes from new ratios: Merz and Wüthrich's α.
        let credibility =
            links
            |> Array.mapi (fun j link ->
                let added =
                    Seq.init rows.Length id
                    |> Seq.filter (fun k -> rows[k].Age <= j + 1 && isSeen k j && amounts[k][j] > 0.0)
                    |> Seq.sumBy (fun k -> Link.weight average (amounts[k][j]))

                if added > 0.0 then added / (link.Weight + added) else 0.0)

        // Link j's part of the squared error. Of the rows that have yet to pass the link, `seen` pass it by the horizon
        // and `later` after it. Let C be a row's amount before the link times its share, w its ratio's weight, and S
        // and L the sums of C over `seen` and `later`. With F the product of the later factors, the part is
        //
        //     F² × (σ² Σ C² / w + se(f)² × (S² + 2 S L + α L²))
        //
        // The first term, a sum over `seen`, is process variance. The second is estimation error.
        let term (shares: (int * float) array) (j: int) : Computed =
            let ahead = shares |> Array.filter (fun (k, _) -> rows[k].Age <= j + 1 && amounts[k][j] <> 0.0)
            let seen, later = ahead |> Array.partition (fun (k, _) -> isSeen k j)
            let amount (k: int, share: float) = share * amounts[k][j]
            let weight (k: int, _) = Link.weight average (amounts[k][j])

            match links[j].Variance, ahead |> Array.tryFind (fun origin -> weight origin < 0.0) with
            | _ when ahead.Length = 0 -> Ok 0.0
            | (Error _ | Ok 0.0) as variance, _ -> variance
            | _, Some(k, _) ->
                Say.warning
                    "negative-cumulative-amount"
                    $"origin {label k} is negative at development {grid.Developments[j]}, \
                    and Mack's variance is proportional to the amount"
                |> Computed.failedIn (label k)
            | Ok variance, None ->
                let own, others = Array.sumBy amount seen, Array.sumBy amount later
                let random = variance * (seen |> Array.sumBy (fun origin -> pown (amount origin) 2 / weight origin))
                let estimation = links[j].SquaredError * (own * (own + 2.0 * others) + credibility[j] * others * others)
                Ok(pown toUltimate[j + 1] 2 * (random + estimation))

        fun shares ->
            match shares |> Array.tryFind (fun (k, _) -> rows[k].LastKnown < rows[k].Age) with
            | Some(k, _) ->
                Say.warning "no-latest-amount" $"origin {label k} has no amount at the valuation"
                |> Computed.failedIn (label k)
            | None ->
                let terms = Array.init links.Length (term shares)

                match Array.tryPick Computed.reason terms with
                | Some reason -> Error reason
                | None -> Ok(sqrt (Array.sumBy Computed.orNaN terms))

    let ultimate = error (Array.append links (Option.toArray tailLink)) Int32.MaxValue

    let oneYear =
        match 12.0 / grid.AssumedMonths with
        | periods when periods > 0.5 && abs (periods - round periods) < 0.01 -> error links (int (round periods))
        | _ ->
            fun _ ->
                Error(Say.warning "no-whole-year" $"a one-year error needs development periods that make up a year")

    /// The tail as a link, with its extrapolated variances; `None` if the tail is taken as certain.
    member _.Tail: Link option = tailLink

    /// Mack's error of Σ share × ultimate, from pairs of a row's position and its share.
    member _.Ultimate(shares: (int * float) array) : Computed = ultimate shares

    /// Merz and Wüthrich's error of that sum. The tail is not estimated again within the year.
    member _.OneYear(shares: (int * float) array) : Computed = oneYear shares
