namespace AutoBalance.Core.Trends

open MathNet.Numerics.Distributions

/// A chain's position, and what the effects' posterior mean there gives.
[<NoEquality; NoComparison>]
type internal State = {
    /// In the coordinates of `TrendLine.At`.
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

    /// The log density at a point.
    member _.Density(point: float array) : float =
        solver.Solve(working, line.Process(line.At point)) - 0.5 * Array.sumBy (fun z -> z * z) point

    /// The state at the point whose density was the last to be asked for.
    member _.State(point: float array, density: float) : State =
        let given = line.Process(line.At point)
        let effects = solver.AllEffects given

        {
            Point = point
            Density = density
            Effects = effects
            Reserve = Array.sum (future.Parts(given, effects))
        }

/// Metropolis-Hastings, as a pure function of standard normals. A step proposes new values for each group of
/// hyperparameters in turn, which owe nothing to its last.
module internal Chain =

    /// A chain starts this many times as far out as the proposals' SDs, so that chains which agree have mixed.
    [<Literal>]
    let private Overdispersion = 1.5

    /// A group's normals: for the move, for the t's denominator, one for the component, and two for the test.
    let private normalsOf (proposal: Proposal) : int = proposal.Coordinates.Length + Proposal.Freedom + 3

    /// The normals that one step uses.
    let normalsPerStep (proposals: Proposal array) : int = Array.sumBy normalsOf proposals

    let private squares (normals: float array) : float = Array.sumBy (fun z -> z * z) normals

    let private draw (proposal: Proposal) (stretch: float) (normals: float array) : float array =
        let count = proposal.Coordinates.Length
        let part = proposal.At(Normal.CDF(0.0, 1.0, normals[count + Proposal.Freedom]))
        part.Move(Array.init count (fun k -> stretch * normals[k]))

    let private move (target: Target) (state: State) (proposal: Proposal, normals: float array) : State =
        let denominator = squares (Array.sub normals proposal.Coordinates.Length Proposal.Freedom)
        let own = draw proposal (sqrt (float Proposal.Freedom / denominator)) normals
        let point = proposal.Into(state.Point, own)
        let density, proposed = target.Density point, proposal.Densities >> Array.sum
        let correction = log (proposed (proposal.Of state.Point) / proposed own)

        // Half the sum of two squared normals is exponential, which is minus the log of a uniform.
        if -0.5 * squares normals[normals.Length - 2 ..] < density - state.Density + correction then
            target.State(point, density)
        else
            state

    /// The state after each step, given each step's normals.
    let run (target: Target) (proposals: Proposal array) (last: State option) (normals: float array seq) : State array =
        let starts = proposals |> Array.scan (fun start proposal -> start + normalsOf proposal) 0

        let next (state: State option) (normals: float array) =
            let groups =
                proposals |> Array.mapi (fun k proposal -> proposal, normals[starts[k] .. starts[k + 1] - 1])

            match state with
            | Some state -> Some(Array.fold (move target) state groups)
            | None ->
                let far point (proposal: Proposal, own) = proposal.Into(point, draw proposal Overdispersion own)
                let point = Array.fold far (Proposal.centre proposals) groups
                Some(target.State(point, target.Density point))

        normals |> Seq.scan next last |> Seq.tail |> Seq.choose id |> Seq.toArray
