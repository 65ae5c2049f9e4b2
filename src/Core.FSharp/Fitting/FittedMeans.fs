namespace AutoBalance.Core

module internal Digits =

    /// To so many significant digits, for a model file that people can read.
    let round (digits: int) (value: float) : float =
        let culture = System.Globalization.CultureInfo.InvariantCulture
        System.Double.Parse(value.ToString("G" + string digits, culture), culture)

/// One line's fitted means: all that the shock stage needs of it. Arrays hold one value for each place of the grid.
[<NoEquality; NoComparison>]
type internal LineMeans = {
    Name: string
    /// NaN where the model is to have no cell.
    Means: float array
    /// Each cell's SD, up to a factor that is the same for the whole line.
    Scales: float array
    /// Whether that factor is known to be 1. If not, the shock stage estimates it.
    ScalesAreSds: bool
    /// The amounts at the known places.
    Amounts: float array
    /// The places whose own increments the fit used.
    Known: int array
    /// The places that it saw only as part of a first cumulative amount.
    Covered: int array
    /// Sums of rows of the hat matrix H, where H(k, l) = ∂(mean(k) / scale(k)) / ∂(amount(l) / scale(l)).
    /// `Hat subset places result` writes Σ H(k, l), over the places k in `subset`, into `result` for each l in
    /// `places`.
    Hat: int array -> int array -> float array -> unit
    /// The means, as the model file is to state them.
    Mean: Surface
    /// The CVs that the line has if it gets no shocks.
    Cv: Surface
    /// For the record: the φ of a variance φ μ^p.
    Dispersion: float
    /// Whether its residuals are informative enough to estimate shocks from. If not, the line gets none.
    TakesShocks: bool
} with

    member this.IsRandom(place: int) : bool = this.Means[place] > 0.0

    /// A known place's Pearson residual.
    member this.Residual(place: int) : float = (this.Amounts[place] - this.Means[place]) / this.Scales[place]

/// What the first stage of a fit gives to the second.
[<NoEquality; NoComparison>]
type internal FittedMeans = {
    Power: float
    PowerInterval: PowerInterval option
    Lines: LineMeans array
    Method: IMethod
    /// Each line's forecast by the chain ladder, if the fit is to be compared with it.
    ChainLadder: Prediction option array
    /// Makes the estimator for a model that has these means and any shocks. Its first argument is `Missing`, below.
    Estimator: Cell array -> Model -> Result<IEstimator, Message list>
    Warnings: Message list
} with

    /// The model's past cells whose own increments the fit did not use: they are unknown, excluded, or known only as
    /// part of a sum.
    member this.Missing(grid: Grid) : Cell array = [|
        for line in this.Lines do
            for place in Array.except line.Known [| 0 .. grid.Size - 1 |] do
                if grid.CalendarAt place <= grid.Valuation && not (System.Double.IsNaN line.Means[place]) then
                    grid.CellAt(line.Name, place)
    |]
