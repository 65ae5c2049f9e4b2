namespace AutoBalance.Core

/// Between a line's whole claims and the line that is developed or fitted, which is without its large claims.
module internal WholeClaims =

    /// The significant digits of an amount that rounding errors in sums and differences are taken not to reach.
    [<Literal>]
    let private Digits = 12

    /// A sum without the rounding error that terms of this size leave in it. Taking a claim out then gives exactly the
    /// amounts that there were without it. That matters most at 0, which a likelihood treats unlike a tiny amount.
    let private rounded (size: float) (sum: float) : float =
        match Digits - int (ceil (log10 size)) with
        // Adding 0 turns a negative zero into a plain one.
        | decimals when 0 <= decimals && decimals <= 15 -> System.Math.Round(sum, decimals) + 0.0
        | _ -> sum

    /// The line with `sign` times the large claims added to each of its amounts.
    let private add (sign: float) (grid: Grid) (large: LargeClaims) (line: ClaimLine) : ClaimLine =
        let at rows place back = LargeClaims.At(rows, grid.OriginAt place, grid.DevelopmentAt place - back)

        let plus (place: int) (amount: float) (change: float) =
            let size = abs (at large.Paid place 0) + abs (at large.CaseReserves place 0) + abs change
            if size > 0.0 then rounded (size + abs amount) (amount + sign * change) else amount

        let balances rows =
            Seq.mapi (fun place amount -> plus place amount (at rows place 0)) >> Seq.toArray

        let cell place =
            function
            | Observation.Increment paid ->
                Observation.Increment(plus place paid (at large.Paid place 0 - at large.Paid place 1))
            | other -> other

        let caseReserves = balances large.CaseReserves line.CaseReserves

        line
            .WithCells(Seq.mapi cell line.Cells)
            .WithCumulative(balances large.Paid line.Cumulative)
            .WithCaseReserves(
                if caseReserves |> Array.exists (fun amount -> abs amount > 0.0) then caseReserves else [||]
            )

    /// Takes large claims out of a whole line, which then carries them as far as its own past goes.
    let takeOut (grid: Grid) (large: LargeClaims) (line: ClaimLine) : ClaimLine =
        let past rows =
            line.Past grid
            |> Array.mapi (fun i places -> Array.init places.Length (fun j -> LargeClaims.At(rows, i + 1, j + 1)))

        (add -1.0 grid large line).WithLargeClaims {
            large with
                Paid = past large.Paid
                CaseReserves = past large.CaseReserves
        }

    /// The whole line, with any large claims put back.
    let ofLine (grid: Grid) (line: ClaimLine) : ClaimLine =
        match line.LargeClaims with
        | null -> line
        | large -> (add 1.0 grid large line).WithLargeClaims null

    let private plusLarge (latest: LargeClaims -> int -> float) (line: ClaimLine) (own: float array) : float array =
        match line.LargeClaims with
        | null -> own
        | large -> own |> Array.mapi (fun i amount -> amount + latest large (i + 1))

    /// For each origin, the latest case reserves of its large claims alone.
    let largeReserves (grid: Grid) (line: ClaimLine) : float array =
        Array.zeroCreate grid.Origins.Count |> plusLarge (fun large i -> large.LatestCaseReserves i) line

    /// For each origin, what all its claims have paid; NaN where that is unknown.
    let paid (grid: Grid) (line: ClaimLine) : float array =
        line.Paid grid |> plusLarge (fun large i -> large.LatestPaid i) line

    /// For each origin, the latest case reserves of all its claims; NaN where they are unknown.
    let outstanding (grid: Grid) (line: ClaimLine) : float array =
        Array.map2 (+) (line.Outstanding grid) (largeReserves grid line)
