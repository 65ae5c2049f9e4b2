namespace AutoBalance.Core

open System

/// The shocks of a group of lines, and the CVs that keep them balanced.
[<NoEquality; NoComparison>]
type internal ShockFit = {
    /// Each line's name and CVs.
    Cvs: (string * Surface) array
    /// The shocks whose shares are positive.
    Shocks: Shock list
    Shares: ShareEstimate list
    Correlations: CorrelationFit list
}

/// Turns lines' residuals into shocks as a model file states them.
module internal ShockFit =

    [<Literal>]
    let private UmbrellaCell = "umbrella-cell"

    [<Literal>]
    let private UmbrellaDiagonal = "umbrella-diagonal"

    let isUmbrella (share: ShareEstimate) : bool = share.Shock = UmbrellaCell || share.Shock = UmbrellaDiagonal

    let private known (value: float) : Nullable<float> = if Double.IsFinite value then Nullable value else Nullable()

    /// No shocks, and so the line's own CVs.
    let none (line: LineMeans) : ShockFit = {
        Cvs = [| line.Name, line.Cv |]
        Shocks = []
        Shares = []
        Correlations = []
    }

    /// Each line's CVs, √(level × pattern), as a constant for the line times one table that all share. The table is
    /// scaled so that the constants' geometric mean is 1. It is rounded to four digits, far finer than a CV can be
    /// estimated.
    let private cvs (grid: Grid) (pattern: float array) (levels: float array) : Surface array =
        let typical = exp (Array.averageBy log levels)
        let cells = pattern |> Array.map (fun v -> known (Digits.round 4 (sqrt (typical * v))))
        let table = Surface.Cells(cells |> Array.chunkBySize grid.Developments.Count |> Seq.map Seq.ofArray)

        levels
        |> Array.map (fun level ->
            if levels.Length = 1 then table else Surface.Constant(sqrt (level / typical)) * table)

    /// Fits lines that share an umbrella shock, or one line alone.
    let estimate (grid: Grid) (kinds: FitShocks) (diagonals: Partition) (lines: LineMeans array) : ShockFit =
        let cells = Partition.Of Pattern.Cell
        let classes = Partition.subsets grid (if ShockShares.hasDiagonals kinds then diagonals else cells)
        let pattern = CvPattern.create classes lines

        let free, leftOut =
            match ResidualProducts.byCalendar grid classes pattern lines |> ShockShares.estimate kinds with
            | free, leftOut when lines |> Array.forall _.ScalesAreSds ->
                let level line (shares: LineShares) =
                    CvPattern.keepingLevel grid classes pattern (shares.ArrayDiagonal + shares.UmbrellaDiagonal) line

                let relevel = ShockShares.atLevels (Array.map2 level lines (ShockShares.feasible free.Lines))
                relevel free, Array.map relevel leftOut
            | estimates -> estimates

        let shares = ShockShares.feasible free.Lines

        let error figure =
            known (if Double.IsFinite(figure free) then ShockShares.standardError leftOut figure else nan)

        let all = [ 0 .. lines.Length - 1 ]

        let shocks =
            [
                FitShocks.UmbrellaCell, UmbrellaCell, cells, all
                FitShocks.UmbrellaDiagonal, UmbrellaDiagonal, diagonals, all
                for n in all do
                    FitShocks.ArrayDiagonal, $"diagonal-{lines[n].Name}", diagonals, [ n ]
            ]
            |> List.filter (fun (kind, _, _, _) -> kinds.HasFlag kind)

        let kept = [
            for kind, name, partition, hit in shocks do
                if shares[hit.Head].Of kind > 0.0 then
                    Shock.create name partition (Reach.Shares [ for n in hit -> lines[n].Name, shares[n].Of kind ])
        ]

        {
            // If no shock has a positive share, balance asks nothing of the CVs, so each line keeps its own.
            Cvs =
                if kept.IsEmpty then
                    lines |> Array.collect (fun line -> (none line).Cvs)
                else
                    Array.zip (lines |> Array.map _.Name) (cvs grid pattern (Array.map _.Level shares))
            Shocks = kept
            Shares = [
                for kind, name, _, hit in shocks do
                    for n in hit ->
                        {
                            Shock = name
                            Array = lines[n].Name
                            Share = shares[n].Of kind
                            Unconstrained = known (free.Lines[n].Of kind)
                            StandardError = error _.Lines[n].Of(kind)
                        }
            ]
            Correlations = [
                for m in all do
                    for n in m + 1 .. lines.Length - 1 ->
                        let ratio = sqrt (shares[m].Level / shares[n].Level)

                        {
                            First = lines[m].Name
                            Second = lines[n].Name
                            Fitted = sqrt (shares[m].Umbrella * shares[n].Umbrella)
                            Unconstrained = known (free.Correlations[n][m])
                            StandardError = error (fun estimate -> estimate.Correlations[n][m])
                            Ceiling = min ratio (1.0 / ratio)
                        }
            ]
        }

    /// Warns of each estimate that the model could not take as it was: a share or a correlation that is negative or too
    /// large, or a share that could not be estimated.
    let warnings (shares: ShareEstimate list) (correlations: CorrelationFit list) : Message list =
        let listed (warning: string -> Message) (items: string list) =
            if items.IsEmpty then [] else [ warning (Words.some items.Length items) ]

        let pairs (binds: CorrelationFit -> float -> bool) = [
            for pair in correlations do
                for value in Option.toList (Option.ofNullable pair.Unconstrained) |> List.filter (binds pair) ->
                    $"'{pair.First}' with '{pair.Second}' ({Words.number (Math.Round(value, 2))})"
        ]

        let shocks (binds: ShareEstimate -> bool) = shares |> List.filter binds |> List.map _.Shock |> List.distinct
        let unconstrained (share: ShareEstimate) = share.Unconstrained.GetValueOrDefault nan

        List.concat [
            pairs (fun _ value -> value < 0.0)
            |> listed (fun items ->
                Say.warning
                    "negative-correlation"
                    $"The model cannot hold a negative correlation, which the data show for {items}.")
            pairs (fun pair value -> value > pair.Ceiling)
            |> listed (fun items ->
                Say.warning
                    "correlation-above-ceiling"
                    $"The model cannot hold a correlation above the ratio of two lines' CVs, which the data show for \
                    {items}. It understates the risk of their total.")
            shocks (fun share -> unconstrained share < 0.0)
            |> listed (fun items ->
                Say.warning "negative-share" $"A share cannot be negative, so the model leaves out {items}.")
            shocks (fun share -> unconstrained share > share.Share + 1e-9)
            |> listed (fun items ->
                Say.warning
                    "share-at-limit"
                    $"Shocks may take at most {Words.number (100.0 * ShockShares.MostShared)}%% of a cell, which holds \
                    down the share of {items}.")
            shocks (fun share -> not share.Unconstrained.HasValue)
            |> listed (fun items ->
                Say.warning
                    "unmeasured-share"
                    $"There are too few cells to measure {items}, which the model leaves out.")
        ]
