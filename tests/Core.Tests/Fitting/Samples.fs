/// Small triangles for the tests of fitting.
module Samples

open System
open AutoBalance.Core

/// Marks a past cell whose amount is unknown.
let gap = nan

/// Lines from rows of increments. Each row lists its past cells; an empty row is an origin that the line lacks.
let lines (named: (string * float list list) list) =
    let first = snd named.Head
    let origins, developments = first.Length, first |> List.map List.length |> List.max
    let labels start count = Array.init count (fun k -> string (start + k))

    let observe (row: float list) j =
        match List.tryItem j row with
        | _ when row.IsEmpty -> Observation.Absent
        | Some amount when Double.IsNaN amount -> Observation.Missing
        | Some amount -> Observation.Increment amount
        | None -> Observation.Future

    {
        Grid = {
            Origins = labels 2020 origins
            Developments = labels 1 developments
            DevelopmentsPerOrigin = 1
            Valuation = origins
            PeriodMonths = Nullable 12.0
        }
        Lines = [|
            for name, rows in named ->
                {
                    Name = name
                    Cells = [|
                        for row in rows do
                            for j in 0 .. developments - 1 -> observe row j
                    |]
                }
        |]
    }

let line rows = lines [ "paid", rows ]

let sample = [
    [ 412.0; 655; 301; 120; 64; 11 ]
    [ 388; 742; 350; 171; 40 ]
    [ 530; 810; 296; 204 ]
    [ 497; 1003; 455 ]
    [ 640; 921 ]
    [ 702 ]
]

/// Replaces the amount at an origin and a development, counted from 1.
let set (i, j) amount (rows: float list list) = List.updateAt (i - 1) (List.updateAt (j - 1) amount rows[i - 1]) rows

/// A triangle whose cell at origin i and development j, counted from 0, is given.
let tabulate size (amount: int -> int -> float) = [
    for i in 0 .. size - 1 -> [ for j in 0 .. size - 1 - i -> amount i j ]
]

/// Noisy claims that fall with development. With enough noise, late cells and whole columns are negative.
let noisy (random: Random) size (noise: float) =
    tabulate size (fun i j ->
        round (
            (1000.0 + 50.0 * float i) * (0.6 ** float j) * (0.7 + 0.6 * random.NextDouble())
            + noise * (random.NextDouble() - 0.5)
        ))

let plain power = { Fit.defaults with Power = Some power; Shocks = Some FitShocks.None }

let fit settings triangles = Fit.triangles settings triangles |> Expect.ok

let refusal settings triangles =
    match Fit.triangles settings triangles with
    | Ok result -> failwith $"Expected a refusal, got a reserve of {result.Record.Total.Reserve}"
    | Error problems -> problems |> List.map _.Message |> String.concat "\n"
