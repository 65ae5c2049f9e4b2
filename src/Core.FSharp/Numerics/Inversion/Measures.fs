namespace AutoBalance.Core

/// The value at risk and the tail value at risk at one level.
type RiskMeasures = {
    /// The level, such as 0.995.
    Level: float
    /// The smallest q with P(R ≤ q) ≥ level.
    Var: Estimate
    /// VaR + E[(R - VaR)+] / (1 - level): the mean of the worst 1 - level of outcomes, atoms or not.
    Tvar: Estimate
}

/// The measures of a sum of terms, with what it takes to allocate them.
[<NoEquality; NoComparison>]
type internal Measured = {
    Measures: RiskMeasures
    /// For each term, its mean over the worst outcomes as a multiple of its mean.
    Multiples: Lazy<float array>
    /// The estimated error of any part's mean over the worst outcomes.
    AllocationError: float
}

module internal Measures =

    /// A distance either side of `var` within which the quantile lies. It is not inferred from a density,
    /// but widened from `first` until the level is between the two sides' probabilities, whatever their errors.
    let private confirm (terms: Terms) (inverter: Inverter) (level: float) (var: float) (first: float) : float =
        let low, high = Quantile.bracket terms level

        let rec widen (margin: float) =
            let below, above = inverter.Tails(var - margin), inverter.Tails(var + margin)

            let holds =
                Quantile.surplus level below < -below.TailError && Quantile.surplus level above >= above.TailError

            if holds || not (0.0 < margin && margin < high - low) then margin else widen (3.0 * margin)

        widen first

    /// Each term's share of the worst outcomes. An atom at the VaR fills what those beyond it leave of the tail.
    let private shares (inverter: Inverter) (tail: float) (var: float) (gap: float) : float array =
        let beyond, upper = inverter.Shares(var + gap), (inverter.Tails(var + gap)).Upper
        let atom = if gap > 0.0 && var > 0.0 then (inverter.Tails(var - gap)).Upper - upper else 0.0

        if atom > 0.0 then
            let taken = System.Math.Clamp((tail - upper) / atom, 0.0, 1.0)
            Array.map2 (fun beyond from -> beyond + taken * (from - beyond)) beyond (inverter.Shares(var - gap))
        else
            beyond

    /// The measures by one inverter. Its search starts from an earlier one's VaR, if there is one.
    let private measure (terms: Terms) (level: float) (earlier: Measured option) (inverter: Inverter) : Measured =
        let tail, sd = 1.0 - level, sqrt terms.Variance
        let start = earlier |> Option.map _.Measures.Var.Value
        let var, gap = Inverter.quantile terms inverter level start
        let at = inverter.Tails(var + gap)
        let tvar = var + (at.StopLoss.Value + gap * at.Upper) / tail
        let spread = if terms.Power >= 1.0 then min var sd else sd

        // A first guess at the VaR's error: its rounding, and the tail's relative error as a part of the spread.
        let first =
            if gap > 0.0 then gap else 1e-13 * abs var + (1e-14 + 0.3 * at.TailError / min level tail) * spread

        let margin = if spread = 0.0 then 0.0 else confirm terms inverter level var first
        let blur = max (inverter.Tails(var - margin)).Blur (inverter.Tails(var + margin)).Blur
        let varError = blur + (if margin > gap then margin else 0.0)

        // The fraction of the worst outcomes that may have been swapped for others near the VaR.
        let swapped =
            let reach = varError + blur

            let near =
                if reach > 0.0 then
                    (inverter.Tails(var - reach)).Upper - (inverter.Tails(var + reach)).Upper
                else
                    0.0

            min 1.0 ((2.0 * at.TailError + abs near) / tail)

        {
            Measures = {
                Level = level
                Var = { Value = var; Error = varError }
                Tvar = {
                    Value = tvar
                    Error = at.StopLoss.Error / tail + (blur + varError) * swapped + 1e-15 * tvar
                }
            }
            Multiples = lazy (shares inverter tail var gap |> Array.map (fun share -> share / tail))
            // Swapping two outcomes changes a part by no more than the whole, or than the whole's likely range:
            // from ten SDs below its mean up to its TVaR.
            AllocationError = swapped * min tvar (tvar - terms.Mean + 10.0 * sd)
        }

    /// For a level strictly between 0 and 1. An allocation is harder to settle, so it may take a dearer inverter.
    let at (terms: Terms) (level: float) (isAllocated: bool) : Measured =
        let error (measured: Measured) =
            let { Var = var; Tvar = tvar } = measured.Measures
            let allocation = if isAllocated then measured.AllocationError else 0.0
            let error = (max var.Error tvar.Error + allocation) / tvar.Value
            if System.Double.IsNaN error then infinity else error

        // Atoms need listing only up to just beyond the VaR.
        let scope (measured: Measured) =
            let var = measured.Measures.Var
            1.001 * min (var.Value + 2.0 * var.Error) (snd (Quantile.bracket terms level)), min level (1.0 - level)

        Inverter.best terms (measure terms level) error scope
