namespace AutoBalance.Core

open System

/// The balance verdict (section 5): does each shock take the same share of every cell of an array?
[<RequireQualifiedAccess>]
module Balance =

    /// The tolerance that `check` uses unless told otherwise.
    [<Literal>]
    let DefaultTolerance = 1e-9

    /// The smallest and largest value of something, and the first cells that have them.
    type private Range = {
        Low: float
        High: float
        LowCell: int
        HighCell: int
    } with

        member this.Spread: float = if this.High > 0.0 then (this.High - this.Low) / this.High else 0.0

    let private range (cells: int array) (value: int -> float) : Range =
        let values = Array.map value cells
        let low, high = Array.min values, Array.max values
        // Cells that differ only by rounding count as ties.
        let first extreme =
            cells[values |> Array.findIndex (fun x -> abs (x - extreme) <= 1e-3 * min (high - low) (1e-11 * extreme))]

        { Low = low; High = high; LowCell = first low; HighCell = first high }

    /// A component's entry in a cell, or -1 if it misses the cell.
    let private entry (loadings: Loadings) (part: int) (cell: int) : int =
        let rec find entry =
            if entry = loadings.Start[cell + 1] then -1
            elif loadings.Component[loadings.Variate[entry]] = part then entry
            else find (entry + 1)

        find loadings.Start[cell]

    /// The mean that a component adds to a cell.
    let private amount (loadings: Loadings) (part: int) (cell: int) : float =
        match entry loadings part cell with
        | -1 -> 0.0
        | entry -> loadings.Loading[entry] * loadings.Index[loadings.Variate[entry]]

    /// A component's share of a random cell's mean.
    let internal share (model: Model) (part: int) (cell: int) : float =
        amount model.Loadings part cell / Moments.mean model cell

    /// What the author controls, shock by shock: the share on the total basis, and otherwise the multiple.
    /// An array is balanced just when this is constant for each shock (Proposition 5.7), so it finds the shock at
    /// fault.
    let private ratio (model: Model) (part: int) (cell: int) : float =
        match model.Specification.Basis with
        | Basis.Total -> share model part cell
        | _ -> amount model.Loadings part cell / amount model.Loadings 0 cell

    let private condition (model: Model) (part: int) (ratios: Range) : string =
        let loadings = model.Loadings
        let free = model.Specification.Shocks[part - 1].Reach.IsCoefficients
        // Enough digits to show the difference.
        let digits = Math.Clamp(2 - int (floor (log10 (max ratios.Spread 1e-15))), 4, 17)
        let number (x: float) = x.ToString($"G{digits}", Globalization.CultureInfo.InvariantCulture)

        let at cell =
            let working =
                if free then
                    $"{number (amount loadings part cell)} / {number (amount loadings 0 cell)}"
                else
                    let shockCv = 1.0 / sqrt loadings.Index[loadings.Variate[entry loadings part cell]]
                    $"{number (shockCv * sqrt (ratio model part cell))}² / {number shockCv}²"

            $"{working} = {number (ratio model part cell)} at {model.Layout.Describe cell}"

        let quantity =
            if free then "The coefficient times the shock's mean, over the cell's idiosyncratic mean,"
            elif model.Specification.Basis = Basis.Total then "The cell's squared CV over the shock's"
            else "The cell's squared idiosyncratic CV over the shock's squared CV"

        $"{quantity} must be the same in every cell. It is {at ratios.LowCell}, but {at ratios.HighCell}."

    let private ofArray (tolerance: float) (model: Model) (classes: Collections.Generic.IReadOnlyList<int>) (n: int) =
        let layout = model.Layout

        let cells =
            [| layout.ArrayStart[n] .. layout.ArrayStart[n + 1] - 1 |] |> Array.filter model.Loadings.IsRandom

        let parts = if cells.Length = 0 then [||] else Array.append [| 0 |] (Array.map ((+) 1) model.Hits[n])

        let shares =
            parts
            |> Array.map (fun part ->
                let shares = range cells (share model part)

                {
                    Component = model.ComponentNames[part]
                    Min = shares.Low
                    Max = shares.High
                    MinCell = layout.Cell shares.LowCell
                    MaxCell = layout.Cell shares.HighCell
                    Constant = shares.Spread <= tolerance
                })

        let balanced = shares |> Array.forall _.Constant

        let imbalances () =
            let ratios = [| for k in 1 .. parts.Length - 1 -> k, range cells (ratio model parts[k]) |]
            let worst = ratios |> Array.map (fun (_, ratios) -> ratios.Spread) |> Array.max

            [|
                for k, ratios in ratios do
                    if ratios.Spread > tolerance || ratios.Spread = worst then
                        { Share = shares[k]; Condition = condition model parts[k] ratios }
            |]

        {
            Name = layout.ArrayNames[n]
            Balanced = balanced
            Kappa =
                if not balanced then Nullable()
                elif cells.Length = 0 then Nullable 1.0
                else Nullable(2.0 / (shares[0].Min + shares[0].Max))
            Classes = cells |> Array.fold (fun count cell -> max count classes[cell]) 0
            Shares = shares
            Imbalances = if balanced then [||] else imbalances ()
            NonTweedieCell =
                cells
                |> Array.tryFind (Moments.isTweedie model >> not)
                |> Option.map layout.Cell
                |> Option.toNullable
        }

    let internal isTolerance (tolerance: float) : bool = tolerance >= 0.0 && tolerance < 1.0

    /// The verdict. A share is constant when its largest and smallest values differ by at most `tolerance` times the
    /// largest.
    let check (tolerance: float) (model: Model) : Verdict =
        if not (isTolerance tolerance) then
            raise (ArgumentOutOfRangeException(nameof tolerance, tolerance, "It must be at least 0 and below 1."))

        let arrays = Array.init model.ArrayNames.Count (ofArray tolerance model (Classes.ofCells model))

        {
            Balanced = arrays |> Array.forall _.Balanced
            Tweedie = arrays |> Array.forall (fun array -> not array.NonTweedieCell.HasValue)
            Arrays = arrays
        }
