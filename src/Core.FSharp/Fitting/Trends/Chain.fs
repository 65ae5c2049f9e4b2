// One Markov chain over a line's hyperparameters. Inference.fs decides how long the chains run. The core has no random
// numbers, so the caller supplies standard normals, and every other variate is made from those.
namespace AutoBalance.Core.Trends

open MathNet.Numerics.Distributions
open AutoBalance.Core

/// A chain's position, with the figures that are averaged or monitored there.
[<NoEquality; NoComparison>]
type internal State = {
    /// The hyperparameters, in the standard normal coordinates of `LineModel.At`.
    Point: float array
    /// The log posterior density at the point, up to a constant.
    LogDensity: float
    /// The posterior mean of all the effects, given those hyperparameters.
    Effects: float array
    /// The sum of the future payments' means at those effects.
    Reserve: float
}

/// The sampler's target: the marginal posterior of one line's hyperparameters. It holds a workspace, so each chain
/// needs its own.
[<Sealed>]
type internal Target(working: WorkingModel, future: CellDesign) =
    let line, solver = working.Line, EffectsSolver working.Observations

    /// The log marginal likelihood plus the log of the standard normal prior, up to a constant.
    member _.LogDensity(point: float array) : float =
        solver.Solve(working, line.Distribution(line.At point)) - 0.5 * Dense.squaredNorm point

    /// The state at a point. It reuses the last solution, so `LogDensity` must just have been called at that point.
    member _.State(point: float array, density: float) : State =
        let given = line.Distribution(line.At point)
        let effects = solver.AllEffects given

        {
            Point = point
            LogDensity = density
            Effects = effects
            Reserve = Array.sum (future.Parts(given, effects))
        }

/// A blockwise independence sampler. Each step makes one Metropolis-Hastings update of each group of hyperparameters in
/// turn, from a proposal that does not depend on the group's current value.
module internal Chain =

    /// A chain starts from a draw whose SDs are this many times the proposal's. R-hat needs such overdispersed starts,
    /// so that chains which agree have really mixed.
    [<Literal>]
    let private Overdispersion = 1.5

    /// The normals that one group's update uses, in order: one for each coordinate, those whose squares make the t's
    /// chi-square, one to choose the component, and two for the acceptance test.
    let private normalsOf (proposal: Proposal) : int = proposal.Coordinates.Length + Proposal.DegreesOfFreedom + 3

    /// The normals that one step uses.
    let normalsPerStep (proposals: Proposal array) : int = Array.sumBy normalsOf proposals

    /// A draw from a random component's Gaussian, with its SDs multiplied by `scale`.
    let private draw (proposal: Proposal) (scale: float) (normals: float array) : float array =
        let count = proposal.Coordinates.Length
        let part = proposal.ComponentAt(Normal.CDF(0.0, 1.0, normals[count + Proposal.DegreesOfFreedom]))
        part.At(Array.init count (fun n -> scale * normals[n]))

    /// One Metropolis-Hastings update of one group. A t variate is a Gaussian times √(degrees of freedom / chi-square).
    let private move (target: Target) (state: State) (proposal: Proposal, normals: float array) : State =
        let chiSquare =
            Dense.squaredNorm (Array.sub normals proposal.Coordinates.Length Proposal.DegreesOfFreedom)

        let own = draw proposal (sqrt (float Proposal.DegreesOfFreedom / chiSquare)) normals
        let point = proposal.Into(state.Point, own)
        let density, proposed = target.LogDensity point, proposal.Densities >> Array.sum
        let correction = log (proposed (proposal.Of state.Point) / proposed own)

        // Accept if ln(uniform) < the log acceptance ratio. Half the sum of two squared normals is exponential, and so
        // is distributed as −ln(uniform).
        if -0.5 * Dense.squaredNorm normals[normals.Length - 2 ..] < density - state.LogDensity + correction then
            target.State(point, density)
        else
            state

    /// The state after each step, given each step's normals. With no `last` state, the first step draws the start.
    let run (target: Target) (proposals: Proposal array) (last: State option) (normals: float array seq) : State array =
        let starts = proposals |> Array.scan (fun start proposal -> start + normalsOf proposal) 0

        let next (state: State option) (normals: float array) =
            let groups =
                proposals |> Array.mapi (fun n proposal -> proposal, normals[starts[n] .. starts[n + 1] - 1])

            match state with
            | Some state -> Some(Array.fold (move target) state groups)
            | None ->
                let overdispersed point (proposal: Proposal, own) =
                    proposal.Into(point, draw proposal Overdispersion own)

                let point = Array.fold overdispersed (Proposal.centre proposals) groups
                Some(target.State(point, target.LogDensity point))

        normals |> Seq.scan next last |> Seq.tail |> Seq.choose id |> Seq.toArray
