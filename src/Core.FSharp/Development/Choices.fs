// How one line is developed, with every period given by its position. Origins and developments count from 1.
namespace AutoBalance.Core

open System
open System.Collections.Generic

/// Link ratios that are left out of the averages.
[<RequireQualifiedAccess>]
type internal Dropped =
    /// The one that starts from this cell.
    | Ratio of origin: int * development: int
    /// Those that end in this calendar period.
    | Diagonal of calendar: int
    /// All of this origin's.
    | Origin of position: int

    /// Whether it leaves out the ratio that starts from a cell.
    member this.Holds(grid: Grid, origin: int, development: int) : bool =
        match this with
        | Ratio(i, j) -> i = origin && j = development
        | Diagonal calendar -> calendar = grid.Calendar(origin, development + 1)
        | Origin i -> i = origin

/// The origins that a selection is for.
[<RequireQualifiedAccess; NoComparison>]
type internal OriginRange =
    /// Both ends are included, and an end that is null is open.
    | Between of first: Nullable<int> * last: Nullable<int>
    /// The grid's latest, which are other origins at each valuation.
    | Last of count: int

    member this.Holds(grid: Grid, origin: int) : bool =
        match this with
        | Between(first, last) -> first.GetValueOrDefault origin <= origin && origin <= last.GetValueOrDefault origin
        | Last count -> origin > grid.Origins.Count - count

[<NoComparison>]
type internal SelectedEstimate = {
    Range: OriginRange
    Blend: Blend
} with

    /// An origin's estimate: the last that is selected for it, or else the usual one.
    static member For(all: SelectedEstimate array, usual: Technique, grid: Grid, origin: int) : Blend =
        match all |> Array.tryFindBack _.Range.Holds(grid, origin) with
        | Some selected -> selected.Blend
        | None -> Blend.Of usual

/// The user's own factors for one basis.
[<NoEquality; NoComparison>]
type internal OwnFactors = {
    /// By the development that each starts from. Those from the line's last development on multiply into its tail.
    Factors: IReadOnlyDictionary<int, float>
    TailFactor: float
} with

    member this.IsEmpty: bool = this.Factors.Count = 0 && this.TailFactor = 1.0

[<NoEquality; NoComparison; RequireQualifiedAccess>]
type internal Choices = {
    /// With `Method`, the estimate of every origin that `Selections` leaves.
    Basis: DevelopmentBasis
    Method: DevelopmentMethod
    Selections: SelectedEstimate array
    Average: LinkAverage
    /// How many of each development's latest ratios are used.
    Last: int
    DropExtremes: bool
    Dropped: Dropped array
    Paid: OwnFactors
    Incurred: OwnFactors
    /// The number of developments over which a tail is extrapolated, by the rule that the GLM uses; 0 for none. It
    /// serves a basis that has no tail of the user's own.
    Tail: int
    Sigma: SigmaRule
    /// For each origin, the expected ultimate over the exposure; NaN where that is unknown.
    LossRatios: IReadOnlyList<float>
    /// The share of the grid's last origin that is reserved for.
    Earned: float
} with

    member this.Own(basis: DevelopmentBasis) : OwnFactors =
        if basis = DevelopmentBasis.Paid then this.Paid else this.Incurred

    member this.Selected(grid: Grid, origin: int) : Blend =
        SelectedEstimate.For(this.Selections, Technique.Developed(this.Basis, this.Method), grid, origin)

    /// Without those that hold only for developments of the same ages.
    member this.WithoutDevelopments: Choices =
        let tailAlone (own: OwnFactors) = { own with Factors = Dictionary() }

        {
            this with
                Dropped = this.Dropped |> Array.filter _.IsOrigin
                Paid = tailAlone this.Paid
                Incurred = tailAlone this.Incurred
        }

    /// The same choices for a grid that lacks the first `lost` origins. If that is negative, the grid has earlier ones.
    member this.On(grid: Grid, lost: int, earned: float) : Choices =
        let moved origin = origin - lost
        let movedEnd = Option.ofNullable >> Option.map moved >> Option.toNullable

        let range =
            function
            | OriginRange.Between(first, last) -> OriginRange.Between(movedEnd first, movedEnd last)
            | latest -> latest

        {
            this with
                Selections = this.Selections |> Array.map (fun each -> { each with Range = range each.Range })
                Dropped =
                    this.Dropped
                    |> Array.map (function
                        | Dropped.Ratio(i, j) -> Dropped.Ratio(moved i, j)
                        | Dropped.Diagonal calendar -> Dropped.Diagonal(calendar - lost * grid.DevelopmentsPerOrigin)
                        | Dropped.Origin i -> Dropped.Origin(moved i))
                LossRatios =
                    Array.init grid.Origins.Count (fun i ->
                        Seq.tryItem (i + lost) this.LossRatios |> Option.defaultValue nan)
                Earned = earned
        }
