/// Ways to break a fit's price index, and a reserve's excess inflation.
module Inflation

open Breaks

let all =
    List.concat [
        inFile "Fitting/Trends/History.fs" [
            shell
                "the last known case reserve is not deflated"
                "Claims_times_an_index"
                "this.Line.CaseReserve last / this.Price last"
                "this.Line.CaseReserve last"
        ]
        inFile "Fitting/Trends/TrendMeans.fs" [
            shell "real means are not inflated again" "Claims_times_an_index" "mean * history.Price place" "mean"
        ]
        inFile "Reserving/Question.fs" [
            shell
                "a fixed amount escapes excess inflation"
                "ExcessInflationTests"
                "amount.Amount * growth amount.Line yearsToFixed"
                "amount.Amount"
        ]
    ]
