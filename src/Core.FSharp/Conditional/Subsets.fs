namespace AutoBalance.Core.Conditional

open System.Collections.Generic
open AutoBalance.Core

module internal Subsets =

    /// Names the subset of a partition that a place lies in, such as 2024, or "2025, origins 2016 to 2020".
    let name (calendar: Calendar) (partition: Partition) (place: int) : string =
        let grid = calendar.Grid
        let i, j = grid.OriginAt place, grid.DevelopmentAt place

        let band (noun: string) (labels: IReadOnlyList<string>) (splits: int array) at = [
            if splits.Length > 0 then
                let before, after = splits |> Array.partition (fun split -> split < at)
                let first, last = Array.fold max 0 before, Array.fold min labels.Count after

                if last = first + 1 then
                    $"{noun} {labels[first]}"
                else
                    $"{noun}s {labels[first]} to {labels[last - 1]}"
        ]

        let ofOrigins, ofDevelopments = band "origin" grid.Origins, band "development" grid.Developments

        let period =
            match calendar.Names with
            | null -> string (grid.Calendar(i, j))
            | names -> names[grid.Calendar(i, j) - 1]

        match partition with
        | Irregular labels -> [ string (labels[i - 1][j - 1]) ]
        | Regular(Pattern.Cell, _, _) -> [ grid.Origins[i - 1]; grid.Developments[j - 1] ]
        | Regular(Pattern.Row, _, across) -> grid.Origins[i - 1] :: ofDevelopments across j
        | Regular(Pattern.Column, down, _) -> grid.Developments[j - 1] :: ofOrigins down i
        | Regular(Pattern.Diagonal, down, across) -> period :: ofOrigins down i @ ofDevelopments across j
        | Regular(_, down, across) -> "all" :: ofOrigins down i @ ofDevelopments across j
        |> String.concat ", "
