namespace AutoBalance.Core

open System.Collections.Generic

/// Which variates each cell is made of. `Start`, `Variate` and `Component` are as in `Loadings`.
[<NoEquality; NoComparison>]
type internal Wiring = {
    Start: int array
    Variate: int array
    Component: int array
    /// For each entry, its cell.
    Cell: int array
} with

    /// The idiosyncratic variate of an entry's cell.
    member this.Own(entry: int) : int = this.Variate[this.Start[this.Cell[entry]]]

    /// A shock's entry links two variates, the shock's and its cell's own. Given one, this is the other.
    member this.OtherEnd(entry: int, variate: int) : int =
        if variate = this.Variate[entry] then this.Own entry else this.Variate[entry]

    /// The number of an entry's shock, or -1 for an idiosyncratic entry.
    member this.Shock(entry: int) : int = this.Component[this.Variate[entry]] - 1

module internal Wiring =

    /// Gives each random cell its own variate, and each shock one for every subset in which it hits a cell.
    /// `subsets` holds each shock's subset at each place, and `shocksOn` lists the shocks that hit a random cell.
    let create (layout: Layout) (means: float array) (subsets: int array array) (shocksOn: int -> int array) : Wiring =
        let start = Array.zeroCreate (means.Length + 1)
        let used = subsets |> Array.map (fun _ -> Array.zeroCreate<bool> layout.Grid.Size)

        for cell in 0 .. means.Length - 1 do
            start[cell + 1] <- start[cell]

            if means[cell] > 0.0 then
                let shocks = shocksOn cell
                start[cell + 1] <- start[cell] + 1 + shocks.Length

                for shock in shocks do
                    used[shock][subsets[shock][layout.PlaceOf cell]] <- true

        let components = ResizeArray<int>(means.Length)

        // The next variate's number, for a component. Where none is wanted, the result is never read.
        let number part wanted =
            if wanted then
                components.Add part

            components.Count - 1

        let own = means |> Array.map (fun mean -> number 0 (mean > 0.0))
        let shared = used |> Array.mapi (fun shock -> Array.map (number (shock + 1)))
        let variates, cells = Array.zeroCreate start[means.Length], Array.zeroCreate start[means.Length]

        for cell in 0 .. means.Length - 1 do
            if means[cell] > 0.0 then
                let shocks = shocksOn cell
                Array.fill cells start[cell] (1 + shocks.Length) cell
                variates[start[cell]] <- own[cell]

                for k in 0 .. shocks.Length - 1 do
                    variates[start[cell] + 1 + k] <- shared[shocks[k]][subsets[shocks[k]][layout.PlaceOf cell]]

        {
            Start = start
            Variate = variates
            Component = components.ToArray()
            Cell = cells
        }

    /// The linked entries at each variate: those from `first[k]` up to `first[k + 1]` in `entries`.
    let private adjacency (wiring: Wiring) (isLink: int -> bool) : int array * int array =
        let links = Array.init wiring.Variate.Length (fun entry -> wiring.Shock entry >= 0 && isLink entry)

        let eachEnd (action: int -> int -> unit) =
            for entry in links.Length - 1 .. -1 .. 0 do
                if links[entry] then
                    action (wiring.Own entry) entry
                    action wiring.Variate[entry] entry

        // A counting sort: count each variate's links, add up to where its run ends, and fill the run backwards.
        let first = Array.zeroCreate (wiring.Component.Length + 1)
        eachEnd (fun variate _ -> first[variate] <- first[variate] + 1)

        for variate in 1 .. wiring.Component.Length do
            first[variate] <- first[variate] + first[variate - 1]

        let entries = Array.zeroCreate (Array.last first)

        eachEnd (fun variate entry ->
            first[variate] <- first[variate] - 1
            entries[first[variate]] <- entry)

        first, entries

    /// Walks breadth first over the shock entries that link a cell's own variate to a shock's, starting at each root
    /// that has not been reached. `cross entry target reached` sees every link, and says whether to go on from its
    /// target.
    let walk (wiring: Wiring) (isLink: int -> bool) (isRoot: int -> bool) (cross: int -> int -> bool -> bool) : unit =
        let first, entries = adjacency wiring isLink
        let reached = Array.zeroCreate<bool> wiring.Component.Length
        let queue = Queue<int>()

        let reach variate =
            reached[variate] <- true
            queue.Enqueue variate

        for root in 0 .. reached.Length - 1 do
            if not reached[root] && isRoot root then
                reach root

            while queue.Count > 0 do
                let variate = queue.Dequeue()

                for k in first[variate] .. first[variate + 1] - 1 do
                    let entry = entries[k]
                    let target = wiring.OtherEnd(entry, variate)

                    if cross entry target reached[target] && not reached[target] then
                        reach target
