namespace AutoBalance.Core

open System
open System.Collections.Generic

/// How one component's share of an array moved.
type ShareChange = {
    /// The component, and the range of its share before.
    Before: ShareRange
    /// Its share of every cell afterwards.
    After: float
}

/// The cell whose CV moved by the largest factor.
type CvChange = {
    /// The cell.
    Cell: Cell
    /// Its total CV before.
    Before: float
    /// Its total CV afterwards.
    After: float
}

/// What balancing moved in one array. No cell's mean moves.
[<NoEquality; NoComparison>]
type ArrayChange = {
    /// The array's name.
    Name: string
    /// The sum of its future cells' means.
    Reserve: float
    /// The standard deviation of that sum before.
    ReserveSdBefore: float
    /// The standard deviation of that sum afterwards.
    ReserveSdAfter: float
    /// The idiosyncratic part, then the shocks.
    Shares: IReadOnlyList<ShareChange>
    /// The largest move of a CV; null if no cell is random.
    LargestCvChange: CvChange | null
}

module internal ArrayChange =

    /// Whether a share or a CV changed by more than rounding.
    let moved (change: ArrayChange) : bool =
        let differs a b = not (Tweedie.sameScale a b || a = b)

        change.Shares
        |> Seq.exists (fun share -> differs share.Before.Min share.After || differs share.Before.Max share.After)
        || change.LargestCvChange |> Option.ofObj |> Option.exists (fun cv -> differs cv.Before cv.After)

    let warnings (changes: ArrayChange seq) : Message array = [|
        for change in changes do
            if
                change.Shares.Count > 0
                && change.Shares[0].After < 1.01 * Projection.SmallestRemainder
                && moved change
            then
                Say.warning
                    "shares-at-limit"
                    $"The shocks' shares of '{change.Name}' reached their limit, and leave it almost no \
                    idiosyncratic part. Splitting the partitions would loosen what ties them."
                |> Say.about change.Name

        for change in changes do
            for share in change.Shares |> Seq.map _.Before do
                if share.Min = 0.0 && share.Max > 0.0 then
                    Say.warning
                        "spared-cells-now-hit"
                        $"Shock '{share.Component}' spared some cells of '{change.Name}'. \
                        To be balanced it now hits them all."
                    |> Say.about change.Name
    |]

/// The nearest auto-balanced model, and what moved.
[<NoEquality; NoComparison>]
type Balancing = {
    /// The balanced model.
    Model: Model
    /// Whether any cell's distribution, or any share, changed.
    Moved: bool
    /// The root of the least-squares objective over the sum of its weights: about the typical relative move.
    Distance: float
    /// The standard deviation of all future cells' sum before.
    ReserveSdBefore: float
    /// The standard deviation of all future cells' sum afterwards.
    ReserveSdAfter: float
    /// What moved in each array.
    Arrays: IReadOnlyList<ArrayChange>
    /// What a user should know, such as that an array's shares reached their limit.
    Warnings: IReadOnlyList<string>
} with

    /// The warnings, with their codes.
    member this.Diagnostics: IReadOnlyList<Message> = ArrayChange.warnings this.Arrays

module internal Balancing =

    let private cv (model: Model) (cell: int) : float = sqrt (Moments.variance model cell) / Moments.mean model cell

    /// Compares a model with its balanced version, which has the same cells.
    let compare (before: Model) (after: Model) : Balancing =
        let layout = before.Layout
        let verdicts = Balance.check Balance.DefaultTolerance before
        let cellsOf n = [| layout.ArrayStart[n] .. layout.ArrayStart[n + 1] - 1 |]
        let future = Array.filter (fun cell -> not (layout.IsObserved cell))
        let ones = Array.create layout.Slots.Length 1.0
        let sd (model: Model) (cells: int array) = (LinearForm.ofCells model cells ones).Sd
        let logCvChange cell = log (cv after cell / cv before cell)
        let part (model: Model) name = model.ComponentNames |> Seq.tryFindIndex ((=) name)

        let arrays = [|
            for n, verdict in Seq.indexed verdicts.Arrays do
                let cells = cellsOf n
                let random = cells |> Array.filter before.Loadings.IsRandom

                let shares = [|
                    for range in verdict.Shares do
                        let share part = Balance.share after part random[0]

                        {
                            Before = range
                            After = part after range.Component |> Option.fold (fun _ -> share) 0.0
                        }
                |]

                let squares =
                    let parts = [|
                        for share in Seq.skip (min 1 shares.Length) shares ->
                            (part before share.Before.Component).Value, share.After
                    |]

                    random
                    |> Array.sumBy (fun cell ->
                        let square (part, after) =
                            let share = Balance.share before part cell
                            if share > 0.0 then pown (log (after / share)) 2 else 0.0

                        Moments.mean before cell * (pown (logCvChange cell) 2 + Array.sumBy square parts))

                let change = {
                    Name = verdict.Name
                    Reserve = future cells |> Array.sumBy (Moments.mean before)
                    ReserveSdBefore = sd before (future cells)
                    ReserveSdAfter = sd after (future cells)
                    Shares = shares
                    LargestCvChange =
                        if random.Length = 0 then
                            null
                        else
                            let cell = random |> Array.maxBy (fun cell -> Math.Round(abs (logCvChange cell), 11))
                            { Cell = layout.Cell cell; Before = cv before cell; After = cv after cell }
                }

                change, squares, random |> Array.sumBy (Moments.mean before)
        |]

        let changes, squares, weights = Array.unzip3 arrays
        let allFuture = future [| 0 .. layout.Slots.Length - 1 |]
        let sameLoadings () = Array.forall2 Tweedie.sameScale before.Loadings.Loading after.Loadings.Loading

        {
            Model = after
            Moved = Array.exists ArrayChange.moved changes || not (sameLoadings ())
            Distance = if Array.sum weights > 0.0 then sqrt (Array.sum squares / Array.sum weights) else 0.0
            ReserveSdBefore = sd before allFuture
            ReserveSdAfter = sd after allFuture
            Arrays = changes
            Warnings = ArrayChange.warnings changes |> Array.map _.Text
        }
