namespace AutoBalance.Core.Trends

/// What a chain proposes for one group of hyperparameters: a mixture of Student's t distributions. The groups are
/// nearly independent, so each moves alone. A group has a component for each mode that it may have.
[<NoEquality; NoComparison>]
type internal Proposal = {
    /// The group's coordinates in a point.
    Coordinates: int array
    Components: Gaussian array
    /// They add up to 1.
    Weights: float array
} with

    /// The components' degrees of freedom, with which their tails outlast the posterior's.
    static member Freedom: int = 8

    member this.Of(point: float array) : float array = Array.map (Array.get point) this.Coordinates

    /// A point with the group's coordinates replaced.
    member this.Into(point: float array, own: float array) : float array =
        let moved = Array.copy point
        Array.iter2 (Array.set moved) this.Coordinates own
        moved

    member this.Heaviest: int = this.Weights |> Array.indexed |> Array.maxBy snd |> fst

    /// Each component's part of the density, up to a constant.
    member this.Densities(own: float array) : float array =
        let freedom = float Proposal.Freedom

        (this.Components, this.Weights)
        ||> Array.map2 (fun part weight ->
            weight / part.Volume * (1.0 + part.Distance own / freedom) ** (-0.5 * (freedom + float own.Length)))

    /// The component at this level of their cumulative weights.
    member this.At(level: float) : Gaussian =
        let below = Array.scan (+) 0.0 this.Weights |> Array.findIndexBack (fun sum -> sum <= level)
        this.Components[min below (this.Weights.Length - 1)]

module internal Proposal =

    /// Every component gets at least about this weight, so that the chains visit a mode that was underrated.
    [<Literal>]
    let private LeastWeight = 0.1

    /// Newton's approximation is worth about this many of the chains' points.
    [<Literal>]
    let private Worth = 200.0

    let private normalised (masses: float array) : float array =
        let floored = masses |> Array.map (fun mass -> mass / Array.sum masses + LeastWeight)
        floored |> Array.map (fun weight -> weight / Array.sum floored)

    /// One for each group, at the points from which its modes are sought.
    let initial (priors: Hyperparameter array) : Proposal array = [|
        for _, group in Array.init priors.Length id |> Array.groupBy (fun k -> priors[k].Group) do
            let starts = group |> Array.map (fun k -> priors[k].Starts) |> Array.transpose

            {
                Coordinates = group
                Components = Array.map Gaussian.initial starts
                Weights = normalised (Array.create starts.Length 1.0)
            }
    |]

    /// The point at the centre of each group's heaviest component.
    let centre (proposals: Proposal array) : float array =
        (Array.zeroCreate (proposals |> Array.sumBy _.Coordinates.Length), proposals)
        ||> Array.fold (fun point group -> group.Into(point, group.Components[group.Heaviest].Centre))

    /// One step of Newton's method for each component, with the other groups at a point. It gives the steps' lengths.
    let improve (density: float array -> float) (point: float array) (proposal: Proposal) : Proposal * float array =
        let ofGroup own = density (proposal.Into(point, own))
        let components, lengths = proposal.Components |> Array.map (Gaussian.improve ofGroup) |> Array.unzip

        // Laplace's approximation of each mode's mass.
        let logs = components |> Array.map (fun part -> ofGroup part.Centre + log part.Volume)
        let masses = logs |> Array.map (fun x -> if x = Array.max logs then 1.0 else exp (x - Array.max logs))
        { proposal with Components = components; Weights = normalised masses }, lengths

    /// One step of expectation-maximisation towards the chains' points. A stuck chain widens it, and so is freed.
    let adapt (points: float array array) (proposal: Proposal) : Proposal =
        let own = Array.map proposal.Of points

        let memberships =
            own
            |> Array.map (proposal.Densities >> fun parts -> parts |> Array.map (fun part -> part / Array.sum parts))
            |> Array.transpose

        {
            proposal with
                Components = (proposal.Components, memberships) ||> Array.map2 (Gaussian.adapt Worth own)
                Weights = normalised (Array.map Array.sum memberships)
        }
