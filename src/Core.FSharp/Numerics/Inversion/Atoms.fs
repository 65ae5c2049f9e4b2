namespace AutoBalance.Core

open System

/// A discrete distribution, listed in ascending order.
[<NoEquality; NoComparison>]
type internal Atoms = {
    Values: float array
    Masses: float array
    /// The probability of the atoms that were too light to keep.
    Lost: float
}

/// A sum at p = 1 with few terms or few jumps, by enumeration. Each half of the terms is listed, and the two lists
/// meet in the middle, so n atoms in each stand for n² of the sum.
module internal Atoms =

    /// The most atoms that one enumeration may make, which keeps it to a fraction of a second.
    [<Literal>]
    let private Budget = 1_500_000

    /// An atom is dropped if it is this light beside the tail that matters. A whole budget of them is 1e-8 of it.
    [<Literal>]
    let private Negligible = 1e-14

    /// The counts of a Poisson variate, with their probabilities, that are no lighter than `lightest`.
    let private counts (lightest: float) (index: float) : (float * float) array =
        let from start direction =
            Seq.initInfinite (fun k -> start + direction * float k)
            |> Seq.map (fun n -> n, (if n < 0.0 then 0.0 else exp (Elementary.logPoisson n index)))
            |> Seq.takeWhile (fun (_, mass) -> mass >= lightest)

        Seq.append (from (round index) 1.0) (from (round index - 1.0) -1.0) |> Seq.toArray

    /// Sorts atoms and joins those that differ only by rounding.
    let private tidy (values: float array) (masses: float array) (lost: float) : Atoms =
        Array.Sort(values, masses)
        let mutable last = 0

        for k in 1 .. values.Length - 1 do
            if values[k] - values[last] <= 1e-14 * values[k] then
                masses[last] <- masses[last] + masses[k]
            else
                last <- last + 1
                values[last] <- values[k]
                masses[last] <- masses[k]

        { Values = values[..last]; Masses = masses[..last]; Lost = lost }

    /// Adds one term, unless that makes more than `room` atoms; also gives how many it made. All that lies beyond
    /// the cap becomes one atom at its mean, which changes no figure at or below the cap.
    let private add (lightest: float) (cap: float) (room: int) (scale: float, index: float) (atoms: Atoms) =
        let counts = counts lightest index
        let values, masses = ResizeArray<float>(), ResizeArray<float>()
        // The counts that were left out start below `lightest`, and die away well within an SD on each side.
        let mutable lost = atoms.Lost + lightest * (2.0 + sqrt index)
        let mutable beyond, moment = 0.0, 0.0

        // Most pairs may prove too light to keep, but merely looking at ten budgets of them takes too long.
        if float counts.Length * float atoms.Values.Length > 10.0 * float Budget then
            None
        else
            for count, probability in counts do
                if values.Count <= room then
                    for k in 0 .. atoms.Values.Length - 1 do
                        let value, mass = atoms.Values[k] + count * scale, atoms.Masses[k] * probability

                        if value > cap then
                            beyond <- beyond + mass
                            moment <- moment + mass * value
                        elif mass < lightest then
                            lost <- lost + mass
                        else
                            values.Add value
                            masses.Add mass

            values.Add(if beyond > 0.0 then moment / beyond else 2.0 * cap)
            masses.Add beyond

            if values.Count > room then
                None
            else
                Some(tidy (values.ToArray()) (masses.ToArray()) lost, values.Count)

    /// The two halves of a sum, good up to the cap and for tails of about `tail`; or none, if they are too long.
    let halves (terms: Terms) (cap: float) (tail: float) : (Atoms * Atoms) option =
        let rec grow room (shorter: Atoms) (longer: Atoms) remaining =
            match remaining with
            | [] -> Some(shorter, longer)
            | term :: rest ->
                // The terms still to come will each make at least as many atoms, so a failure shows early.
                match add (Negligible * tail) cap (room / remaining.Length) term shorter with
                | None -> None
                | Some(grown, made) when grown.Values.Length > longer.Values.Length ->
                    grow (room - made) longer grown rest
                | Some(grown, made) -> grow (room - made) grown longer rest

        let zero = { Values = [| 0.0 |]; Masses = [| 1.0 |]; Lost = 0.0 }

        // These could never fit the budget, and would be slow to find that out.
        if Array.max terms.Indices > 1e9 || terms.Count > 1000 then
            None
        else
            Array.zip terms.Scales terms.Indices
            |> Array.sortByDescending snd
            |> Array.toList
            |> grow Budget zero zero

    /// The tails of the sum of two halves, by one sweep up the first and down the second.
    let tails (cap: float) (first: Atoms, second: Atoms) : float -> Tails =
        let below = Array.scan (+) 0.0 second.Masses
        let above = Array.scanBack (+) second.Masses 0.0
        let momentAbove = Array.scanBack (+) (Array.map2 (*) second.Values second.Masses) 0.0

        fun q ->
            let mutable split, lower, upper, stopLoss = second.Values.Length, 0.0, 0.0, 0.0

            for k in 0 .. first.Values.Length - 1 do
                let value, mass = first.Values[k], first.Masses[k]

                while split > 0 && value + second.Values[split - 1] > q do
                    split <- split - 1

                lower <- lower + mass * below[split]
                upper <- upper + mass * above[split]
                stopLoss <- stopLoss + mass * (momentAbove[split] + (value - q) * above[split])

            let error = if q > cap then 1.0 else first.Lost + second.Lost + 1e-13 * min lower upper
            // The smaller tail has gathered less rounding.
            let lower, upper = if lower < upper then lower, 1.0 - lower else 1.0 - upper, upper
            let largest = Array.last first.Values + Array.last second.Values

            {
                Tails.exact lower upper stopLoss with
                    TailError = error
                    StopLoss = { Value = stopLoss; Error = error * largest }
            }
