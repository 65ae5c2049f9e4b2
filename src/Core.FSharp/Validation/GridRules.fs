namespace AutoBalance.Core

open System

/// The rules for a specification's power, periods and size.
module internal GridRules =

    [<Literal>]
    let MaxCells = 10_000_000

    /// Bounds the memory of a model with very many shocks.
    [<Literal>]
    let MaxComponents = 60_000_000

    let private count (periods: Periods) : int =
        match periods with
        | Periods.Count count -> count
        | Periods.Labels labels -> labels.Length

    /// The positions of the names that have come before.
    let repeats (names: string list) : (int * string) list =
        let seen = Collections.Generic.HashSet<string>()
        names |> List.indexed |> List.filter (snd >> seen.Add >> not)

    /// The problems that leave a specification without a grid. Nothing large is built to find them.
    let shape (specification: Specification) : Message list = [
        let origins, developments = count specification.Origins, count specification.Developments
        let step = specification.DevelopmentsPerOrigin

        for key, value in [ "origins", origins; "developments", developments; "developments_per_origin", step ] do
            if value < 1 then
                Say.error "too-few-periods" $"'{key}' comes to {value}. Make it at least 1." |> Say.under [ key ]

        let size = float (max 0 origins) * float (max 0 developments)
        let arrays = max 1 specification.Arrays.Length

        let hits =
            specification.Shocks
            |> List.sumBy (fun shock -> float (Reach.names specification shock.Reach).Length)

        if size * float arrays > float MaxCells then
            Say.error
                "too-many-cells"
                $"The model has {Words.number (size * float arrays)} cells (arrays × origins × developments = \
                {arrays} × {origins} × {developments}), and the limit is 10 million. Use fewer or longer periods."
            |> Say.under [ (if origins >= developments then "origins" else "developments") ]
        elif size * (float arrays + hits) > float MaxComponents then
            Say.error
                "too-many-components"
                $"The cells have {Words.number (size * (float arrays + hits))} components between them, \
                and the limit is 60 million. Use fewer shocks or fewer cells."
            |> Say.under [ "shocks" ]
        elif float (origins - 1) * float step + float developments > float MaxCells then
            Say.error
                "too-many-calendar-periods"
                $"With {step} developments to an origin there are over 10 million calendar periods. Make it smaller."
            |> Say.under [ "developments_per_origin" ]
    ]

    /// The grid of a specification whose shape has no problem.
    let grid (specification: Specification) : Grid =
        let labels periods =
            match periods with
            | Periods.Count count -> Array.init count (fun position -> string (position + 1))
            | Periods.Labels labels -> List.toArray labels

        let grid = {
            Origins = Array.AsReadOnly(labels specification.Origins)
            Developments = Array.AsReadOnly(labels specification.Developments)
            DevelopmentsPerOrigin = specification.DevelopmentsPerOrigin
            Valuation = 0
            PeriodMonths = Option.toNullable specification.PeriodMonths
        }

        let endOfLastOrigin = min (grid.Calendar(grid.Origins.Count, grid.DevelopmentsPerOrigin)) grid.Calendars
        { grid with Valuation = defaultArg specification.Valuation endOfLastOrigin }

    let valuation (grid: Grid) : Message list = [
        if grid.Valuation < 1 || grid.Valuation > grid.Calendars then
            Say.error
                "valuation-outside-grid"
                $"The valuation {grid.Valuation} lies outside the grid. It is a calendar period's position, not a \
                year: give a number from 1 to {grid.Calendars}, or leave it out."
            |> Say.under [ "valuation" ]
    ]

    /// A model's calendar goes by positions, not labels. This warns where origins labelled as years disagree with it.
    let warnings (specification: Specification) : Message list =
        let year (label: string) =
            match Int32.TryParse label with
            | true, year when year >= 1900 && year < 2200 -> Some year
            | _ -> None

        match specification.Origins with
        | Periods.Labels(_ :: _ :: _ as labels) when List.forall (year >> Option.isSome) labels ->
            let steps = labels |> List.choose year |> List.pairwise
            let step = steps |> List.map (fun (a, b) -> b - a) |> List.min |> max 1

            match steps |> List.tryFind (fun (a, b) -> b - a <> step), specification.PeriodMonths with
            | Some(a, b), _ -> [
                Say.warning
                    "origins-not-consecutive"
                    $"Origin {b} follows {a}, but origins are taken as consecutive, oldest first. \
                    List every year in order, with null means for a year that has no business."
                |> Say.under [ "origins" ]
              ]
            | None, Some months when months * float specification.DevelopmentsPerOrigin <> 12.0 * float step -> [
                Say.warning
                    "origin-length-mismatch"
                    $"The origins are {12 * step} months apart, which is not {specification.DevelopmentsPerOrigin} × \
                    {Words.number months}, so the wrong cells may count as the future. \
                    Set 'developments_per_origin: {Words.number (12.0 * float step / months)}'."
                |> Say.under [ "period_months" ]
              ]
            | _ -> []
        | _ -> []

    /// The problems that do not stop the rest of the specification from being checked.
    let settings (specification: Specification) : Message list = [
        if not (Power.isValid specification.Power) then
            Say.error
                "impossible-power"
                $"No Tweedie distribution has the power {Words.number specification.Power}. \
                Use one that is at most 0 or at least 1."
            |> Say.under [ "power" ]

        for months in Option.toList specification.PeriodMonths do
            if not (months > 0.0 && Double.IsFinite months) then
                Say.error
                    "not-positive"
                    $"'period_months' is {Words.number months}. Give a positive length, such as 12 or 3."
                |> Say.under [ "period_months" ]

        for key, periods in [ "origins", specification.Origins; "developments", specification.Developments ] do
            match periods with
            | Periods.Count _ -> ()
            | Periods.Labels labels ->
                for position, label in repeats labels do
                    Say.error "repeated-label" $"Two {key} have the label '{label}'. Give each its own."
                    |> Say.under [ key; string position ]
    ]
