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
    /// A bound on the error of any part's mean over the worst outcomes.
    AllocationError: float
}

module internal Measures =

    /// A distance either side of `var` within which the quantile certainly lies. It is not inferred from a density,
    /// but widened from `first` until the level is between the two sides' probabilities, whatever their errors.
    let private confirm (terms: Terms) (method: Inverter) (level: float) (var: float) (first: float) : float =
        let low, high = Inversion.bracket terms level

        let rec widen (margin: float) =
            let below, above = method.Tails(var - margin), method.Tails(var + margin)
            let holds = Inversion.surplus level below < -below.Slack && Inversion.surplus level above >= above.Slack
            if holds || not (0.0 < margin && margin < high - low) then margin else widen (3.0 * margin)

        widen first

    /// Each term's share of the worst outcomes. An atom at the VaR fills what those beyond it leave of the tail.
    let private shares (method: Inverter) (tail: float) (var: float) (gap: float) : float array =
        let beyond, upper = method.Shares(var + gap), (method.Tails(var + gap)).Upper
        let atom = if gap > 0.0 && var > 0.0 then (method.Tails(var - gap)).Upper - upper else 0.0

        if atom > 0.0 then
            let taken = System.Math.Clamp((tail - upper) / atom, 0.0, 1.0)
            Array.map2 (fun beyond from -> beyond + taken * (from - beyond)) beyond (method.Shares(var - gap))
        else
            beyond

    let private by (terms: Terms) (level: float) (earlier: Measured option) (method: Inverter) : Measured =
        let tail, sd = 1.0 - level, sqrt terms.Variance
        let start = earlier |> Option.map _.Measures.Var.Value
        let var, gap = method.Atom(Inversion.quantile terms method.Tails level start)
        let at = method.Tails(var + gap)
        let tvar = var + (at.Excess.Value + gap * at.Upper) / tail
        let spread = if terms.Power >= 1.0 then min var sd else sd

        let first =
            if gap > 0.0 then gap else 1e-13 * abs var + (1e-14 + 0.3 * at.Slack / min level tail) * spread

        let margin = if spread = 0.0 then 0.0 else confirm terms method level var first
        let blur = max (method.Tails(var - margin)).Blur (method.Tails(var + margin)).Blur
        let varError = blur + (if margin > gap then margin else 0.0)

        // The fraction of the worst outcomes that may have been swapped for others near the VaR.
        let doubt =
            let reach = varError + blur

            let near =
                if reach > 0.0 then (method.Tails(var - reach)).Upper - (method.Tails(var + reach)).Upper else 0.0

            min 1.0 ((2.0 * at.Slack + abs near) / tail)

        {
            Measures = {
                Level = level
                Var = { Value = var; Error = varError }
                Tvar = {
                    Value = tvar
                    Error = at.Excess.Error / tail + (blur + varError) * doubt + 1e-15 * tvar
                }
            }
            Multiples = lazy (shares method tail var gap |> Array.map (fun share -> share / tail))
            // Swapping two outcomes changes a part by no more than the whole, or than the whole's likely range.
            AllocationError = doubt * min tvar (tvar - terms.Mean + 10.0 * sd)
        }

    /// For a level strictly between 0 and 1. An allocation is harder to settle, so it may take a dearer method.
    let at (terms: Terms) (level: float) (isAllocated: bool) : Measured =
        let error (measured: Measured) =
            let { Var = var; Tvar = tvar } = measured.Measures
            let allocation = if isAllocated then measured.AllocationError else 0.0
            let error = (max var.Error tvar.Error + allocation) / tvar.Value
            if System.Double.IsNaN error then infinity else error

        let scope (measured: Measured) =
            let var = measured.Measures.Var
            1.001 * min (var.Value + 2.0 * var.Error) (snd (Inversion.bracket terms level)), min level (1.0 - level)

        Inverter.best terms (by terms level) error scope
