/// Ways to break the core.
module Breaks

/// The tests that must catch a break.
type Suite =
    /// The properties of the paper's results, without its worked examples.
    | Properties
    | Core
    | Shell

type Break = {
    /// A file's path from src/Core.FSharp.
    File: string
    Name: string
    Suite: Suite
    /// A part of the names of the tests that should catch it.
    Suspect: string
    /// An expression that occurs exactly once in the file.
    Right: string
    /// What takes its place.
    Wrong: string
}

let private caughtIn suite name suspect right wrong file = {
    File = file
    Name = name
    Suite = suite
    Suspect = suspect
    Right = right
    Wrong = wrong
}

let private change = caughtIn Properties
let private core = caughtIn Core
let shell = caughtIn Shell
let inFile file changes = [ for change in changes -> change file ]

let private ofPaper =
    List.concat [
        inFile "Tweedie/Tweedie.fs" [
            change
                "the CV in place of its square in a variate"
                "Lemma 2_3"
                "positive (nameof cv) cv * cv"
                "positive (nameof cv) cv"
            change "lambda without its power of the scale" "Lemma 2_3" "Power.alpha this.P * log this.B" "log this.B"
            change
                "at p < 0, variates with two thetas add to a Tweedie one"
                "Lemma 2_4"
                "a.Power = 0.0"
                "a.Power <= 0.0"
            change "thetas within 0.01% count as equal" "Lemma 2_4" "1e-9 * min a b" "1e-4 * min a b"
        ]
        inFile "Tweedie/Power.fs" [
            change "the cumulants from the fourth on are wrong" "Remark 2_2" "1.0 + float k * (p - 1.0)" "float k * p"
        ]
        inFile "Numerics/Elementary.fs" [ change "the cgf cancels next to p = 2" "Equation 2_2" "abs x < 1.0" "false" ]
        inFile "Arrays/Grid.fs" [
            change
                "the diagonals are off by one"
                "Section 2_1"
                "(origin - 1) * this.DevelopmentsPerOrigin"
                "(origin - 1) * this.DevelopmentsPerOrigin + 1"
            change
                "the latest diagonal counts as future"
                "Section 2_1"
                "this.Calendar(origin, development) <= this.Valuation"
                "this.Calendar(origin, development) < this.Valuation"
        ]
        inFile "Arrays/Partition.fs" [
            change "diagonals ignore quarterly development" "Table 2-1" "grid.Calendar(i, j)" "i + j"
            change "splits between developments are ignored" "Table 2-1" "developmentBand[j - 1]" "0"
            change "a split falls one period early" "Table 2-1" "cuts.Contains after" "cuts.Contains(after + 1)"
        ]
        inFile "Validation/Draft.fs" [
            change
                "C and K are swapped"
                "by multiples and by shares"
                "ratios[shock]"
                "ratios[(Array.rev hits[array]).[Array.IndexOf(hits[array], shock)]]"
        ]
        inFile "Validation/Derivation.fs" [
            change
                "a multiple applies to the CV and not its square"
                "Remark 5_2"
                "cvs[shared] * sqrt (ratio entry)"
                "cvs[shared] * ratio entry"
            change "contradictory CVs are accepted" "Multiples are refused" "not holds" "false"
        ]
        inFile "Validation/Validation.fs" [
            change "the CV in place of its square in a model" "Lemma 4_1" "1.0 / (cv * cv)" "1.0 / cv"
            change
                "free constants ignore the shock's mean"
                "Equation 2_18"
                "draft.Coefficient(shock, cell) * means[variate]"
                "draft.Coefficient(shock, cell)"
            change "the total basis leaves Z the whole index" "on the total basis" "index[own] * part" "index[own]"
            change "negative fixed amounts are lost" "Equation 2_18" "mean < 0.0" "false"
        ]
        inFile "Model/Moments.fs" [
            change "normal cells need one theta too" "any other constant" "model.Power = 0.0" "false"
            change
                "every cell has the skewness of a Tweedie one"
                "Equation 2_18"
                "b * t * b / variance * (b / sd)"
                "b * t / mean * (sd / mean)"
            change
                "the share of the variance is that of the mean"
                "Equation 2_18"
                "part * loadings.Loading[entry] / variance"
                "part / mean"
            change
                "a covariance counts one common shock only"
                "Table 2-1"
                "total + min x y * loadings.Index[first] * max x y"
                "x * loadings.Index[first] * y"
        ]
        inFile "Balance/Classes.fs" [
            change
                "the links through an array's first cell are dropped"
                "Connectedness"
                "lastCell[variate] >= first"
                "lastCell[variate] > first"
            change
                "classes merge through other arrays"
                "Connectedness"
                "lastCell[variate] >= first"
                "lastCell[variate] >= 0"
            change
                "a link joins a cell and not its class"
                "Connectedness"
                "root cell, root lastCell[variate]"
                "cell, root lastCell[variate]"
        ]
        inFile "Balance/Balance.fs" [
            change
                "kappa leaves out its 1"
                "kappa is K + C + 1"
                "2.0 / (shares[0].Min + shares[0].Max)"
                "1.0 / shares[0].Min - 1.0"
            change
                "one constant share is taken for balance"
                "within the tolerance"
                "shares |> Array.forall _.Constant"
                "shares |> Array.exists _.Constant"
            change
                "the tolerance is absolute"
                "within the tolerance"
                "(this.High - this.Low) / this.High"
                "this.High - this.Low"
            change
                "every shock is blamed for one's imbalance"
                "one changed shock CV"
                "ratios.Spread > tolerance"
                "not shares[k].Constant"
        ]
        inFile "Balance/Projection.fs" [
            change
                "balancing weights all cells' CVs alike"
                "is nearer"
                "struct (weight + mean, sum + mean * logV)"
                "struct (weight + 1.0, sum + logV)"
            change
                "balancing stays a hundredth short of the cap"
                "is nearer"
                "Array.create layout.ArrayNames.Length SmallestRemainder"
                "Array.create layout.ArrayNames.Length 0.01"
        ]
        inFile "Balance/LogShares.fs" [
            change "balancing stops its search early" "is nearer" "Negligible * own" "1e5 * Negligible * own"
        ]
        inFile "Numerics/Inversion/Measures.fs" [
            change "the allocation leaves out the atom" "all outcomes" "atom > 0.0" "false"
        ]
    ]

