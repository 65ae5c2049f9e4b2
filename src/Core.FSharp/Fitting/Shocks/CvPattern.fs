namespace AutoBalance.Core

open System

/// Balance needs a line's CV to be constant over each equivalence class, and the CVs of lines under one umbrella
/// to be in proportion. This finds the pattern of that kind that stays closest to the lines' own variances.
module internal CvPattern =

    /// For each class, the log of the squared CV that keeps the sum of its cells' variances; NaN if it has no cell.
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

    /// For each place, a squared CV up to each line's level; NaN where no line has a random cell in the class.
    /// It is the geometric mean over the lines. Where they differ in shape, backfitting takes their levels out.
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

    /// The multiple of a pattern that gives a line's reserve the process variance which it has with its own SDs pooled.
    /// `shared` is the share of a cell that its class has in common. A line with no reserve keeps its past's variance.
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
