/// Ways to break the core.
module Breaks

type Break = {
    /// A file under src/Core.FSharp.
    File: string
    Name: string
    /// A part of the name of the properties to try first.
    Suspect: string
    /// An expression that occurs exactly once in the file.
    Right: string
    /// What takes its place.
    Wrong: string
}

let private change name suspect right wrong file = {
    File = file
    Name = name
    Suspect = suspect
    Right = right
    Wrong = wrong
}

let private inFile file changes = [ for change in changes -> change file ]

let all =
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
