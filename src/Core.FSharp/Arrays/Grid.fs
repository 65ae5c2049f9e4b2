namespace AutoBalance.Core

open System
open System.Collections.Generic

/// One cell of one array. Positions count from 1, as in the paper.
[<Struct>]
type Cell = {
    /// The array's name.
    Array: string
    /// The origin period i.
    Origin: int
    /// The development period j.
    Development: int
}

/// The origin and development periods that all arrays of a model share. Positions count from 1.
type Grid = {
    /// The origin periods' labels.
    Origins: IReadOnlyList<string>
    /// The development periods' labels.
    Developments: IReadOnlyList<string>
    /// How many development periods make one origin period.
    DevelopmentsPerOrigin: int
    /// The last observed calendar period. Later cells are the future.
    Valuation: int
    /// The length of a development period in months, where it is known.
    PeriodMonths: Nullable<float>
} with

    /// The calendar period of a cell.
    member this.Calendar(origin: int, development: int) : int = (origin - 1) * this.DevelopmentsPerOrigin + development

    /// Whether a cell lies on or before the valuation.
    member this.IsObserved(origin: int, development: int) : bool = this.Calendar(origin, development) <= this.Valuation

    /// The number of calendar periods.
    member this.Calendars: int = this.Calendar(this.Origins.Count, this.Developments.Count)

    /// The number of places in one array. Flat arrays hold them row by row.
    member internal this.Size: int = this.Origins.Count * this.Developments.Count

    /// Where a flat array holds a cell.
    member internal this.Place(origin: int, development: int) : int =
        (origin - 1) * this.Developments.Count + development - 1

    /// The origin of a place in a flat array.
    member internal this.OriginAt(place: int) : int = place / this.Developments.Count + 1

    /// The development of a place in a flat array.
    member internal this.DevelopmentAt(place: int) : int = place % this.Developments.Count + 1

    /// The calendar period of a place in a flat array.
    member internal this.CalendarAt(place: int) : int = this.Calendar(this.OriginAt place, this.DevelopmentAt place)

    /// The cell at a place of the named array.
    member internal this.CellAt(array: string, place: int) : Cell = {
        Array = array
        Origin = this.OriginAt place
        Development = this.DevelopmentAt place
    }

    /// A value for each place, from its origin and development.
    member internal this.Tabulate(value: int -> int -> 'T) : 'T array =
        Array.init this.Size (fun place -> value (this.OriginAt place) (this.DevelopmentAt place))

    /// The label of a cell's origin.
    member this.Origin(cell: Cell) : string = this.Origins[cell.Origin - 1]

    /// The label of a cell's development.
    member this.Development(cell: Cell) : string = this.Developments[cell.Development - 1]

    /// A cell as messages name it, by its labels.
    member this.Describe(cell: Cell) : string =
        $"{cell.Array} (origin {this.Origin cell}, development {this.Development cell})"

    /// The months in a development period. Where the grid does not state them, an origin is taken to be a year.
    member internal this.AssumedMonths: float =
        this.PeriodMonths.GetValueOrDefault(12.0 / float this.DevelopmentsPerOrigin)
