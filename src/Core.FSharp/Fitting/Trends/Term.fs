namespace AutoBalance.Core.Trends

open System.Collections.Generic
open AutoBalance.Core

/// Values of the hyperparameters, or the settings of their priors, by the names that files give them.
type internal Named = IReadOnlyDictionary<string, float>

/// One hyperparameter's prior.
[<NoEquality; NoComparison>]
type internal Hyperparameter = {
    Name: string
    /// Its value where a standard normal is this.
    At: float -> float
    /// Those of one group depend on each other in the posterior, and little on the others.
    Group: string
    /// For each mode that the group may have, the standard normal from which it is sought.
    Starts: float array
}

/// The Gaussian prior of a term's effects, which has mean 0.
[<NoEquality; NoComparison>]
type internal Covariance = {
    /// The part that no hyperparameter scales.
    Fixed: Dense
    /// The parts that are multiplied by the square of a hyperparameter.
    Scaled: (string * Dense) array
}

[<RequireQualifiedAccess>]
type internal TermName =
    | Volume
    | Pattern
    | Speed
    | ReservePattern
    | Adequacy
    | CalendarWalk
    | Inflation

/// One term of the log means, with an effect for each of its periods.
[<NoEquality; NoComparison>]
type internal Term = {
    Name: TermName
    /// The period of its first effect.
    First: int
    /// The period whose effect a place's log mean holds, and the multiple of it; `None` if it holds none.
    Effect: Measure -> int -> (int * float) option
    /// The prior over so many periods.
    Prior: int -> Covariance
}

/// Observations of one kind. Each is of the sum of some cells' means.
[<NoEquality; NoComparison>]
type internal Block<'Process> = {
    /// For each observation, those cells.
    Sums: TrendCell array array
    /// How far a cell follows its earlier case reserve.
    Weight: 'Process -> TrendCell -> float
    /// An observation as a Gaussian one of the sum's logarithm, given its cells' means.
    Observe: 'Process -> int -> System.ArraySegment<float> -> WorkingResidual
}

/// An observation, linearised about the log of its mean.
and [<Struct>] internal WorkingResidual = {
    /// How far it lies above that logarithm.
    Residual: float
    /// The inverse of that residual's variance.
    Precision: float
    /// What it adds to the deviance, beside its weighted square.
    Normaliser: float
}

/// The covariances from which priors are built, over so many periods that are so many years long.
module internal Covariance =

    /// A walk starts at 0, and a scale may be 0. This much variance keeps a covariance invertible and changes nothing.
    [<Literal>]
    let private Jitter = 1e-8

    /// From parts that are given entry by entry.
    let create
        (size: int)
        (unscaled: int -> int -> float)
        (scaled: (string * (int -> int -> float)) list)
        : Covariance = {
        Fixed = Dense.init size size (fun x y -> unscaled x y + (if x = y then Jitter else 0.0))
        Scaled = [| for name, part in scaled -> name, Dense.init size size part |]
    }

    let none (_: int) (_: int) : float = 0.0

    let noise (years: float) (x: int) (y: int) : float = if x = y then 1.0 / years else 0.0

    let walk (years: float) (x: int) (y: int) : float = years * float (min x y)

    /// A slope that passes through 0 at this period.
    let slope (years: float) (pivot: float) (x: int) (y: int) : float =
        years * (float x - pivot) * (years * (float y - pivot))

    /// The running sum of steps that have this covariance.
    let summed (size: int) (steps: int -> int -> float) : int -> int -> float =
        let sums = Dense(size, size)

        for x in 1 .. size - 1 do
            for y in 1 .. size - 1 do
                sums[x, y] <- sums[x - 1, y] + sums[x, y - 1] - sums[x - 1, y - 1] + steps (x - 1) (y - 1)

        fun x y -> sums[x, y]

    /// The running sum of a yearly rate that is a stationary AR(1), and keeps so much of itself after a year.
    let reverting (size: int) (years: float) (memory: float) : int -> int -> float =
        let byLag = Array.init size (fun lag -> years * years * memory ** (years * float lag))
        summed size (fun x y -> byLag[abs (x - y)])

    /// The steps that kicks in the first three years give a pattern. Each keeps so much a year.
    let kicked (years: float) (memory: float) (kicks: float array) (x: int) (y: int) : float =
        let kick step start =
            let since = years * float step - float start
            if since > -1e-9 then kicks[start] * memory ** since else 0.0

        // Periods shorter than a year show amounts rising from nothing like a power of the age, which years hide.
        let onset = kicks[0] * max 0.0 (1.0 - years) / float (x + 1)

        years * years * (kick x 0 * kick y 0 + kick x 1 * kick y 1 + kick x 2 * kick y 2)
        + (if x = y then onset * onset else 0.0)

    /// Writes as much of a covariance as the target holds, from its first period on.
    let write (covariance: Covariance) (values: Named) (target: Dense) : unit =
        for row in 0 .. target.Rows - 1 do
            covariance.Fixed.Row(row).Slice(0, target.Columns).CopyTo(target.Row row)

        for name, scaled in covariance.Scaled do
            let square = pown values[name] 2

            for row in 0 .. target.Rows - 1 do
                Dense.addMultiple (target.Row row) square (scaled.Row row)
