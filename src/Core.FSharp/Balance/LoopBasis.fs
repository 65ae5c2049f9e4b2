namespace AutoBalance.Core

open System.Collections.Generic

/// The log shares that close every loop, as combinations of those that remain free.
[<NoEquality; NoComparison>]
type internal LoopBasis = {
    /// The number of free log shares.
    Free: int
    /// For each log share, the free ones that it is made of, with their multiples. They are few.
    Parts: struct (int * float) array array
}

module internal LoopBasis =

    /// An equation among log shares: the multiples, by share, that add up to zero.
    type private Equation = Map<int, float>

    /// Takes a share out of an equation, by means of the equation in which that share's multiple is 1.
    let private eliminate (share: int) (pivot: Equation) (equation: Equation) : Equation =
        let subtract factor rest other multiple =
            let difference = defaultArg (Map.tryFind other rest) 0.0 - factor * multiple
            // Multiples are ratios of small whole numbers, so one this small is rounding.
            if abs difference < 1e-9 then Map.remove other rest else Map.add other difference rest

        match equation.TryFind share with
        | Some factor -> Map.fold (subtract factor) equation pivot
        | None -> equation

    /// Gauss-Jordan elimination. The lightest shares are eliminated, so that no small array's figures are lost in a
    /// large one's.
    let create (weights: float array) (loops: Combination list) : LoopBasis =
        let pivots = Dictionary<int, Equation>()

        let reduce equation share _ =
            if pivots.ContainsKey share then eliminate share pivots[share] equation else equation

        for loop in loops do
            let equation = Map.fold reduce (Map.map (fun _ count -> float count) loop) loop

            if not equation.IsEmpty then
                let lightest = equation.Keys |> Seq.minBy (Array.get weights)
                let pivot = equation |> Map.map (fun _ multiple -> multiple / equation[lightest])

                for share in Seq.toArray pivots.Keys do
                    pivots[share] <- eliminate lightest pivot pivots[share]

                pivots[lightest] <- pivot

        let free = [| 0 .. weights.Length - 1 |] |> Array.filter (pivots.ContainsKey >> not)
        let number (share: int) = System.Array.BinarySearch(free, share)

        let parts share =
            if pivots.ContainsKey share then
                [| for entry in pivots[share].Remove share -> struct (number entry.Key, -entry.Value) |]
            else
                [| struct (number share, 1.0) |]

        { Free = free.Length; Parts = Array.init weights.Length parts }

    /// The Newton step -H⁻¹g among the log shares that close the loops. H is given by rows.
    let newton (basis: LoopBasis) (hessian: float array array) (gradient: float array) : float array =
        // The last column is the right-hand side, which `factor` takes half way to the solution.
        let system = Dense(basis.Free, basis.Free + 1)
        let row = Array.zeroCreate<float> basis.Free

        for i in 0 .. gradient.Length - 1 do
            System.Array.Clear row

            for j in 0 .. gradient.Length - 1 do
                for struct (l, multiple) in basis.Parts[j] do
                    row[l] <- row[l] + multiple * hessian[i][j]

            for struct (k, multiple) in basis.Parts[i] do
                system[k, basis.Free] <- system[k, basis.Free] - multiple * gradient[i]

                for l in k .. basis.Free - 1 do
                    system[k, l] <- system[k, l] + multiple * row[l]

        Dense.factor system |> ignore
        let step = Dense.init basis.Free 1 (fun k _ -> system[k, basis.Free])
        Dense.solveUpper system step
        basis.Parts |> Array.map (Array.sumBy (fun (struct (k, multiple)) -> multiple * step[k, 0]))