let private ofReserving =
    List.concat [
        inFile "Reserving/Question.fs" [
            shell
                "payments fall at the end of their period"
                "ReportedFigureTests"
                "float (calendar - grid.Valuation) - 0.5"
                "float (calendar - grid.Valuation)"
            shell
                "discounting forgets the booked scale"
                "ReportedFigureTests"
                "inflated cell * curves[model.LineOf cell]"
                "curves[model.LineOf cell]"
            change
                "one year leaves out its last period"
                "one year holds"
                "layout.Calendar cell <= yearEnd.Value"
                "layout.Calendar cell < yearEnd.Value"
        ]
        inFile "Reserving/Curve.fs" [
            shell
                "a curve is not interpolated"
                "ReportedFigureTests"
                "along * (this.Rates[k] - this.Rates[k - 1])"
                "0.0"
        ]
        inFile "Reserving/CostOfCapital.fs" [
            shell
                "the cost of capital falls at the start of the year"
                "ReportedFigureTests"
                "curve.Factor(float (year + 1))"
                "curve.Factor(float year)"
            shell "the taper has no floor" "ReportedFigureTests" "max (pown factor year) floor" "pown factor year"
        ]
        inFile "Reserving/Capital.fs" [
            shell
                "a part's capital ignores its opening reserve"
                "OneYearTests"
                "mean - opening + share * (total.Var.Value - totalMean)"
                "share * (total.Var.Value - totalMean)"
        ]
        inFile "Reserving/Sample.fs" [
            core
                "a sample's VaR is one rank too high"
                "SampleTests"
                "int (ceil (float count * level * (1.0 - 1e-15))) - 1"
                "int (ceil (float count * level * (1.0 - 1e-15)))"
            core
                "replicates that share a draw count as independent"
                "SampleTests"
                "{ Replicates = count; Size = shared }"
                "{ Replicates = count; Size = 1 }"
        ]
    ]

