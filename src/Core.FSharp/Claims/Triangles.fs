namespace AutoBalance.Core

open System.Collections.Generic
open System.Collections.ObjectModel

/// A list of cells that remembers its `ClaimLine`. The public record `Triangle` cannot gain fields without breaking
/// callers, so its `Cells` carry the line's other data, such as the exposure, in this way.
type internal CellsOfLine(line: ClaimLine) =
    inherit ReadOnlyCollection<Observation>(Seq.toArray line.Cells)

    member _.Line: ClaimLine = line

/// A view of a `ClaimLine` as a record. A copy with other `Cells` has increments alone: to keep the exposure, the
/// cumulative amounts and the case reserves, use `ClaimLine.WithCells`.
type Triangle = {
    /// The line's name.
    Name: string
    /// One observation for each place of the grid, row by row.
    Cells: IReadOnlyList<Observation>
} with

    static member internal Of(line: ClaimLine) : Triangle = { Name = line.Name; Cells = CellsOfLine line }

    /// The line, with all that is known of it.
    member this.ToLine() : ClaimLine =
        match this.Cells with
        | :? CellsOfLine as cells -> cells.Line.WithName this.Name
        | cells -> ClaimLine(this.Name, cells)

    /// Each origin's premium or other exposure, and NaN where it is unknown. Empty if none was given.
    member this.Exposure: IReadOnlyList<float> = this.ToLine().Exposure

    /// The cumulative amount at each place of the grid, and NaN where it is unknown. Empty if none was given.
    member this.Cumulative: IReadOnlyList<float> = this.ToLine().Cumulative

    /// As `ClaimLine.WithExposure`.
    member this.WithExposure(exposure: float seq) : Triangle = Triangle.Of(this.ToLine().WithExposure exposure)

    /// As `ClaimLine.WithCumulative`.
    member this.WithCumulative(cumulative: float seq) : Triangle = Triangle.Of(this.ToLine().WithCumulative cumulative)

/// A view of `Claims` as a record. Unlike `Claims`, its lines have not been checked against the grid.
type Triangles = {
    /// The periods that the lines share.
    Grid: Grid
    /// The lines.
    Lines: IReadOnlyList<Triangle>
}
