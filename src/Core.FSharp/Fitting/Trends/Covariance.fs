// The covariance functions of Gaussian processes in time, from which LinearPredictor.fs builds each term's prior.
namespace AutoBalance.Core.Trends

open AutoBalance.Core

/// The prior covariance of one term's effects: Fixed + Σ scale² × matrix, where each scale is a hyperparameter.
[<NoEquality; NoComparison>]
type internal Covariance = {
    Fixed: Dense
    /// Each scale's name, with the matrix that its square multiplies.
    Scaled: (string * Dense) array
}

/// Each function gives the covariance of a process at two periods, `row` and `column`, which count from 0. A period is
/// `years` long, and the process is scaled so that its SD over a year is 1.
module internal Covariance =

    /// The covariance of `size` effects, from the covariance functions of its fixed part and of each scale's part.
    let create
        (size: int)
        (unscaled: int -> int -> float)
        (scaled: (PriorSetting * (int -> int -> float)) list)
        : Covariance =
        let jitter row column = if row = column then TrendModel.jitter else 0.0

        {
            Fixed = Dense.init size size (fun row column -> unscaled row column + jitter row column)
            Scaled = [| for scale, part in scaled -> scale.Key, Dense.init size size part |]
        }

    let times (factor: float) (covariance: Covariance) : Covariance =
        let scaled (matrix: Dense) =
            Dense.init matrix.Rows matrix.Columns (fun row column -> factor * matrix[row, column])

        {
            Fixed = scaled covariance.Fixed
            Scaled = covariance.Scaled |> Array.map (fun (name, matrix) -> name, scaled matrix)
        }

    let zero (_: int) (_: int) : float = 0.0

    /// Independent noise, whose average over a year has variance 1.
    let whiteNoise (years: float) (row: int) (column: int) : float = if row = column then 1.0 / years else 0.0

    /// A random walk that is 0 in the first period.
    let randomWalk (years: float) (row: int) (column: int) : float = years * float (min row column)

    /// A straight line with a random slope, which is 0 at the period `pivot`.
    let linearTrend (years: float) (pivot: float) (row: int) (column: int) : float =
        years * (float row - pivot) * (years * (float column - pivot))

    /// A process that starts at 0 and adds up steps which have the covariance function `steps`.
    let cumulative (size: int) (steps: int -> int -> float) : int -> int -> float =
        let sums = Dense(size, size)

        for row in 1 .. size - 1 do
            for column in 1 .. size - 1 do
                sums[row, column] <-
                    sums[row - 1, column] + sums[row, column - 1] - sums[row - 1, column - 1]
                    + steps (row - 1) (column - 1)

        fun row column -> sums[row, column]

    /// A process whose yearly rate of change is a stationary AR(1) with this autocorrelation over a year.
    let integratedAr1 (size: int) (years: float) (autocorrelation: float) : int -> int -> float =
        let byLag = Array.init size (fun lag -> years * years * autocorrelation ** (years * float lag))
        cumulative size (fun row column -> byLag[abs (row - column)])

    /// The steps of a pattern whose slope gets three independent impulses, at the starts of the first three years, with
    /// the SDs `sds`. Each impulse decays geometrically.
    let impulseSteps (years: float) (sds: float array) (row: int) (column: int) : float =
        let response step year =
            let since = years * float step - float year
            if since > -1e-9 then sds[year] * TrendModel.impulsePersistence ** since else 0.0

        let product year = response row year * response column year

        // With periods shorter than a year, early payments grow from zero roughly as a power of the age. The log of a
        // power has steps that fall like 1 / age, so each step gets independent noise with such an SD.
        let earlySd = sds[0] * max 0.0 (1.0 - years) / float (row + 1)

        years * years * (product 0 + product 1 + product 2)
        + (if row = column then earlySd * earlySd else 0.0)

    /// Writes the covariance at these hyperparameters into `target`. A smaller target gets the leading block.
    let write (covariance: Covariance) (values: HyperparameterValues) (target: Dense) : unit =
        for row in 0 .. target.Rows - 1 do
            covariance.Fixed.Row(row).Slice(0, target.Columns).CopyTo(target.Row row)

        for name, scaled in covariance.Scaled do
            let square = pown values[name] 2

            for row in 0 .. target.Rows - 1 do
                Dense.addMultiple (target.Row row) square (scaled.Row row)
