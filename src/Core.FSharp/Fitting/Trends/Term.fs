namespace AutoBalance.Core.Trends

open AutoBalance.Core

/// The prior of one term of ln μ: a Gaussian effect of mean 0 for each of its periods.
[<NoEquality; NoComparison>]
type internal Term = {
    /// The covariance that no hyperparameter scales.
    Fixed: Dense
    /// The covariances that are multiplied by the square of a hyperparameter.
    Scaled: (Parameter * Dense) array
} with

    member this.Size: int = this.Fixed.Rows

/// The four terms of ln μ(i, j) = a(i) + b(j) + s(i) h(j) + c(t). Time is in years, whatever the length of a period.
module internal Term =

    /// A walk starts at 0, and a scale may be 0. This much variance keeps a covariance invertible and changes nothing.
    [<Literal>]
    let private Jitter = 1e-8

    /// The prior mean of ln μ at the first development, in units of the mean absolute increment, and its SD.
    [<Literal>]
    let private Level = 0.8

    [<Literal>]
    let private LevelSd = 3.0

    /// The SD of the yearly growth of volume.
    [<Literal>]
    let private GrowthSd = 0.05

    /// The prior mean of the pattern's yearly decay, and its SD.
    [<Literal>]
    let private Decay = -0.4

    [<Literal>]
    let private DecaySd = 0.2

    /// The SDs of the kicks to the decay that start in the first three years, when payments may still be rising.
    let private kicks = [| 1.2; 0.5; 0.2 |]

    /// The share of a kick, of a swing in the decay, and of a swing in inflation, that is left after a year.
    [<Literal>]
    let private KickMemory = 0.36

    [<Literal>]
    let private DecayMemory = 0.6

    [<Literal>]
    let private InflationMemory = 0.9

    let private square (size: int) (covariance: int -> int -> float) : Dense = Dense.init size size covariance

    let private term (covariance: Dense) (scaled: (Parameter * Dense) list) : Term = {
        Fixed = square covariance.Rows (fun x y -> covariance[x, y] + (if x = y then Jitter else 0.0))
        Scaled = List.toArray scaled
    }

    let private walk (size: int) (years: float) : Dense = square size (fun x y -> years * float (min x y))

    /// A slope about the middle period.
    let private slope (size: int) (years: float) : Dense =
        let time x = years * (float x - float (size - 1) / 2.0)
        square size (fun x y -> time x * time y)

    /// The running sum of steps that have this covariance.
    let private summed (size: int) (steps: int -> int -> float) : Dense =
        let sums = Dense(size, size)

        for x in 1 .. size - 1 do
            for y in 1 .. size - 1 do
                sums[x, y] <- sums[x - 1, y] + sums[x, y - 1] - sums[x - 1, y - 1] + steps (x - 1) (y - 1)

        sums

    /// The running sum of a yearly rate that is a stationary AR(1).
    let private reverting (size: int) (years: float) (memory: float) : Dense =
        let byLag = Array.init size (fun lag -> years * years * memory ** (years * float lag))
        summed size (fun x y -> byLag[abs (x - y)])

    /// The prior mean of ln μ at an age in years.
    let centre (age: float) : float = Level + Decay * age

    let volume (size: int) (years: float) : Term =
        let growth = slope size years

        term (square size (fun x y -> LevelSd * LevelSd + GrowthSd * GrowthSd * growth[x, y])) [
            Parameter.VolumeWalk, walk size years
            Parameter.VolumeNoise, square size (fun x y -> if x = y then 1.0 / years else 0.0)
        ]

    let pattern (size: int) (years: float) : Term =
        let kicked =
            Array.init size (fun step ->
                kicks
                |> Array.mapi (fun start sd ->
                    let since = years * float step - float start
                    if since > -1e-9 then sd * KickMemory ** since else 0.0))

        // Periods shorter than a year show payments rising from nothing like a power of the age, which years hide.
        let onset step = kicks[0] * max 0.0 (1.0 - years) / float (step + 1)

        let steps x y =
            years
            * years
            * (DecaySd * DecaySd + Array.fold2 (fun sum a b -> sum + a * b) 0.0 kicked[x] kicked[y])
            + (if x = y then onset x * onset x else 0.0)

        term (summed size steps) [ Parameter.Pattern, reverting size years DecayMemory ]

    let speed (size: int) (years: float) : Term =
        term (Dense(size, size)) [ Parameter.SpeedDrift, slope size years; Parameter.SpeedWalk, walk size years ]

    let calendar (size: int) (years: float) : Term =
        term (Dense(size, size)) [
            Parameter.CalendarWalk, walk size years
            Parameter.Inflation, reverting size years InflationMemory
        ]

    /// Writes as much of a term's covariance as the target holds, from its first period on.
    let covariance (term: Term) (parameters: float array) (target: Dense) : unit =
        for row in 0 .. target.Rows - 1 do
            let values = target.Row row
            term.Fixed.Row(row).Slice(0, values.Length).CopyTo values

            for parameter, scaled in term.Scaled do
                let scale = parameters[int parameter]
                Dense.addMultiple values (scale * scale) (scaled.Row row)