let private inLibrary file = inFile $"../Shell.CSharp/Library/{file}"

let private ofBookings =
    List.concat [
        inFile "Reserving/Question.fs" [
            shell "a fixed amount is not discounted" "BookedTests" "curves[amount.Line].Factor yearsToFixed" "1.0"
            shell "the exact method leaves out fixed amounts" "BookedTests" "mean later + fixedPart group" "mean later"
            shell "every line has every line's fixed amounts" "ReserveLaws" "amount.Line = array" "true"
            shell
                "a margin's run-off leaves out fixed amounts"
                "BookedTests"
                "payment amount.Line yearsToFixed (presentValue amount)"
                "payment amount.Line yearsToFixed 0.0"
        ]
        inLibrary "Reserving/BookedLine.cs" [
            shell "a factor has no limit" "BookedTests" "Math.Min(booking.Factor, LargestFactor)" "booking.Factor"
            shell "a line in another unit is not scaled whole" "BookedTests" "Math.Max(1, Ratio ?? 1)" "1.0"
            shell "every booking is material" "BookedTests" "MaterialShare * size" "0.0"
        ]
        inLibrary "Reserving/QuestionSample.cs" [
            shell "a sample leaves out fixed amounts" "ReserveLaws" "question.Fixed(sum)" "0.0"
            shell
                "a booked sample is not shifted to its mean"
                "ReserveLaws"
                "question.Mean(BookedCells(sum)) - ofBookedCells.Average()"
                "0.0"
            shell
                "a partly booked group is centred whole"
                "ReserveLaws"
                "bookedParts.GetValueOrDefault(sum, drawn)"
                "drawn"
        ]
        inLibrary "Reports/BookedTables.cs" [
            shell
                "booked IBNR includes the case reserves"
                "ReportWorkbookTests"
                "each.Reserve - each.CaseReserves"
                "each.Reserve"
        ]
    ]

let private ofGiven =
    List.concat [
        inFile "Conditional/ConditionalMoments.fs" [
            shell
                "observed cells move no shock's mean"
                "GivenTests"
                "moments.Means[set.Reaching[k]]"
                "loadings.Index[variate]"
            shell
                "observed shocks have no variance left"
                "GivenTests"
                "add other (loading * covariance)"
                "add other 0.0"
        ]
        inFile "Conditional/YearUpdate.fs" [
            shell "given data, the year's payments move no later mean" "GivenTests" "slopes[row, k]" "0.0"
        ]
        inLibrary "Reserving/ExactSums.cs" [
            shell "given data, the exact method leaves out fixed amounts" "ReserveLaws" "Question.Fixed(group)" "0.0"
            shell
                "given data, a part bears none of the tail"
                "ReserveLaws"
                "slope * (measures.Tvar.Value - Total.Mean)"
                "0.0"
        ]
        inLibrary "Reserving/Questions.cs" [
            shell "a booking scales the reserve without the data" "GivenTests" "given?.Moments.Means" "(double[]?)null"
        ]
    ]

