namespace AutoBalance.Core.Conditional

open System.Collections.Generic

/// A way to move a set's variates together that keeps every observed amount as it is.
[<NoEquality; NoComparison>]
type internal Direction = {
    /// Positions in the set's variates.
    Variates: int array
    /// The change in each of them for one unit of distance. Some rise and some fall.
    Steps: float array
    /// The SD of the distance along it, if the variates were normal: 1 / √Σ (step² / index).
    Sd: float
}

/// The directions along which the Markov chain moves. There are two kinds.
///
/// 1. One shock variate rises, and the own variates of its cells fall to keep their amounts.
/// 2. An exchange. Where shocks hit nearly the same cells, the data fix their sum much better than their parts, and
///    moves of the first kind mix slowly. So one variate (or all of one shock's variates) rises, and the overlapping
///    variates of other shocks fall.
module internal Direction =

    /// Steps whose sum is less than this fraction of their size have cancelled, but for rounding.
    [<Literal>]
    let private Cancelled = 1e-12

    let all (components: int array) (set: ConnectedSet) : Direction array =
        // For each shock variate, its equations and its ratio in each.
        let uses = Array.init set.Shocks (fun _ -> ResizeArray())

        for k, equation in Array.indexed set.Equations do
            Array.iter2 (fun shock ratio -> uses[shock].Add(k, ratio)) equation.Shocks equation.Ratios

        /// What some shock variates' steps add to each of their equations.
        let effects (steps: (int * float) list) =
            let sums = Dictionary<int, float>()

            for shock, step in steps do
                for k, ratio in uses[shock] do
                    let sum = sums.GetValueOrDefault(k, 0.0) + step * ratio
                    sums[k] <- if abs sum > Cancelled * abs (step * ratio) then sum else 0.0

            sums

        /// The direction with these steps of shock variates, and the steps of own variates that offset them.
        let complete (steps: (int * float) list) =
            let own = [
                for pair in effects steps do
                    if pair.Value <> 0.0 then
                        set.Shocks + pair.Key, -pair.Value
            ]

            let variates, steps = steps @ own |> Array.ofList |> Array.unzip
            let precision = Array.map2 (fun k step -> step * step / set.Indices[k]) variates steps |> Array.sum
            { Variates = variates; Steps = steps; Sd = 1.0 / sqrt precision }

        /// An exchange in which the `leaders` each rise by 1. Another variate falls to offset them if more than half of
        /// its cells have a rise that is not yet offset. Those with the most cells are tried first.
        let exchange (leaders: int list) =
            let rising, isLeader = [ for shock in leaders -> shock, 1.0 ], HashSet leaders
            let uncovered = effects rising

            let neighbours =
                uncovered.Keys
                |> Seq.collect (fun k -> set.Equations[k].Shocks)
                |> Seq.distinct
                |> Seq.filter (isLeader.Contains >> not)
                |> Seq.sortByDescending (fun shock -> uses[shock].Count)
                |> Seq.toList

            let falling = [
                for shock in neighbours do
                    let shared = uses[shock].FindAll(fun (k, _) -> uncovered.ContainsKey k)

                    if 2 * shared.Count > uses[shock].Count then
                        shock, -uncovered[fst shared[0]] / snd shared[0]
                        shared.ForEach(fun (k, _) -> uncovered.Remove k |> ignore)
            ]

            if falling.IsEmpty then None else Some(rising @ falling)

        let singles = List.init set.Shocks List.singleton

        let wholes =
            [ 0 .. set.Shocks - 1 ] |> List.groupBy (fun k -> components[set.Variates[k]]) |> List.map snd

        let exchanges = singles @ wholes |> List.choose exchange |> List.distinctBy (List.map fst >> List.sort)
        List.init set.Shocks (fun shock -> [ shock, 1.0 ]) @ exchanges |> List.map complete |> List.toArray
