/// Ways to break what keeps a trends fit from being misled, and what it borrows from a benchmark.
module Robustness

open Breaks

let all =
    List.concat [
        inFile "Fitting/Trends/ObservationModel.fs" [
            shell "an unusual cell keeps its weight" "survives_large_claims" "variance / lambda" "variance"
        ]
        inFile "Fitting/Trends/LinearPredictor.fs" [
            shell "a benchmark's pattern is ignored" "BenchmarkTests" "borrowed _.Pattern" "Array.empty<float>"
        ]
        inFile "Fitting/Trends/TrendsMethod.fs" [
            shell "a saved fit loses its multiples" "A_saved_trends_fit" "chains.Multiples" "None"
        ]
    ]
