namespace AutoBalance.Core.Trends

open AutoBalance.Core

/// The hyperparameters, by their positions in a draw: seven scales of the means, then four terms of the variance.
type internal Parameter =
    | VolumeWalk = 0
    | VolumeNoise = 1
    | Pattern = 2
    | SpeedDrift = 3
    | SpeedWalk = 4
    | CalendarWalk = 5
    | Inflation = 6
    | Dispersion = 7
    | DispersionSlope = 8
    | FirstYear = 9
    | RelativeNoise = 10

module internal Parameters =

    /// The hyperparameters as files name them.
    let names: string array = [|
        "volume_walk"
        "volume_noise"
        "pattern"
        "speed_drift"
        "speed_walk"
        "calendar_walk"
        "inflation"
        "dispersion"
        "dispersion_slope"
        "first_year"
        "relative_noise"
    |]

    /// Chosen on the CAS paid triangles of 1988 to 1997.
    let defaultPriors: Priors = { Medians = [| 0.12; 0.05; 0.2; 0.03; 0.03; 0.04; 0.11 |]; Spread = 0.6 }

    /// The hyperparameters at a point whose coordinates are independent standard normals under the prior.
    let at (priors: Priors) (point: float array) : float array =
        point
        |> Array.mapi (fun k z ->
            match enum<Parameter> k with
            | Parameter.Dispersion -> exp (-3.5 + 2.0 * z)
            | Parameter.DispersionSlope -> 1.0 + 0.5 * z
            | Parameter.FirstYear -> 0.5 * z
            | Parameter.RelativeNoise -> 0.04 * exp z
            | _ -> priors.Medians[k] * exp (priors.Spread * z))
