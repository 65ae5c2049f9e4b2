namespace AutoBalance.Core

open System
open System.Collections.Generic

/// A specification laid out cell by cell, on its way to being a model. It collects the problems that are found.
[<Sealed>]
type internal Draft(specification: Specification, grid: Grid) =
    let arrays, shocks = List.toArray specification.Arrays, List.toArray specification.Shocks
    let problems = ResizeArray<Message>()
    let reported = HashSet<string>()
    let numbers = arrays |> Array.mapi (fun n array -> array.Name, n) |> readOnlyDict

    /// For each shock, something that its reach says of each array, by the array's number.
    let byArray (entries: Reach -> (string * 'T) list) : Dictionary<int, 'T> array =
        shocks
        |> Array.map (fun shock -> Dictionary(dict [ for name, x in entries shock.Reach -> numbers[name], x ]))

    let ratios = byArray Reach.ratios

    let coefficients =
        byArray (Reach.coefficients >> List.map (fun (name, x) -> name, Surface.values grid x))

    let hits =
        let lists = arrays |> Array.map (fun _ -> ResizeArray())

        for s, shock in Array.indexed shocks do
            for name in Reach.names specification shock.Reach do
                lists[numbers[name]].Add s

        lists |> Array.map _.ToArray()

    let layout, means =
        let slots, means = ResizeArray(arrays.Length * grid.Size), ResizeArray(arrays.Length * grid.Size)

        let add n (array: ClaimArray) =
            Surface.values grid array.Mean
            |> Array.iteri (fun place mean ->
                if not (Double.IsNaN mean) then
                    slots.Add(n * grid.Size + place)
                    means.Add mean)

            slots.Count

        let starts = Array.append [| 0 |] (Array.mapi add arrays)
        let names = arrays |> Array.map _.Name

        {
            Grid = grid
            ArrayNames = names
            ArrayStart = starts
            Slots = slots.ToArray()
            Places = grid.Size
        },
        means.ToArray()

    member _.Basis: Basis = specification.Basis
    member _.Arrays: ClaimArray array = arrays
    member _.Shocks: Shock array = shocks
    member _.Layout: Layout = layout
    /// For each cell, its mean as written.
    member _.Means: float array = means
    /// For each array, the numbers of the shocks that hit it, ascending.
    member _.Hits: int array array = hits
    /// For each shock, its subset at each place.
    member val Subsets: int array array = shocks |> Array.map (fun shock -> Partition.subsets grid shock.Partition)
    member _.Problems: Message list = List.ofSeq problems

    member _.ArraySite(array: int) : Site = Site.Array(array, arrays[array])
    member _.ShockSite(shock: int) : Site = Site.Shock(shock, shocks[shock])

    /// A shock's multiple or share in an array; NaN if it states neither.
    member _.Ratio(shock: int, array: int) : float =
        match ratios[shock].TryGetValue array with
        | true, ratio -> ratio
        | _ -> nan

    member _.IsFree(shock: int) : bool = shocks[shock].Reach.IsCoefficients

    /// The free mixture constant of a shock that has them.
    member _.Coefficient(shock: int, cell: int) : float =
        let surface = coefficients[shock][layout.ArrayOf cell]
        surface[layout.PlaceOf cell]

    /// One mistake spoils many cells, so each site keeps only its first error. Later ones are never put into words.
    member _.AddError(code: string, site: Site, predicate: unit -> FormattableString) : unit =
        if reported.Add site.Name then
            problems.Add(site.Error(code, predicate ()))
