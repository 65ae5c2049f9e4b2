namespace AutoBalance.Core.Trends

/// A chain's position, and what the effects' posterior mean there gives.
[<NoEquality; NoComparison>]
type internal State = {
    /// In the coordinates of `BoxCox`.
    Point: float array
    Density: float
    Effects: float array
    /// The sum of the future payments' means.
    Reserve: float
}

/// The posterior of one line's hyperparameters, with the observations linearised about a mode. It has one caller.
[<Sealed>]
type internal Target(working: Working, future: Cells) =
    let line, solver = working.Line, Solver working.Observer

    member _.Line: TrendLine = line

    /// The log density at a point of `TrendLine.At`.
    member _.Untransformed(point: float array) : float =
        solver.Solve(working, line.Process(line.At point)) - 0.5 * Array.sumBy (fun z -> z * z) point

    /// The log density at a point of a chain.
    member this.Density(transformed: float array) : float =
        let point = BoxCox.invert line transformed

        if System.Double.IsFinite(Array.sum point) then
            this.Untransformed point - BoxCox.logJacobian line point
        else
            -infinity

    /// The state at the point whose density was the last to be asked for.
    member _.State(point: float array, density: float) : State =
        let given = line.Process(line.At(BoxCox.invert line point))
        let effects = solver.AllEffects given

        {
            Point = point
            Density = density
            Effects = effects
            Reserve = Array.sum (future.Parts(given, effects))
        }

/// Metropolis-Hastings, as a pure function of standard normals.
module internal Chain =

    /// The proposal is a Student's t with so many degrees of freedom, whose tails outlast the posterior's.
    [<Literal>]
    let private Freedom = 10

    /// One step in so many is a random walk, which frees a chain from a place that the proposal seldom visits.
    [<Literal>]
    let private WalkEvery = 5

    /// The length of the random walk's step in SDs: 2.38, from Roberts, Gelman and Gilks (1997), cut for a skewed target.
    [<Literal>]
    let private WalkStep = 2.0

    /// A chain starts this many times as far out as the proposal's SDs.
    [<Literal>]
    let private Overdispersion = 1.5

    /// The normals that one step uses: for the move, for the t's denominator, and two for the test.
    let normalsPerStep (line: TrendLine) : int = line.Hyperparameters.Length + Freedom + 2

    let private squares (normals: float array) (start: int) (count: int) : float =
        let mutable sum = 0.0

        for k in start .. start + count - 1 do
            sum <- sum + normals[k] * normals[k]

        sum

    /// The state after each step, given each step's normals. Most steps propose a point that owes nothing to the last.
    /// A chain with no state yet starts farther from the centre than the proposal's draws, so that chains which agree
    /// have mixed.
    let run (target: Target) (proposal: Proposal) (last: State option) (normals: float array seq) : State array =
        let count = proposal.Centre.Length

        let logProposal point =
            -0.5 * float (Freedom + count) * log (1.0 + proposal.Distance point / float Freedom)

        let move from (stretch: float) (normals: float array) =
            proposal.Move(from, Array.init count (fun k -> stretch * normals[k]))

        let start (normals: float array) =
            let far = move proposal.Centre Overdispersion normals

            let point =
                Array.map2 (fun x z -> if System.Double.IsFinite z then x else 0.0) far (BoxCox.invert target.Line far)

            target.State(point, target.Density point)

        let step (number: int) (normals: float array) (state: State) =
            let walks = number % WalkEvery = WalkEvery - 1

            let point =
                if walks then
                    move state.Point (WalkStep / sqrt (float count)) normals
                else
                    move proposal.Centre (sqrt (float Freedom / squares normals count Freedom)) normals

            let density = target.Density point
            let correction = if walks then 0.0 else logProposal state.Point - logProposal point

            // Half the sum of two squared normals is exponential, which is minus the log of a uniform.
            if -0.5 * squares normals (count + Freedom) 2 < density - state.Density + correction then
                target.State(point, density)
            else
                state

        let next (state: State option) (number: int, normals: float array) =
            Some(state |> Option.map (step number normals) |> Option.defaultWith (fun () -> start normals))

        Seq.indexed normals |> Seq.scan next last |> Seq.tail |> Seq.choose id |> Seq.toArray
