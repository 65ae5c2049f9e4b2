/// Ways to break the reader of triangles, and the calendar.
module Reader

open Breaks

let private inReader file = inFile $"../Shell.CSharp/TriangleFiles/{file}"

let all =
    List.concat [
        inFile "Calendar/Timeline.fs" [
            shell
                "a quarter joins the next year"
                "A_quarterly_triangle"
                "this.EndedBefore last"
                "this.EndedBefore(last + 1)"
        ]
        inFile "Calendar/Calendar.fs" [
            shell "ages of 3, 15 are whole years" "within_the_last_origin" "firstAge * float months" "float months"
        ]
        inReader "Layouts/Tally.cs" [
            shell "a claim's balances are added up" "latest_balance_stands" "balance.Minus(before)" "balance"
            shell "rows without a label are one segment" "without_a_label" "isRanked ? Ranked(key) : key" "key"
        ]
        inReader "Layouts/Totals.cs" [
            shell "a subtotal may not be rounded" "Whatever_adds_up" "(parts.Count + 1) * unit" "0.0"
        ]
        inReader "Placement/Coarsening.cs" [
            shell
                "a year's cumulative amount is the sum of its quarters'"
                "A_quarterly_triangle"
                "isCumulative || amount is null"
                "amount is null"
        ]
        inReader "Placement/KnownZeros.cs" [
            shell "a list ends with its last payment" "Each_file_gives" "!MayBeCutOff(table, line, known)" "false"
        ]
        inReader "Placement/PartPeriods.cs" [
            shell "a first part year is whole" "begins_within_a_period" "table.Calendar(pair.Key) > first" "true"
        ]
        inReader "Placement/Ratios.cs" [
            shell "percentages are shares" "Loss_ratios_are" "pair.Value.Amount * unit" "pair.Value.Amount"
        ]
        inReader "Placement/Exposures.cs" [
            shell
                "premium's last movement is the whole"
                "The_basis_gives"
                "given.Sum(each => each.Sum.Amount)"
                "given[^1].Sum.Amount"
            shell "a loss ratio in percent is a fraction" "one_fraction" "? 100 : 1" "? 1 : 1"
        ]
        inReader "Placement/CaseEstimates.cs" [
            shell "bulk reserves are added" "Bulk_reserves" "-cells[pair.Key]" "cells[pair.Key]"
        ]
        inReader "Layouts/PartFiles.cs" [
            shell "a part's columns keep their order" "The_parts_in_a_folder" "own.IndexOf(name)" "i"
        ]
        inReader "Placement/Balances.cs" [
            shell
                "case reserves that were not kept are zero"
                "were_not_kept"
                "calendar >= start && valued.Contains(calendar)"
                "true"
        ]
        inReader "Lines/LineOnGrid.cs" [
            shell
                "incurred amounts are case reserves"
                "in_a_column_or_in_rows"
                "CellValue.Sum(estimate, -Paid[place])"
                "estimate"
        ]
    ]
