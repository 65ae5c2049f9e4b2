/// Ways to break the reserve of known large claims.
module LargeClaims

open Breaks

let all =
    List.concat [
        inFile "Claims/WholeClaims.fs" [
            shell
                "a large claim's payments are taken out of every later cell"
                "Any_layout_leaves_the_same_claims"
                "at large.Paid place 0 - at large.Paid place 1"
                "at large.Paid place 0"
        ]
        inFile "Fitting/LargeClaimArrays.fs" [
            shell
                "each cell of a large claim has the CV of the whole"
                "Large_claims_move_a_fit"
                "sqrt (Seq.sum origin.Values / mean)"
                "1.0"
        ]
    ]
