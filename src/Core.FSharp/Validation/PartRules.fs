namespace AutoBalance.Core

open System

/// The rules that each array and each shock must keep on its own.
module internal PartRules =

    let private length (site: Site) (periods: string) (expected: int) (actual: int) : Problem list = [
        if actual <> expected then
            site.Problem $"has {actual} entries for {expected} {periods}. Give one for each."
    ]

    /// The shape of a table of origins by developments, and the site of each row.
    let private table (grid: Grid) (site: Site) (rows: 'T array array) : Problem list = [
        yield! length site "origins" grid.Origins.Count rows.Length

        for i, row in
            Seq.indexed rows
            |> Seq.filter (fun (_, row) -> row.Length <> grid.Developments.Count)
            |> Seq.truncate 1 do
            (site.At i)
                .Problem(
                    $"has {row.Length} entries in row {i + 1} for {grid.Developments.Count} developments. "
                    + "Give one for each, with null where there is no cell."
                )
    ]

    /// A surface's numbers must be finite, and only an array's mean may have negative ones.
    let private surface (grid: Grid) (signed: bool) (site: Site) (surface: Surface) : Problem list =
        let number (site: Site) (value: float) = [
            if not (Double.IsFinite value) then
                site.Problem $"holds {Words.number value}. Give a finite number."
            elif value < 0.0 && not signed then
                site.Problem $"holds the negative number {Words.number value}. Make it positive."
        ]

        let numbers (site: Site) (entries: Nullable<float> array) =
            seq {
                for position in 0 .. entries.Length - 1 do
                    let value = entries[position].GetValueOrDefault()

                    if not (Double.IsFinite value && (signed || value >= 0.0)) then
                        yield! number (site.At position) value
            }

        let factor key = { Path = site.Path @ [ key ]; Name = $"'{key}' in {site.Name}" }

        [
            yield! number { site with Path = site.Path @ [ "level" ] } surface.Level

            if not (surface.Growth > -1.0 && Double.IsFinite surface.Growth) then
                (factor "growth").Problem $"is {Words.number surface.Growth}. Give a rate above -1, such as 0.02."

            for key, periods, expected, factors in
                [
                    "by_origin", "origins", grid.Origins.Count, surface.Origins
                    "by_development", "developments", grid.Developments.Count, surface.Developments
                    "by_calendar", "calendar periods, future ones included", grid.Calendars, surface.Calendars
                ] do
                for entries in Option.toList factors do
                    yield! length (factor key) periods expected entries.Length
                    yield! numbers (factor key) entries |> Seq.truncate 5

            for rows in Option.toList surface.Rows do
                yield! table grid (factor "cells") rows

                yield!
                    Seq.indexed rows
                    |> Seq.collect (fun (i, row) -> numbers ((factor "cells").At i) row)
                    |> Seq.truncate 5
        ]

    let private cv (grid: Grid) (site: Site) (cv: Surface option) : Problem list =
        match cv with
        | Some cv when cv.Level = 0.0 -> [ (site.Key "cv").Problem "is 0. Make it positive." ]
        | Some cv -> surface grid false (site.Key "cv") cv
        | None -> []

    let private partition (grid: Grid) (site: Site) (partition: Partition) : Problem list = [
        match partition with
        | Irregular labels -> yield! table grid { site with Path = site.Path @ [ "labels" ] } labels
        | Regular(pattern, originSplits, developmentSplits) ->
            if not (Enum.IsDefined pattern) then
                site.Problem "has no known pattern. Use Whole, Cell, Row, Column or Diagonal."

            for periods, count, splits in
                [
                    "origins", grid.Origins.Count, originSplits
                    "developments", grid.Developments.Count, developmentSplits
                ] do
                for position, after in Array.indexed splits do
                    if after < 1 || after > count then
                        { site with Path = site.Path @ [ $"split_{periods}_after"; string position ] }.Problem
                            $"is split after {after}, but there are {count} {periods}. Give a position, counted from 1."
    ]

    let private reach (specification: Specification) (arrays: Set<string>) (grid: Grid) (site: Site) (shock: Shock) = [
        let key = Reach.key shock.Reach
        let listed = { site with Path = site.Path @ [ key ] }
        let names = Reach.names specification shock.Reach

        let entry position name =
            if shock.Reach.IsArrays then listed.At position else { listed with Path = listed.Path @ [ name ] }

        if not shock.Reach.IsAll then
            if names.IsEmpty then
                listed.Problem "hits no array. Name at least one, or remove the shock."

            for position, name in List.indexed names do
                if not (arrays.Contains name) then
                    (entry position name).Problem
                        $"names '{name}', which is not an array. {Spelling.suggest name arrays}"

            for position, name in GridRules.repeats names do
                (entry position name).Problem $"names '{name}' twice. Remove one."

        match shock.Reach, specification.Basis with
        | Reach.Shares _, Basis.Idiosyncratic ->
            listed.Problem "has a 'share', which needs 'basis: total'. Set that basis, or give a 'multiple'."
        | (Reach.Multiples _ | Reach.Coefficients _), Basis.Total ->
            listed.Problem $"has a '{key}', which needs 'basis: idiosyncratic'. Set that basis, or give a 'share'."
        | _ -> ()

        for name, ratio in Reach.ratios shock.Reach do
            if not (ratio > 0.0 && Double.IsFinite ratio) then
                ((site.Key key).For name).Problem $"is {Words.number ratio}. Make it positive, or leave the array out."
            elif shock.Reach.IsShares && ratio >= 1.0 then
                ((site.Key key).For name).Problem $"is {Words.number ratio}. Give a fraction below 1: 0.1 for 10%%."

        for name, coefficient in Reach.coefficients shock.Reach do
            yield! surface grid false ((site.Key key).For name) coefficient

        if shock.Cv.IsNone && not (shock.Reach.IsMultiples || shock.Reach.IsShares) then
            let tie = if specification.Basis = Basis.Total then "share" else "multiple"
            site.Problem $"has no CV, and nothing determines one. Give it a 'cv' or a '{tie}'."
    ]

    let private names (key: string) (names: string list) : Problem list = [
        for position, name in List.indexed names do
            if String.IsNullOrWhiteSpace name then
                Problem.at [ key; string position; "name" ] $"One of the {key} has an empty name. Give it one."
            elif key = "shocks" && name = Model.Idiosyncratic then
                Problem.at [ key; string position; "name" ] $"'{name}' names each cell's own part. Rename the shock."

        for position, name in GridRules.repeats names do
            Problem.at [ key; string position; "name" ] $"Two {key} are named '{name}'. Give each its own name."
    ]

    /// The problems that can be seen without laying out the cells.
    let check (specification: Specification) (grid: Grid) : Problem list = [
        let arrays = [ for array in specification.Arrays -> array.Name ]
        let known = Set arrays

        if arrays.IsEmpty then
            Problem.at [ "arrays" ] "The model has no arrays. Give at least one, with a name, a mean and a cv."

        if not (Enum.IsDefined specification.Basis) then
            Problem.at [ "basis" ] "The basis is not known. Use Idiosyncratic or Total."

        yield! names "arrays" arrays
        yield! names "shocks" [ for shock in specification.Shocks -> shock.Name ]

        for position, array in List.indexed specification.Arrays do
            let site = Site.Array(position, array)
            yield! surface grid true (site.Key "mean") array.Mean
            yield! cv grid site array.Cv

        for position, shock in List.indexed specification.Shocks do
            let site = Site.Shock(position, shock)
            yield! partition grid (site.Key "partition") shock.Partition
            yield! surface grid false (site.Key "mean") shock.Mean
            yield! cv grid site shock.Cv
            yield! reach specification known grid site shock
    ]
