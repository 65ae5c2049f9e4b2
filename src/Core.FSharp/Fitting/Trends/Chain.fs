// One Markov chain over a line's hyperparameters. Inference.fs decides how long the chains run. The core has no random
// numbers, so the caller supplies standard normals, and every other variate is made from those.
namespace AutoBalance.Core.Trends

open MathNet.Numerics.Distributions
open AutoBalance.Core

/// A chain's position.
[<NoEquality; NoComparison>]
type internal Position = {
    /// The hyperparameters, in the coordinates of the proposals.
    Coordinates: float array
    /// The same, in the standard normal coordinates of `LineModel.At`.
    Point: float array
    /// The log posterior density at the point, up to a constant.
    LogDensity: float
    /// The posterior mean of all the effects, given those hyperparameters.
    Effects: float array
}

/// A chain's position after a step, with the sum of the future payments' means at its effects.
[<NoEquality; NoComparison>]
type internal State = { Position: Position; Reserve: float }

/// The sampler's target: the marginal posterior of one line's hyperparameters. It holds a workspace, so each chain
/// needs its own.
[<Sealed>]
type internal Target(working: WorkingModel, future: CellDesign, whitening: Whitening) =
    let line, solver = working.Line, EffectsSolver working.Observations

    let logDensity (given: CellDistribution) (point: float array) =
        solver.Solve(working, given) - 0.5 * Dense.squaredNorm point

    /// The log marginal likelihood plus the log of the standard normal prior, up to a constant.
    member _.LogDensity(point: float array) : float = logDensity (line.Distribution(line.At point)) point

    /// The log density at some coordinates, and a function that gives the position there. The function must be called
    /// before the target is used again.
    member _.Evaluate(coordinates: float array) : float * (unit -> Position) =
        let point = whitening.Point coordinates
        let given = line.Distribution(line.At point)
        let density = logDensity given point

        density,
        fun () -> {
            Coordinates = coordinates
            Point = point
            LogDensity = density
            Effects = solver.AllEffects given
        }

    member _.State(position: Position) : State = {
        Position = position
        Reserve = Array.sum (future.Parts(line.Distribution(line.At position.Point), position.Effects))
    }

/// A blockwise independence sampler. Each step takes the groups of hyperparameters in turn, and with a group's
/// own frequency makes one Metropolis-Hastings update of it, from a proposal that does not depend on its current value.
module internal Chain =

    /// A chain starts from a draw whose SDs are this many times the proposal's. R-hat needs such overdispersed starts,
    /// so that chains which agree have really mixed.
    [<Literal>]
    let private Overdispersion = 1.5

    /// The normals that one group's update uses, in order: one for each coordinate, those whose squares make the t's
    /// chi-square, one to choose the component, one to decide whether to update at all, and two for the acceptance
    /// test.
    let private normalsOf (proposal: Proposal) : int = proposal.Coordinates.Length + proposal.DegreesOfFreedom + 4

    /// The normals that one step uses.
    let normalsPerStep (proposals: Proposal array) : int = Array.sumBy normalsOf proposals

    /// A draw from a random component's Gaussian, with its SDs multiplied by `scale`.
    let private draw (proposal: Proposal) (scale: float) (normals: float array) : float array =
        let count = proposal.Coordinates.Length
        let part = proposal.ComponentAt(Normal.CDF(0.0, 1.0, normals[count + proposal.DegreesOfFreedom]))
        part.At(Array.init count (fun n -> scale * normals[n]))

    let private isDue (proposal: Proposal, normals: float array) : bool =
        Normal.CDF(0.0, 1.0, normals[normals.Length - 3]) <= proposal.Frequency

    /// One Metropolis-Hastings update of one group. A t variate is a Gaussian times √(degrees of freedom / chi-square).
    let private move (target: Target) (position: Position) (proposal: Proposal, normals: float array) : Position =
        let chiSquare =
            Dense.squaredNorm (Array.sub normals proposal.Coordinates.Length proposal.DegreesOfFreedom)

        let own = draw proposal (sqrt (float proposal.DegreesOfFreedom / chiSquare)) normals
        let proposed = proposal.Densities >> Array.sum

        // Accept if ln(uniform) < the log acceptance ratio. Half the sum of two squared normals is exponential, and so
        // is distributed as −ln(uniform).
        let logUniform = -0.5 * Dense.squaredNorm normals[normals.Length - 2 ..]

        let least =
            position.LogDensity + logUniform - log (proposed (proposal.Of position.Coordinates) / proposed own)

        let density, accept = target.Evaluate(proposal.Into(position.Coordinates, own))
        if density > least then accept () else position

    /// The state after each step, given each step's normals. With no `last` state, the first step draws the start.
    let run (target: Target) (proposals: Proposal array) (last: State option) (normals: float array seq) : State array =
        let starts = proposals |> Array.scan (fun start proposal -> start + normalsOf proposal) 0

        let next (state: State option) (normals: float array) =
            let groups =
                proposals |> Array.mapi (fun n proposal -> proposal, normals[starts[n] .. starts[n + 1] - 1])

            match state with
            | Some state ->
                let position = groups |> Array.filter isDue |> Array.fold (move target) state.Position
                Some(if obj.ReferenceEquals(position, state.Position) then state else target.State position)
            | None ->
                let overdispersed point (proposal: Proposal, own) =
                    proposal.Into(point, draw proposal Overdispersion own)

                let _, start = target.Evaluate(Array.fold overdispersed (Proposal.centre proposals) groups)
                Some(target.State(start ()))

        normals |> Seq.scan next last |> Seq.tail |> Seq.choose id |> Seq.toArray
