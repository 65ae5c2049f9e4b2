namespace AutoBalance.Core

open System

/// The rules that each array and each shock must keep on its own.
module internal PartRules =

    let private length (site: Site) (periods: string) (expected: int) (actual: int) : Message list = [
        if actual <> expected then
            site.Error("wrong-length", $"has {actual} entries for {expected} {periods}. Give one for each.")
    ]

    /// The shape of a table of origins by developments, and the site of each row.
    let private table (grid: Grid) (site: Site) (rows: 'T array array) : Message list = [
        yield! length site "origins" grid.Origins.Count rows.Length

        for i, row in
            Seq.indexed rows
            |> Seq.filter (fun (_, row) -> row.Length <> grid.Developments.Count)
            |> Seq.truncate 1 do
            let site = site.At i

            site.Error(
                "wrong-length",
                $"has {row.Length} entries in row {i + 1} for {grid.Developments.Count} developments. \
                Give one for each, with null where there is no cell."
            )
    ]

    /// A surface's numbers must be finite, and only an array's mean may have negative ones.
    let private surface (grid: Grid) (signed: bool) (site: Site) (surface: Surface) : Message list =
        let number (site: Site) (value: float) = [
            if not (Double.IsFinite value) then
                site.Error("not-finite", $"holds {Words.number value}. Give a finite number.")
            elif value < 0.0 && not signed then
                site.Error("not-positive", $"holds the negative number {Words.number value}. Make it positive.")
        ]

        let numbers (site: Site) (entries: Nullable<float> array) =
            seq {
                for position in 0 .. entries.Length - 1 do
                    let value = entries[position].GetValueOrDefault()

                    if not (Double.IsFinite value && (signed || value >= 0.0)) then
                        yield! number (site.At position) value
            }

        let factor key = { site.Under key with Name = $"'{key}' in {site.Name}" }

        [
            yield! number (site.Under "level") surface.Level

            if not (surface.Growth > -1.0 && Double.IsFinite surface.Growth) then
                let site = factor "growth"
                site.Error("growth-too-low", $"is {Words.number surface.Growth}. Give a rate above -1, such as 0.02.")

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

    let private cv (grid: Grid) (site: Site) (cv: Surface option) : Message list =
        match cv with
        | Some cv when cv.Level = 0.0 -> [ (site.Key "cv").Error("not-positive", $"is 0. Make it positive.") ]
        | Some cv -> surface grid false (site.Key "cv") cv
        | None -> []

    let private partition (grid: Grid) (site: Site) (partition: Partition) : Message list = [
        match partition with
        | Irregular labels -> yield! table grid (site.Under "labels") labels
        | Regular(pattern, originSplits, developmentSplits) ->
            if not (Enum.IsDefined pattern) then
                site.Error("unknown-pattern", $"has no known pattern. Use Whole, Cell, Row, Column or Diagonal.")

            for periods, count, splits in
                [
                    "origins", grid.Origins.Count, originSplits
                    "developments", grid.Developments.Count, developmentSplits
                ] do
                for position, after in Array.indexed splits do
                    if after < 1 || after > count then
                        let site = (site.Under $"split_{periods}_after").At position

                        site.Error(
                            "split-outside-grid",
                            $"is split after {after}, but there are {count} {periods}. Give a position, counted from 1."
                        )
    ]

    let private reach (specification: Specification) (arrays: Set<string>) (grid: Grid) (site: Site) (shock: Shock) = [
        let key = Reach.key shock.Reach
        let listed = site.Under key
        let names = Reach.names specification shock.Reach

        let entry position name = if shock.Reach.IsArrays then listed.At position else listed.Under name

        if not shock.Reach.IsAll then
            if names.IsEmpty then
                listed.Error("shock-without-arrays", $"hits no array. Name at least one, or remove the shock.")

            for position, name in List.indexed names do
                if not (arrays.Contains name) then
                    let site = entry position name
                    site.Error("unknown-line", $"names '{name}', which is not an array. {Spelling.suggest name arrays}")

            for position, name in GridRules.repeats names do
                (entry position name).Error("repeated-name", $"names '{name}' twice. Remove one.")

        match shock.Reach, specification.Basis with
        | Reach.Shares _, Basis.Idiosyncratic ->
            listed.Error(
                "wrong-basis",
                $"has a 'share', which needs 'basis: total'. Set that basis, or give a 'multiple'."
            )
        | (Reach.Multiples _ | Reach.Coefficients _), Basis.Total ->
            listed.Error(
                "wrong-basis",
                $"has a '{key}', which needs 'basis: idiosyncratic'. Set that basis, or give a 'share'."
            )
        | _ -> ()

        for name, ratio in Reach.ratios shock.Reach do
            let site = (site.Key key).For name

            if not (ratio > 0.0 && Double.IsFinite ratio) then
                site.Error("not-positive", $"is {Words.number ratio}. Make it positive, or leave the array out.")
            elif shock.Reach.IsShares && ratio >= 1.0 then
                site.Error("share-too-large", $"is {Words.number ratio}. Give a fraction below 1: 0.1 for 10%%.")

        for name, coefficient in Reach.coefficients shock.Reach do
            yield! surface grid false ((site.Key key).For name) coefficient

        if shock.Cv.IsNone && not (shock.Reach.IsMultiples || shock.Reach.IsShares) then
            let tie = if specification.Basis = Basis.Total then "share" else "multiple"
            site.Error("undetermined-value", $"has no CV, and nothing determines one. Give it a 'cv' or a '{tie}'.")
    ]

    let private names (key: string) (names: string list) : Message list = [
        let at (position: int) = Say.under [ key; string position; "name" ]

        for position, name in List.indexed names do
            if String.IsNullOrWhiteSpace name then
                Say.error "empty-name" $"One of the {key} has an empty name. Give it one." |> at position
            elif key = "shocks" && name = Model.Idiosyncratic then
                Say.error "reserved-name" $"'{name}' names each cell's own part. Rename the shock." |> at position

        for position, name in GridRules.repeats names do
            Say.error "repeated-name" $"Two {key} are named '{name}'. Give each its own name." |> at position
    ]

    /// The problems that can be seen without laying out the cells.
    let check (specification: Specification) (grid: Grid) : Message list = [
        let arrays = [ for array in specification.Arrays -> array.Name ]
        let known = Set arrays

        if arrays.IsEmpty then
            Say.error "no-arrays" $"The model has no arrays. Give at least one, with a name, a mean and a cv."
            |> Say.under [ "arrays" ]

        if not (Enum.IsDefined specification.Basis) then
            Say.error "unknown-basis" $"The basis is not known. Use Idiosyncratic or Total."
            |> Say.under [ "basis" ]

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
