namespace AutoBalance.Core

open System.Collections.Generic

/// The five partitions of Table 2-1.
type Pattern =
    /// One subset: the whole array.
    | Whole = 0
    /// One subset for each cell.
    | Cell = 1
    /// One subset for each origin.
    | Row = 2
    /// One subset for each development.
    | Column = 3
    /// One subset for each calendar period.
    | Diagonal = 4

/// A division of the grid into subsets. A shock has one variate for each subset.
type Partition =
    internal
    | Regular of pattern: Pattern * originSplits: int array * developmentSplits: int array
    | Irregular of labels: (string | null) array array

    /// A partition of Table 2-1.
    static member Of(pattern: Pattern) : Partition = Regular(pattern, [||], [||])

    /// A partition of Table 2-1, with each subset cut after these origins and developments (Example 5.12).
    static member Split
        (pattern: Pattern, originsAfter: IEnumerable<int>, developmentsAfter: IEnumerable<int>)
        : Partition =
        Regular(pattern, Seq.toArray originsAfter, Seq.toArray developmentsAfter)

    /// One row of labels for each origin. Cells with equal labels form a subset; absent cells may have null.
    static member Labelled(rows: IEnumerable<IEnumerable<string | null>>) : Partition =
        Irregular [| for row in rows -> Seq.toArray row |]

module internal Partition =

    /// The subset of a place that has no label.
    [<Literal>]
    let Unlabelled = -1

    /// Numbers keys from 0 in order of first appearance.
    let private numbering () : 'Key -> int =
        let numbers = Dictionary<'Key, int>()

        fun key ->
            numbers.TryAdd(key, numbers.Count) |> ignore
            numbers[key]

    /// For each position, the number of splits that lie before it.
    let private bands (count: int) (splits: int array) : int array =
        let cuts = HashSet splits
        Array.scan (fun band after -> if cuts.Contains after then band + 1 else band) 0 [| 1 .. count - 1 |]

    /// The subset of each place of a grid that the partition fits. Subsets are numbered from 0.
    let subsets (grid: Grid) (partition: Partition) : int array =
        match partition with
        | Regular(Pattern.Cell, _, _) -> Array.init grid.Size id
        | Regular(pattern, originSplits, developmentSplits) ->
            let originBand = bands grid.Origins.Count originSplits
            let developmentBand = bands grid.Developments.Count developmentSplits
            let number = numbering ()

            grid.Tabulate(fun i j ->
                let period =
                    match pattern with
                    | Pattern.Row -> i
                    | Pattern.Column -> j
                    | Pattern.Diagonal -> grid.Calendar(i, j)
                    | _ -> 0

                number (struct (period, originBand[i - 1], developmentBand[j - 1])))
        | Irregular labels ->
            let number = numbering ()

            grid.Tabulate(fun i j ->
                match labels[i - 1][j - 1] with
                | null -> Unlabelled
                | label -> number label)
