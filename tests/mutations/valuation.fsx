/// Ways to break a valuation's movement and its scenarios.
module Valuation

open Breaks

let all =
    List.concat [
        inFile "Valuation/Movement.fs" [
            shell
                "restated data count as experience"
                "Each_step_is"
                "experienced - restated"
                "experienced - opening.Ultimate"
            shell "newly earned claims count as experience" "what_is_newly_earned" "steps.NewlyEarned * expected" "0.0"
            shell
                "new claims are not discounted"
                "rolls_forward"
                "estimate.Ultimate - estimate.Paid - atLastRates"
                "0.0"
        ]
        inFile "Valuation/Expectation.fs" [
            shell "cash flows fall at the end of their period" "rolls_forward" "finish - left / 2.0" "finish"
        ]
        inFile "../Shell.CSharp/Library/Valuations/Reading/SettingsReader.cs" [
            shell
                "a scenario for one line removes the others' settings"
                "A_scenario_for_one_line"
                "lines.Contains(null)"
                "true"
        ]
    ]
