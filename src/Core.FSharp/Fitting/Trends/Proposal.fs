// The proposal distributions of the Metropolis-Hastings sampler in Chain.fs, and how they are fitted to the posterior.
namespace AutoBalance.Core.Trends

/// The proposal for one group of hyperparameters: a mixture of multivariate Student's t distributions, with one
/// component for each mode that the group may have. Groups are nearly independent in the posterior, so each is updated
/// alone.
[<NoEquality; NoComparison>]
type internal Proposal = {
    Group: Group
    /// The positions of the group's hyperparameters in a point of the sampler's space.
    Coordinates: int array
    /// The location and the scale matrix of each component.
    Components: Gaussian array
    /// The components' probabilities, which add up to 1.
    Weights: float array
    /// The probability that a step of a chain updates the group.
    Frequency: float
} with

    /// Few enough that the proposal has heavier tails than the posterior, as an independence sampler needs: 8 for a
    /// variance function, whose posterior is skewed, and 24 for the other groups, which are nearly Gaussian.
    member this.DegreesOfFreedom: int = if this.Group.IsVariance then 8 else 24

    /// The group's coordinates of a point.
    member this.Of(point: float array) : float array = Array.map (Array.get point) this.Coordinates

    /// A copy of a point, with the group's coordinates replaced by `own`.
    member this.Into(point: float array, own: float array) : float array =
        let moved = Array.copy point
        Array.iter2 (Array.set moved) this.Coordinates own
        moved

    /// The component that has the largest weight.
    member this.Dominant: int = this.Weights |> Array.indexed |> Array.maxBy snd |> fst

    /// Each component's weight times its t density at the group's coordinates, up to a common constant.
    member this.Densities(own: float array) : float array =
        let freedom = float this.DegreesOfFreedom

        (this.Components, this.Weights)
        ||> Array.map2 (fun part weight ->
            weight / part.SqrtDeterminant
            * (1.0 + part.SquaredDistance own / freedom) ** (-0.5 * (freedom + float own.Length)))

    /// The component that a uniform number from 0 to 1 selects.
    member this.ComponentAt(level: float) : Gaussian =
        let below = Array.scan (+) 0.0 this.Weights |> Array.findIndexBack (fun sum -> sum <= level)
        this.Components[min below (this.Weights.Length - 1)]

module internal Proposal =

    /// Added to each weight before they are normalised, so that the chains still visit a mode whose mass was
    /// underestimated.
    [<Literal>]
    let private DefensiveWeight = 0.1

    /// When a component is fitted to the chains' points, its last estimate counts as this many points, so that a short
    /// round cannot spoil it.
    [<Literal>]
    let private PriorSampleSize = 200.0

    let private normalised (masses: float array) : float array =
        let floored = masses |> Array.map (fun mass -> mass / Array.sum masses + DefensiveWeight)
        floored |> Array.map (fun weight -> weight / Array.sum floored)

    /// A proposal for each group, with its components at the points from which the modes are sought.
    let initial (priors: Hyperparameter array) : Proposal array = [|
        for name, group in Array.init priors.Length id |> Array.groupBy (fun n -> priors[n].Group) do
            let starts = group |> Array.map (fun n -> priors[n].Starts) |> Array.transpose

            {
                Group = name
                Coordinates = group
                Components = Array.map Gaussian.initial starts
                Weights = normalised (Array.create starts.Length 1.0)
                Frequency = 1.0
            }
    |]

    /// The point that has each group at the mean of its dominant component.
    let centre (proposals: Proposal array) : float array =
        (Array.zeroCreate (proposals |> Array.sumBy _.Coordinates.Length), proposals)
        ||> Array.fold (fun point group -> group.Into(point, group.Components[group.Dominant].Mean))

    /// One step of Newton's method for each component, with the other groups held at `point`. It also returns each
    /// step's length in SDs.
    let newtonStep
        (turnsAxes: bool)
        (density: float array -> float)
        (point: float array)
        (proposal: Proposal)
        : Proposal * float array =
        let ofGroup own = density (proposal.Into(point, own))

        let components, lengths =
            proposal.Components |> Array.map (Gaussian.newtonStep turnsAxes ofGroup) |> Array.unzip

        // Laplace's approximation: a mode's mass is in proportion to its density times the root of its determinant.
        let logs = components |> Array.map (fun part -> ofGroup part.Mean + log part.SqrtDeterminant)
        let masses = logs |> Array.map (fun x -> if x = Array.max logs then 1.0 else exp (x - Array.max logs))
        { proposal with Components = components; Weights = normalised masses }, lengths

    /// One step of the EM algorithm for a mixture, fitted to the chains' points. A chain that is stuck far out in a
    /// tail repeats its point, which widens the proposal there and so frees it.
    let adapt (points: float array array) (proposal: Proposal) : Proposal =
        let own = Array.map proposal.Of points

        let memberships =
            own
            |> Array.map (proposal.Densities >> fun parts -> parts |> Array.map (fun part -> part / Array.sum parts))
            |> Array.transpose

        {
            proposal with
                Components = (proposal.Components, memberships) ||> Array.map2 (Gaussian.adapt PriorSampleSize own)
                Weights = normalised (Array.map Array.sum memberships)
        }
