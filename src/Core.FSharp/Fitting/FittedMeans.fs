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
    /// The places that the fit saw one by one.
    Known: int array
    /// The places that it saw only as part of a first cumulative amount.
    Covered: int array
    /// `Hat subset places result` gives, for each of the places, how far the sum over the subset of the means over
    /// their scales moves when that place's amount rises by its scale.
    Hat: int array -> int array -> float array -> unit
    /// The means, as the model file is to state them.
    Mean: Surface
    /// The CVs that the line has if it gets no shocks.
    Cv: Surface
    /// For the record: the φ of a variance φ μ^p.
    Dispersion: float
    /// Whether its residuals can tell of shocks.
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
    /// The estimator of a model that has these means, whatever its shocks, given the cells that are missing.
    Estimator: Cell array -> Model -> Result<IEstimator, Message list>
    Warnings: Message list
} with

    /// The past cells that the fit did not see one by one.
    member this.Missing(grid: Grid) : Cell array = [|
        for line in this.Lines do
            for place in Array.except line.Known [| 0 .. grid.Size - 1 |] do
                if grid.CalendarAt place <= grid.Valuation && not (System.Double.IsNaN line.Means[place]) then
                    grid.CellAt(line.Name, place)
    |]
