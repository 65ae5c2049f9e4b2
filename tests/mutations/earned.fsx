/// Ways to break the reserve of earned claims, in a fit and in the textbook methods.
module Earned

open Breaks

let all =
    List.concat [
        inFile "Reserving/Earned.fs" [
            shell
                "the earned share is taken off in place of the rest"
                "A_valuation_within_the_last_origin"
                "(1.0 - share) * expected"
                "share * expected"
            shell "an earned reserve may be negative" "A_doubtful_selection" "amount > limit" "false"
        ]
        inFile "Reserving/EarnedClaims.fs" [
            shell
                "a fit's earned share cuts only the future"
                "A_written_model_leaves_out"
                "spread model real share expectedPast"
                "spread model real share 0.0"
            shell
                "earned claims are paid as late as the rest"
                "Earned_claims_are_paid_sooner"
                "(1.0 - share) / 2.0"
                "0.0"
        ]
        inFile "Fitting/Fit.fs" [
            shell
                "a saved earned fit keeps its wrong reserve"
                "A_saved_fit_whose_earned"
                "share < 1.0 && not fit.IsCurrent"
                "false"
        ]
        inFile "Development/Projection.fs" [
            shell
                "the earned share cuts what Bornhuetter-Ferguson has paid"
                "A_large_loss_paid_in_the_part_year"
                "Unearned.ofOrigin choices.Earned expected"
                "Unearned.ofOrigin choices.Earned whole"
        ]
        inFile "../Shell.CSharp/Library/Fits/WholeExposure.cs" [
            shell "earned premium is cut twice" "is_not_cut_twice" "toDate / Covered(i + 1)" "toDate"
        ]
    ]
