namespace AutoBalance.Core

open System
open System.Globalization

/// Finds the factors that a table of values is the product of.
module internal Factorisation =

    /// The simplest surface with these values, to 13 digits, so that a person can read and edit it.
    /// A NaN must stay without a value if `keepGaps`; otherwise any value will do there.
    let simplest (grid: Grid) (keepGaps: bool) (table: float array) : Surface =
        let width = grid.Developments.Count

        let rounded (x: float) =
            if Double.IsNaN x then
                Nullable()
            else
                Nullable(Double.Parse(x.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))

        /// For each of `count` periods, the first value in it.
        let firsts count (periodAt: int -> int) (values: float array) =
            let found = Array.create count nan

            for place in values.Length - 1 .. -1 .. 0 do
                if not (Double.IsNaN values[place]) then
                    found[periodAt place - 1] <- values[place]

            Array.map rounded found

        let byOrigin values = Surface.ByOrigin(firsts grid.Origins.Count grid.OriginAt values)
        let byDevelopment = Surface.ByDevelopment(firsts width grid.DevelopmentAt table)

        let fits (surface: Surface) =
            Array.forall2
                (fun wanted found ->
                    if Double.IsNaN wanted then
                        not keepGaps || Double.IsNaN found
                    else
                        abs (found - wanted) <= 1e-13 * abs wanted)
                table
                (Surface.values grid surface)

        seq {
            Surface.Constant((firsts 1 (fun _ -> 1) table).[0].GetValueOrDefault 1.0)
            byDevelopment
            byOrigin table
            Surface.ByCalendar(firsts grid.Calendars grid.CalendarAt table)
            byDevelopment * byOrigin (Array.map2 (/) table (Surface.values grid byDevelopment))
        }
        |> Seq.tryFind fits
        |> Option.defaultWith (fun () -> Surface.Cells(table |> Array.chunkBySize width |> Seq.map (Seq.map rounded)))
