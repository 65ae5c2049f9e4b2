namespace AutoBalance.Core

/// What is held above the best estimate, and what holding several parts together saves.
module internal Capital =

    /// The VaR less the opening reserve.
    let over (opening: float) (var: Estimate) : Estimate = { var with Value = var.Value - opening }

    /// The exact parts' own TVaRs less their total's.
    let diversification (parts: Estimate seq) (total: Estimate) : Estimate = {
        Value = max 0.0 (Seq.sumBy _.Value parts - total.Value)
        Error = Seq.sumBy _.Error parts + total.Error
    }

    /// A part's share of the total's capital. The VaR's excess over the mean is split as the TVaR's is, and the part
    /// also bears the move from its own opening reserve to its own mean, so the shares add up.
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
