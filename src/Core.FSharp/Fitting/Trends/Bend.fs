namespace AutoBalance.Core.Trends

/// The coordinates in which chains move: (exp(λ z) - 1)/λ, for each coordinate z of `Parameters.at`. Data bound a scale
/// sharply from above and hardly at all from below, where a chain in z would stick. This draws that tail in.
module internal Bend =

    /// Each λ, chosen for short chains on simulated and public triangles. At 0 a coordinate is z itself. At 1 the two
    /// parts of the noise, which stand in for each other, are measured by their SDs.
    let private powers: float array =
        Array.init Parameters.names.Length (fun k ->
            match enum<Parameter> k with
            | Parameter.DispersionSlope
            | Parameter.FirstYear -> 0.0
            | Parameter.Dispersion
            | Parameter.RelativeNoise -> 1.0
            | _ -> 0.1)

    let apply (point: float array) : float array =
        Array.map2 (fun power z -> if power = 0.0 then z else (exp (power * z) - 1.0) / power) powers point

    /// NaN where a chain has stepped past a scale of 0.
    let undo (bent: float array) : float array =
        Array.map2 (fun power w -> if power = 0.0 then w else log (1.0 + power * w) / power) powers bent

    /// The log of the determinant of `apply`'s derivative.
    let logStretch (point: float array) : float = Array.fold2 (fun sum power z -> sum + power * z) 0.0 powers point

    /// A proposal in the chains' coordinates, to first order.
    let proposal (straight: Proposal) : Proposal =
        let slopes = Array.map2 (fun power z -> exp (power * z)) powers straight.Centre
        Proposal.ofAxes (apply straight.Centre) (straight.Axes |> Array.map (Array.map2 (*) slopes))
