namespace AutoBalance.Core

open System.Collections.Generic

/// Whole multiples of the unknown log shares, by their numbers. None is zero.
type internal Combination = Map<int, int>

/// What balance ties together. A shock's share of a cell is their CVs' squared ratio, so in a balanced model each
/// variate's log squared CV is that of its group's first variate, plus a combination of the log shares.
[<NoEquality; NoComparison>]
type internal CvConstraints = {
    /// For each variate, its group: the variates that it is linked to, through any array.
    Group: int array
    /// For each variate, its combination's position in `Combinations`.
    Offset: int array
    Combinations: Combination array
    /// Where two routes lead to one variate, their difference, which must come to zero.
    Loops: Combination list
}

module internal CvConstraints =

    /// The combination plus `factor` times the addend.
    let add (factor: int) (addend: Combination) (combination: Combination) : Combination =
        addend
        |> Map.fold
            (fun sum share count ->
                match defaultArg (Map.tryFind share sum) 0 + factor * count with
                | 0 -> Map.remove share sum
                | total -> Map.add share total sum)
            combination

    /// `shareOf` numbers the unknown share of each shock entry.
    let find (wiring: Wiring) (shareOf: int -> int) : CvConstraints =
        let group = Array.init wiring.Component.Length id
        let offset = Array.zeroCreate group.Length
        // Millions of variates have few combinations between them, so each is made once.
        let combinations = ResizeArray<Combination> [ Map.empty ]
        let numbers = Dictionary<Combination, int>(dict [ Map.empty, 0 ])
        let steps = Dictionary<struct (int * int * int), int>()
        let loops = HashSet<struct (int * int)>()

        let step start share sign =
            match steps.TryGetValue(struct (start, share, sign)) with
            | true, known -> known
            | _ ->
                let next = add sign (Map [ share, 1 ]) combinations[start]

                if numbers.TryAdd(next, combinations.Count) then
                    combinations.Add next

                steps[struct (start, share, sign)] <- numbers[next]
                numbers[next]

        let cross entry target reached =
            let toCell = target = wiring.Own entry
            let source = wiring.OtherEnd(entry, target)
            let next = step offset[source] (shareOf entry) (if toCell then 1 else -1)

            if not reached then
                group[target] <- group[source]
                offset[target] <- next
            elif next <> offset[target] then
                loops.Add(struct (next, offset[target])) |> ignore

            true

        Wiring.walk wiring (fun _ -> true) (fun _ -> true) cross

        {
            Group = group
            Offset = offset
            Combinations = combinations.ToArray()
            Loops = List.distinct [ for struct (a, b) in loops -> add -1 combinations[a] combinations[b] ]
        }
