namespace AutoBalance.Core

open System
open System.Collections.Generic
open System.Collections.ObjectModel

/// What is known of one cell of a triangle. Zero, missing and future are three different things.
[<Struct; RequireQualifiedAccess>]
type Observation =
    /// The line has no such cell: it began later, or runs off sooner.
    | Absent
    /// The cell lies in the past, but its increment is unknown.
    | Missing
    /// The cell lies after the valuation.
    | Future
    /// The incremental amount, which may be zero or negative.
    | Increment of amount: float

/// A line's observations with what else is known of it. Triangle's fields are released and cannot grow, so this
/// stands in its Cells, and a caller who replaces the cells drops what described the old ones.
type internal AnnotatedCells(cells: Observation seq, exposure: float seq, cumulative: float seq) =
    inherit ReadOnlyCollection<Observation>(Seq.toArray cells)

    member val Exposure: IReadOnlyList<float> = Array.AsReadOnly(Seq.toArray exposure)

    member val Cumulative: IReadOnlyList<float> = Array.AsReadOnly(Seq.toArray cumulative)

/// One line's observed claims.
type Triangle = {
    /// The line's name.
    Name: string
    /// One observation for each place of the grid, row by row.
    Cells: IReadOnlyList<Observation>
} with

    /// Each origin's premium or other exposure, and NaN where it is unknown. Empty if none was given.
    member this.Exposure: IReadOnlyList<float> =
        match this.Cells with
        | :? AnnotatedCells as cells -> cells.Exposure
        | _ -> [||]

    /// The cumulative amount at each place of the grid, and NaN where it is unknown. Empty if none was given.
    member this.Cumulative: IReadOnlyList<float> =
        match this.Cells with
        | :? AnnotatedCells as cells -> cells.Cumulative
        | _ -> [||]

    /// The line with an exposure for each origin, from which a trends fit takes its volume.
    member this.WithExposure(exposure: float seq) : Triangle = {
        this with
            Cells = AnnotatedCells(this.Cells, exposure, this.Cumulative)
    }

    /// The line with its cumulative amounts. Where an origin's early increments are missing, a fit takes its first
    /// known cumulative amount as an observation of their sum.
    member this.WithCumulative(cumulative: float seq) : Triangle = {
        this with
            Cells = AnnotatedCells(this.Cells, this.Exposure, cumulative)
    }

/// Lines of business on one calendar.
type Triangles = {
    /// The periods that the lines share.
    Grid: Grid
    /// The lines.
    Lines: IReadOnlyList<Triangle>
}
