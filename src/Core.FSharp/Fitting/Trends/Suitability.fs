namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// What the trends model refuses.
module internal Suitability =

    /// A step of a chain costs the cube of the periods. This admits 120 × 120 with a tail of 120.
    [<Literal>]
    let MaxCalendars = 360

    /// A scale is a log SD for a year. Beyond this the prior allows anything, and the chains find nothing.
    [<Literal>]
    let MaxScale = 2.0

    /// A line runs down if its average cumulative amount ends this far below its peak...
    [<Literal>]
    let private LargestFall = 0.02

    /// ...and, after the peak, more cells are negative than positive, and there are at least so many.
    [<Literal>]
    let private FewestFalls = 10

    /// A line must have been seen for so many years of development if it is to be forecast for more than as many again.
    /// The CAS lines that had been seen for two had means and TVaRs that rested on one draw of the hyperparameters.
    [<Literal>]
    let private FewestYears = 3.0

    let settings (power: float option) (priors: Named) (correlation: float) (grid: Grid) : string list = [
        // Power 1 is the default, which a caller may have left alone.
        if power <> Some 1.0 && power <> Some TrendModel.Power then
            $"The trends model has the power {Words.number TrendModel.Power}. Leave the power out, or fit the GLM."

        if not (correlation >= 0.0 && correlation <= 1.0) then
            $"A trend correlation lies from 0 to 1, and {Words.number correlation} does not."

        for KeyValue(name, scale) in priors do
            if not (scale >= 0.0 && scale <= MaxScale) then
                $"The prior '{name}' lies from 0 to {Words.number MaxScale}, and {Words.number scale} does not."

        if grid.Calendars > MaxCalendars then
            $"The triangles span {grid.Calendars} calendar periods, with their future and any tail, and the trends "
            + $"model takes {MaxCalendars}. Gather them into longer periods with --grain, or shorten the tail."
    ]

    /// The development at which a line that runs down peaks, and the share of the peak that it then loses.
    let private fall (history: History) : (int * float) option =
        let sums = history.Payments |> Array.filter (fun payment -> payment.Places.Length > 1)
        let first = if sums.Length = 0 then 0.0 else sums |> Array.averageBy _.Amount
        let increments = History.byDevelopment history id history.Payments
        let cumulative = Array.scan (+) (if increments[0] = 0.0 then first else 0.0) increments |> Array.tail
        let top, peak = cumulative |> Array.indexed |> Array.maxBy snd

        let after =
            history.Payments |> Array.filter (fun payment -> history.Development payment.Places[0] > top)

        let count holds = after |> Array.filter (_.Amount >> holds) |> Array.length
        let share, falls = 1.0 - Array.last cumulative / peak, count (fun amount -> amount < 0.0)

        if
            peak > 0.0
            && share > LargestFall
            && falls >= FewestFalls
            && falls > count (fun amount -> amount > 0.0)
        then
            Some(top, share)
        else
            None

    /// Why a line cannot be fitted, and the mend.
    let line (history: History) : string option =
        let grid = history.Grid

        let unexposed =
            history.Cells
            |> Array.map history.Origin
            |> Array.distinct
            |> Array.filter (fun i -> Double.IsNaN history.Offsets[i])

        let reach (places: int array) =
            history.Years
            * float (places |> Array.fold (fun most place -> max most (grid.DevelopmentAt place)) 0)

        let seen = reach (history.Payments |> Array.collect _.Places)
        let unseen, years = reach history.Future - seen, fun (x: float) -> Words.number (Math.Round(x, 2))

        let positive =
            "The trends model's means are positive, so fit paid amounts, with any incurred ones as --incurred, "
            + "or use the GLM."

        match fall history with
        | _ when history.Payments.Length = 0 && not history.Line.Excluded.IsEmpty ->
            Some "every increment is excluded. Exclude less."
        | _ when history.Payments |> Array.forall (fun payment -> payment.Amount = 0.0) ->
            Some "it has no claims: no increment differs from zero. Leave it out."
        | _ when history.Payments |> Array.sumBy _.Amount <= 0.0 ->
            Some $"its increments add up to zero or less. {positive}"
        | Some(top, share) ->
            Some(
                $"it runs down, as incurred claims may: after development {grid.Developments[top]} most increments are "
                + $"negative, and the average origin loses {Words.number (Math.Round(100.0 * share))}%% of its "
                + $"amount. {positive}"
            )
        | None when seen < FewestYears - 1e-9 && unseen > FewestYears + 1e-9 ->
            Some(
                $"its claims have been seen only to the age of {years seen} in years, too young to forecast "
                + $"{years unseen} years more. Cut the developments or the tail, or merge the line with another."
            )
        | None when unexposed.Length > 0 ->
            let origins = Words.some unexposed.Length (unexposed |> Seq.map (fun i -> grid.Origins[i]))
            Some $"its exposure is unknown or not positive for {origins}. Fill it in, or fit without exposure."
        | None when not (Double.IsNormal(history.Unit * 1e-100) && Double.IsFinite(history.Unit * 1e100)) ->
            Some "its amounts are too near the limits of a double. State them in another unit."
        | None -> None