let private ofFitting =
    List.concat [
        inFile "Tweedie/TweedieLikelihood.fs" [
            core "a zero has the wrong likelihood" "TweedieLikelihoodTests" "1.0 / (2.0 - power)" "1.0"
        ]
        inFile "Fitting/Glm/Tail.fs" [
            shell "the tail starts a development late" "TailTests" "float j - x / count" "float (j + 1) - x / count"
            shell "a tail may more than double the ultimates" "TailTests" "factor tail extended <= LargestFactor" "true"
            shell "the tail has no estimation error of its own" "TailTests" "log (up[j] / down[j]) / (2.0 * step)" "0.0"
        ]
        inFile "Fitting/Glm/NextYear.fs" [
            shell
                "the refit ignores the year's payments"
                "OneYearTests"
                "future[year.News[k]]"
                "array.Means[array.Future[year.News[k]]]"
            core
                "the year's payments join the fitted past, not the observed one"
                "RefitTests"
                "Refit.reproduce grid model.Power design array.Means observed"
                "None"
        ]
        inFile "Fitting/Glm/Refit.fs" [
            core "a replicate's noise keeps the fitted variance" "RefitTests" "byOrigin[i] * byDevelopment[j]" "1.0"
        ]
        inFile "Claims/ClaimLine.fs" [
            shell "the fit sees excluded cells" "PartlySeenTests" "excluded.Contains >> not" "fun _ -> true"
        ]
        inFile "Fitting/Glm/Dispersion.fs" [
            core
                "a first cumulative amount has the variance of one cell"
                "MeansTests"
                "counted places |> Array.sumBy (fun place -> abs means[place] ** power)"
                "abs (total means places) ** power"
        ]
    ]

let private ofTrends =
    List.concat [
        inFile "Fitting/Trends/LinearPredictor.fs" [
            shell
                "inflation has no memory"
                "Reserves_match_the_reference"
                "Covariance.integratedAr1 size years inflationAutocorrelation"
                "Covariance.integratedAr1 size years 0.0"
        ]
        inFile "Fitting/Trends/ObservationModel.fs" [
            shell
                "the trends likelihood forgets the cells' variances"
                "Reserves_match_the_reference"
                "if amount = 0.0 then 1.0 else variance"
                "1.0"
        ]
        inFile "Fitting/Trends/Likelihood.fs" [
            shell "the fit ignores the weights" "Reserves_match_the_reference" "given.Weight cells.Cells[c]" "0.0"
        ]
        inFile "Fitting/Trends/Chain.fs" [
            core
                "the chains ignore their proposal's density"
                "importance sampling"
                "log (proposed (proposal.Of position.Coordinates) / proposed own)"
                "0.0"
        ]
        inFile "Fitting/Trends/CubedNormal.fs" [
            core "a mean's factor does not average 1" "factor averages 1" "1.0 / mean" "1.0"
        ]
        inFile "Numerics/Mixing.fs" [
            core
                "the effective size counts each autocorrelation once"
                "effective size of an autoregression"
                "sum + 2.0 * pair"
                "sum + pair"
        ]
        inFile "Fitting/Trends/ModelDraws.fs" [
            shell "the lines' trends have the square of their correlation" "Twin_lines" "sqrt correlation" "correlation"
            core
                "a drawn cell's own part ignores its umbrella's dispersion factor"
                "the means that were drawn"
                "ratio * index / ofUmbrellas[at]"
                "ratio * index"
        ]
        inFile "Fitting/Trends/LineModel.fs" [
            shell
                "unequal tails are matched from their ends"
                "DependenceTests"
                "{ LastPeriods = Map [ for name in names -> name, lastOf name ] }"
                "Alignment.Alone"
        ]
        inFile "Fitting/Shocks/ShockChoice.fs" [
            shell
                "an umbrella may distort an origin's error"
                "hardly_depends_on"
                "(movedOrigins limit together apart).IsEmpty"
                "true"
        ]
        inFile "Fitting/Trends/OneYearUpdate.fs" [
            shell "the year's payments move no later mean" "The_one_year_update" "slope * row[replicate]" "0.0"
        ]
    ]

let all = ofPaper @ ofReserving @ ofBookings @ ofGiven @ ofFitting @ ofTrends
