namespace AutoBalance.Core


/// One line's level, and the share of each of its cells' variances that each kind of shock causes.
type internal LineShares = {
    /// Its squared CV over the pattern: see `CvPattern`.
    Level: float
    UmbrellaCell: float
    UmbrellaDiagonal: float
    ArrayDiagonal: float
} with

    member this.Umbrella: float = this.UmbrellaCell + this.UmbrellaDiagonal

    member this.Of(shock: FitShocks) : float =
        match shock with
        | FitShocks.UmbrellaCell -> this.UmbrellaCell
        | FitShocks.UmbrellaDiagonal -> this.UmbrellaDiagonal
        | _ -> this.ArrayDiagonal

/// The estimates as the moment equations give them, before `feasible` limits them, so a share may be negative or above
/// 1. NaN marks one that the equations do not determine.
[<NoEquality; NoComparison>]
type internal Unconstrained = {
    Lines: LineShares array
    /// For each line n and each line m before it, the correlation between their cells.
    Correlations: float array array
}

/// Estimates the lines' levels and the shocks' shares by the method of moments, from the equations of
/// `ResidualProducts`. A line's equations with itself give its level and its diagonals' share, and those between lines
/// give the umbrella's. The lines share an umbrella's variates, which forces its share of each line to be one
/// constant × that line's level.
module internal ShockShares =

    /// The largest share of a cell that the shocks may take together. The idiosyncratic part keeps the rest.
    [<Literal>]
    let MostShared = 0.95

    /// Solves the equations for the covariances (c, d) of `ResidualProducts`. `cell` and `diagonal` say which to
    /// estimate, and one that is not estimated is 0. Both take Cramer's rule, and one alone takes its own equation. The
    /// result is NaN if the equations are singular.
    let private covariances (cell: bool) (diagonal: bool) (equations: Equations) : float * float =
        let c, d = equations.Cells, equations.Diagonals
        // The coefficients are of the order of a number of cells, so a tiny one is a rounded 0.
        let over denominator numerator = if abs denominator > 1e-9 then numerator / denominator else nan

        match cell, diagonal with
        | true, true ->
            let determinant = c.PerCell * d.PerDiagonal - c.PerDiagonal * d.PerCell
            let solved = over (if abs determinant > 1e-6 * c.PerCell * d.PerDiagonal then determinant else 0.0)

            solved (c.Observed * d.PerDiagonal - d.Observed * c.PerDiagonal),
            solved (d.Observed * c.PerCell - c.Observed * d.PerCell)
        | true, false -> over c.PerCell c.Observed, 0.0
        | false, true -> 0.0, over d.PerDiagonal d.Observed
        | false, false -> 0.0, 0.0

    /// max(0, x), with NaN taken as 0.
    let private positive (x: float) : float = if x > 0.0 then x else 0.0

    let hasDiagonals (shocks: FitShocks) : bool =
        shocks.HasFlag FitShocks.ArrayDiagonal || shocks.HasFlag FitShocks.UmbrellaDiagonal

    /// A line's level c + d, and the share d / level that is common to a band of a diagonal. The level comes from the
    /// sum of squared residuals, with the share held from 0 to `MostShared`. The share that is returned is not so
    /// limited.
    let private withinLine (shocks: FitShocks) (equations: Equations) : float * float =
        let cell, diagonal = covariances true (hasDiagonals shocks) equations
        let share = if diagonal > 0.0 then min MostShared (diagonal / (positive cell + diagonal)) else 0.0
        let squares = equations.Cells
        let level = squares.Observed / ((1.0 - share) * squares.PerCell + share * squares.PerDiagonal)
        level, diagonal / level

    let solve (shocks: FitShocks) (equations: Equations array array) : Unconstrained =
        let levels, diagonals = equations |> Array.map (Array.last >> withinLine shocks) |> Array.unzip

        let umbrella =
            covariances (shocks.HasFlag FitShocks.UmbrellaCell) (shocks.HasFlag FitShocks.UmbrellaDiagonal)

        let mutable pooled = Equations.Zero

        // The covariance of lines n and m is the umbrella's constant × level(n) × level(m). Multiplying each pair's
        // coefficients by its two levels gives equations in that constant, which are added up over the pairs.
        for n in 0 .. levels.Length - 1 do
            for m in 0 .. n - 1 do
                let pair = equations[n][m]

                let perConstant (e: Equation) = {
                    Equation.Zero.Plus(levels[n] * levels[m], e) with
                        Observed = e.Observed
                }

                pooled <- pooled.Plus(1.0, { Cells = perConstant pair.Cells; Diagonals = perConstant pair.Diagonals })

        let typical = Array.average levels
        let cell, diagonal = umbrella (Equations.Zero.Plus(1.0 / (typical * typical), pooled))

        {
            Lines =
                (levels, diagonals)
                ||> Array.map2 (fun level shared -> {
                    Level = level
                    UmbrellaCell = cell * level
                    UmbrellaDiagonal = diagonal * level
                    ArrayDiagonal =
                        if shocks.HasFlag FitShocks.ArrayDiagonal then shared - positive diagonal * level else 0.0
                })
            Correlations =
                Array.init levels.Length (fun n ->
                    Array.init n (fun m -> (umbrella (equations[n][m]) ||> (+)) / sqrt (levels[n] * levels[m])))
        }

    /// Replaces the estimated levels by known ones. An umbrella's shares must stay in proportion to the levels, so they
    /// are rescaled too. Their geometric mean is kept, and with it the typical correlation between lines.
    let atLevels (levels: float array) (free: Unconstrained) : Unconstrained =
        let rises = Array.map2 (fun level (line: LineShares) -> level / line.Level) levels free.Lines
        let typical = exp (Array.averageBy log rises)

        let move (n: int) (line: LineShares) = {
            line with
                Level = levels[n]
                UmbrellaCell = line.UmbrellaCell * rises[n] / typical
                UmbrellaDiagonal = line.UmbrellaDiagonal * rises[n] / typical
        }

        { free with Lines = Array.mapi move free.Lines }

    /// Limits the shares to what a model can hold: none is negative or NaN, and a line's total is at most `MostShared`.
    /// If a total is too large, the umbrella's shares are scaled down by one factor for all lines, which keeps them in
    /// proportion. Each line's own diagonal share is then cut to the room that is left.
    let feasible (lines: LineShares array) : LineShares array =
        let scaleUmbrella (total: LineShares -> float) (lines: LineShares array) =
            let factor = min 1.0 (MostShared / Array.max (Array.map total lines))

            lines
            |> Array.map (fun line -> {
                line with
                    UmbrellaCell = factor * line.UmbrellaCell
                    UmbrellaDiagonal = factor * line.UmbrellaDiagonal
            })

        lines
        |> Array.map (fun line -> {
            line with
                UmbrellaCell = positive line.UmbrellaCell
                UmbrellaDiagonal = positive line.UmbrellaDiagonal
                ArrayDiagonal = min MostShared (positive line.ArrayDiagonal)
        })
        |> scaleUmbrella _.Umbrella
        |> scaleUmbrella (fun line -> line.Umbrella + line.ArrayDiagonal)
        |> Array.map (fun line ->
            let room = MostShared - line.Umbrella

            {
                line with
                    ArrayDiagonal = if room > 1e-9 then min room line.ArrayDiagonal else 0.0
            })

    /// The estimate from all calendar periods, and those that leave out each in turn.
    /// No shock links two calendar periods, so they are the jackknife's independent units.
    let estimate (shocks: FitShocks) (byCalendar: Equations array array array) : Unconstrained * Unconstrained array =
        let plus weight = Array.map2 (Array.map2 (fun (x: Equations) y -> x.Plus(weight, y)))
        let all = Array.reduce (plus 1.0) byCalendar
        solve shocks all, byCalendar |> Array.map (plus -1.0 all >> solve shocks)

    /// The jackknife standard error of a figure, √((n - 1) / n × Σ (x - mean)²), over its n leave-one-out values x. It
    /// is NaN if the figure cannot be estimated without one of the periods.
    let standardError (leftOut: Unconstrained array) (figure: Unconstrained -> float) : float =
        let values = Array.map figure leftOut
        let mean = Array.average values
        sqrt (float (values.Length - 1) * (values |> Array.averageBy (fun x -> (x - mean) ** 2.0)))
