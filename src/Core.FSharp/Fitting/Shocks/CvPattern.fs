namespace AutoBalance.Core

open System

/// A model is balanced if each shock takes the same share of every cell of a line. That needs a line's CV to be
/// constant over each *class* of cells that share a shock, which here is a band of a diagonal, or else a single cell.
/// It also needs the CVs of lines under one umbrella shock to be in proportion. So the fitted CVs are approximated by
///
///     CV² = level(line) × pattern(class)
///
/// `classes` gives the class of each place.
module internal CvPattern =

    /// For each class, ln(Σ scale² / Σ mean²) over its random cells; NaN if it has none. Up to a constant for the line,
    /// it is the log of the one CV² that leaves the sum of those cells' variances as it is.
    let private pooled (classes: int array) (line: LineMeans) : float array =
        let count = Array.max classes + 1
        let variances, squares = Array.zeroCreate<float> count, Array.zeroCreate<float> count
        let random = [| 0 .. classes.Length - 1 |] |> Array.filter line.IsRandom

        // Amounts in these units keep their squares within range.
        let largest (values: float array) = random |> Array.map (Array.get values) |> Array.max
        let meanUnit, scaleUnit = largest line.Means, largest line.Scales

        for place in random do
            variances[classes[place]] <- variances[classes[place]] + pown (line.Scales[place] / scaleUnit) 2
            squares[classes[place]] <- squares[classes[place]] + pown (line.Means[place] / meanUnit) 2

        Array.map2 (fun variance square -> log (variance / square)) variances squares

    let private average (values: float array) : float =
        let present = values |> Array.filter (Double.IsNaN >> not)
        Array.sum present / float present.Length

    /// The pattern at each place; NaN where no line has a random cell in the class. It fits ln level + ln pattern to
    /// the lines' `pooled` values by least squares. If every line has every class, the pattern is in proportion to
    /// their geometric mean. They may not, so the levels and the pattern are found in turn, by backfitting.
    let create (classes: int array) (lines: LineMeans array) : float array =
        let byLine = lines |> Array.map (pooled classes)
        let byClass = Array.transpose byLine
        let less (effects: float array) = Array.map (fun values -> average (Array.map2 (-) values effects))

        let rec backfit remaining (levels: float array) =
            let pattern = less levels byClass
            let next = less pattern byLine

            if remaining = 0 || Array.forall2 (fun x y -> abs (x - y) < 1e-12) levels next then
                pattern
            else
                backfit (remaining - 1) next

        let pattern = backfit 100 (Array.map average byLine)
        classes |> Array.map (fun c -> exp pattern[c])

    /// The level at which the pattern gives a line's reserve the same process variance as the line's own CVs do, once
    /// those are pooled within each class. If a class's cells have the means μ and the correlation `shared`, their sum
    /// has the variance
    ///
    ///     CV² × ((1 - shared) Σ μ² + shared (Σ μ)²)
    ///
    /// A line with no random future cell is matched on its past cells instead.
    let keepingLevel
        (grid: Grid)
        (classes: int array)
        (pattern: float array)
        (shared: float)
        (line: LineMeans)
        : float =
        let random = [| 0 .. grid.Size - 1 |] |> Array.filter line.IsRandom
        let future = random |> Array.filter (fun place -> grid.CalendarAt place > grid.Valuation)
        let unit = random |> Array.map (Array.get line.Means) |> Array.max

        let own, common =
            (if future.Length > 0 then future else random)
            |> Array.groupBy (Array.get classes)
            |> Array.map (fun (_, places) ->
                let sum power (values: float array) =
                    places |> Array.sumBy (fun place -> pown (values[place] / unit) power)

                let size = (1.0 - shared) * sum 2 line.Means + shared * pown (sum 1 line.Means) 2
                size * sum 2 line.Scales / sum 2 line.Means, size * pattern[places[0]])
            |> Array.unzip

        Array.sum own / Array.sum common
