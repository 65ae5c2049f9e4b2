namespace AutoBalance.Core

/// What is held above the best estimate, and what holding several parts together saves.
module internal Capital =

    /// The VaR less the opening reserve.
    let over (opening: float) (var: Estimate) : Estimate = { var with Value = var.Value - opening }

    /// The sum of the parts' own TVaRs less their total's. It is for the exact method, whose error bounds add up.
    let diversification (parts: Estimate seq) (total: Estimate) : Estimate = {
        Value = max 0.0 (Seq.sumBy _.Value parts - total.Value)
        Error = Seq.sumBy _.Error parts + total.Error
    }

    /// A part's share of the total's capital, where `tvar` is its Euler allocation of the total's TVaR:
    /// (mean - opening) + (VaR - total mean) × (tvar - mean) / (TVaR - total mean).
    /// The parts' shares add up to the total's VaR less its opening reserve.
    let allocate (total: RiskMeasures) (totalMean: float) (tvar: Estimate) (mean: float) (opening: float) : Estimate =
        let tail = total.Tvar.Value - totalMean

        if tail > 0.0 then
            let share, ratio = (tvar.Value - mean) / tail, (total.Var.Value - totalMean) / tail

            {
                Value = mean - opening + share * (total.Var.Value - totalMean)
                // The two errors are correlated, and their sum is the most that they can come to.
                Error = abs ratio * tvar.Error + abs share * total.Var.Error
            }
        else
            Estimate.Exact(mean - opening)
