namespace AutoBalance.Core

open System
open System.Collections.Generic

/// Which cells of one line a GLM is fitted to. Origins and developments count from 0 here.
///
/// A cell is *seen* if it enters the fit, which it does in one of two ways. A *single* cell has a known increment. The
/// others are covered by their origin's first known cumulative amount, which gives only the sum of its first
/// few cells.
[<NoEquality; NoComparison>]
type internal Design = {
    Origins: int
    Developments: int
    /// For each cell that is seen, its origin. The single cells come first, and then those that first cumulative
    /// amounts cover.
    Row: int array
    /// For each cell that is seen, its development.
    Column: int array
    /// How many of the cells are single.
    Single: int
    /// Each origin that has a first cumulative amount, and the development at which it ends.
    FirstCumulatives: struct (int * int) array
    /// For each development, the origins whose last seen cell lies in it.
    Latest: int array array
    /// The gaps in the triangle, as (origin, development): cells that are not seen, although a later cell of their
    /// origin is. A development in which no cell is seen has none.
    Holes: struct (int * int) array
    /// The developments after the last that is seen, whose effects come from a tail.
    Tail: int array
}

/// A cell's mean is its origin's effect times its development's. The development effects before the tail sum to 1.
[<NoEquality; NoComparison>]
type internal Effects = { Origin: float array; Development: float array }

module internal Design =

    /// The design of these places of a grid, with a tail up to the development `tailEnd`, counted from 1.
    let create (grid: Grid) (single: int array) (covered: int array) (tailEnd: int) : Design =
        let places = Array.append single covered
        let row place = grid.OriginAt place - 1
        let column place = grid.DevelopmentAt place - 1
        let inUse = places |> Array.map column |> Array.distinct |> Array.sort

        let ends (places: int array) = [|
            for origin, own in Array.groupBy row places -> struct (origin, column (Array.max own))
        |]

        let latest, seen = ends places, HashSet places

        {
            Origins = grid.Origins.Count
            Developments = grid.Developments.Count
            Row = Array.map row places
            Column = Array.map column places
            Single = single.Length
            FirstCumulatives = ends covered
            Latest =
                Array.init grid.Developments.Count (fun j -> [|
                    for origin, last in latest do
                        if last = j then
                            origin
                |])
            Holes = [|
                for origin, last in latest do
                    for j in inUse do
                        if j < last && not (seen.Contains(grid.Place(origin + 1, j + 1))) then
                            struct (origin, j)
            |]
            Tail = [| Array.fold max -1 inUse + 1 .. tailEnd - 1 |]
        }

    /// `Effects` is the rank of the design matrix of these places: the number of free parameters. `Groups` is the
    /// number of connected components of the graph in which each place joins its origin to its development. The rank is
    /// the number of origins and developments in use, less `Groups`.
    let rank (grid: Grid) (places: int seq) : {| Groups: int; Effects: int |} =
        let origins = grid.Origins.Count
        let group = Array.init (origins + grid.Developments.Count) id
        let used = HashSet()
        let mutable links = 0

        for place in places do
            let row, column = grid.OriginAt place - 1, origins + grid.DevelopmentAt place - 1
            used.UnionWith [| row; column |]

            if group[row] <> group[column] then
                MemoryExtensions.Replace(group.AsSpan(), group[column], group[row])
                links <- links + 1

        {| Groups = used.Count - links; Effects = links |}
