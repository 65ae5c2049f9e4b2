// The settings and the data that the trends model refuses. They are checked before a fit, and the data again when a
// saved fit is rebuilt. TrendWarnings.fs has what only qualifies a fit.
namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

module internal Suitability =

    /// The time of a step of a chain grows as the cube of the number of periods. This limit admits 120 × 120 with a
    /// tail of 120.
    [<Literal>]
    let MaxCalendars = 360

    /// The largest value of a prior's setting. Each is an SD on the log scale for a year, so beyond this the prior
    /// allows anything, and the chains do not converge.
    [<Literal>]
    let MaxScale = 2.0

    /// A line "runs down", as incurred claims may, if its average cumulative amount ends more than this share below its
    /// peak, and negative increments after the peak outnumber the positive. Positive means cannot describe that.
    [<Literal>]
    let private MaxFall = 0.02

    /// With fewer negative increments after the peak than this, a fall may be a few large recoveries, and is accepted.
    [<Literal>]
    let private MinFalls = 10

    /// A line that has been seen for fewer years of development than this is not forecast for more years than this. The
    /// CAS lines that had been seen for two had means and TVaRs that rested on one draw of the hyperparameters.
    [<Literal>]
    let private MinYearsSeen = 3.0

    /// What is wrong with a fit's settings; empty if nothing is.
    let settings (priors: LinePriors) (grid: Grid) : Message list = [
        let grain = Say.option "grain"

        for setting in TrendModel.settings do
            let name, scale = setting.Key, priors[setting]

            if not (scale >= 0.0 && scale <= MaxScale) then
                Say.error
                    "bad-prior"
                    $"The prior '{name}' lies from 0 to {Words.number MaxScale}, and {Words.number scale} does not."
                |> Say.mendedBy [ "priors" ]

        if grid.Calendars > MaxCalendars then
            Say.error
                "too-many-periods"
                $"The triangles span {grid.Calendars} calendar periods, with their future and any tail, and the trends \
                model takes {MaxCalendars}. Gather them into longer periods with {grain}, or shorten the tail."
    ]

    /// For a line that runs down: the development at which it peaks, and the share of the peak that it then loses.
    let private fall (history: History) : (int * float) option =
        // If no first increment is known, the average curve starts from the first cumulative amounts.
        let sums = history.Payments |> Array.filter (fun payment -> payment.Places.Length > 1)
        let first = if sums.Length = 0 then 0.0 else sums |> Array.averageBy _.Amount
        let increments = History.byDevelopment history id history.Payments
        let cumulative = Array.scan (+) (if increments[0] = 0.0 then first else 0.0) increments |> Array.tail
        let top, peak = cumulative |> Array.indexed |> Array.maxBy snd

        let after =
            history.Payments |> Array.filter (fun payment -> history.Development payment.Places[0] > top)

        let count holds = after |> Array.filter (_.Amount >> holds) |> Array.length
        let share, falls = 1.0 - Array.last cumulative / peak, count (fun amount -> amount < 0.0)

        if peak > 0.0 && share > MaxFall && falls >= MinFalls && falls > count (fun amount -> amount > 0.0) then
            Some(top, share)
        else
            None

    /// Why a line cannot be fitted, and what to do about it; `None` if it can be.
    let line (priors: LinePriors) (history: History) : Message option =
        let grid = history.Grid

        let unexposed =
            history.Cells
            |> Array.map history.Origin
            |> Array.distinct
            |> Array.filter (fun i -> Double.IsNaN history.Offsets[i])

        let reach (places: int array) =
            history.Years
            * float (places |> Array.fold (fun most place -> max most (grid.DevelopmentAt place)) 0)

        let seen =
            max (reach (history.Payments |> Array.collect _.Places)) (history.Years * float priors.BorrowedDevelopments)

        let unseen, years = reach history.Future - seen, fun (x: float) -> Words.number (Math.Round(x, 2))

        let incurred, benchmark = Say.option "incurred", Say.option "benchmark"

        let notPositive (cause: FormattableString) =
            Say.error
                "not-payments"
                $"{cause} The trends model's means are positive, so fit paid amounts, with any incurred ones as \
                {incurred}, or use the GLM."

        match fall history with
        | _ when history.Payments.Length = 0 && not history.Line.Excluded.IsEmpty -> Some FitRules.allExcluded
        | _ when history.Payments |> Array.forall (fun payment -> payment.Amount = 0.0) -> Some FitRules.noClaims
        | _ when history.Payments |> Array.sumBy _.Amount <= 0.0 ->
            Some(notPositive $"its increments add up to zero or less.")
        | Some(top, share) ->
            notPositive
                $"it runs down, as incurred claims may: after development {grid.Developments[top]} most increments are \
                negative, and the average origin loses {Words.number (Math.Round(100.0 * share))}%% of its amount."
            |> Some
        | None when seen < MinYearsSeen - 1e-9 && unseen > MinYearsSeen + 1e-9 ->
            Say.error
                "too-young"
                $"its claims have been seen only to the age of {years seen} in years, too young to forecast \
                {years unseen} years more. Borrow a similar book's patterns with {benchmark}, or shorten the tail."
            |> Say.mendedBy [ "tail" ]
            |> Some
        | None when unexposed.Length > 0 ->
            let origins = Words.some unexposed.Length (unexposed |> Seq.map (fun i -> grid.Origins[i]))

            Say.error
                "bad-exposure"
                $"its exposure is unknown or not positive for {origins}. Fill it in, or fit without exposure."
            |> Say.mendedBy [ "exposure" ]
            |> Some
        | None when not (Double.IsNormal(history.Unit * 1e-100) && Double.IsFinite(history.Unit * 1e100)) ->
            Some(Say.error "overflow" $"its amounts are too near the limits of a double. State them in another unit.")
        | None -> None
