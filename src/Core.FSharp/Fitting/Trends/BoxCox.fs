namespace AutoBalance.Core.Trends

/// The coordinates in which chains move: Box and Cox's (exp(λ z) - 1)/λ, for each coordinate z of `TrendLine.At`. Data
/// bound a scale sharply from above and hardly at all from below, where a chain in z would stick. This draws that tail in.
module internal BoxCox =

    let private map (line: TrendLine) (transform: float -> float -> float) (point: float array) : float array =
        (line.Hyperparameters, point)
        ||> Array.map2 (fun prior x -> if prior.Power = 0.0 then x else transform prior.Power x)

    let apply (line: TrendLine) (point: float array) : float array =
        map line (fun power z -> (exp (power * z) - 1.0) / power) point

    /// NaN where a chain has stepped past a scale of 0.
    let invert (line: TrendLine) (transformed: float array) : float array =
        map line (fun power x -> log (1.0 + power * x) / power) transformed

    /// The log of the determinant of `apply`'s derivative.
    let logJacobian (line: TrendLine) (point: float array) : float =
        Array.fold2 (fun sum (prior: Hyperparameter) z -> sum + prior.Power * z) 0.0 line.Hyperparameters point

    /// A proposal in the chains' coordinates, to first order.
    let proposal (line: TrendLine) (untransformed: Proposal) : Proposal =
        let slopes =
            Array.map2
                (fun (prior: Hyperparameter) z -> exp (prior.Power * z))
                line.Hyperparameters
                untransformed.Centre

        Proposal.ofAxes (apply line untransformed.Centre) (untransformed.Axes |> Array.map (Array.map2 (*) slopes))
