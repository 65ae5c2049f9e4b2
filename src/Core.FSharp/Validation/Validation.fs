namespace AutoBalance.Core

open System

/// The one way from a specification to a model.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Model =

    let private reportOverflow (draft: Draft) (site: Site) (cell: int) : unit =
        draft.AddError(
            "overflow",
            site,
            fun () ->
                $"overflows or underflows a double at {draft.Layout.Describe cell}. \
                Check its means, growth and CVs, or state the amounts in another unit."
        )

    /// Every array needs a cell, and every random cell a label and a coefficient from each shock that takes them.
    let private checkCells (draft: Draft) : unit =
        let layout = draft.Layout

        for n in 0 .. draft.Arrays.Length - 1 do
            if layout.ArrayStart[n] = layout.ArrayStart[n + 1] then
                let site = (draft.ArraySite n).Key "mean"
                draft.AddError("empty-array", site, fun () -> $"is null in every cell. Give at least one number.")

        for cell in 0 .. draft.Means.Length - 1 do
            let n = layout.ArrayOf cell

            if Double.IsInfinity draft.Means[cell] then
                reportOverflow draft ((draft.ArraySite n).Key "mean") cell
            elif draft.Means[cell] > 0.0 then
                for shock in draft.Hits[n] do
                    if draft.Subsets[shock][layout.PlaceOf cell] = Partition.Unlabelled then
                        let site = (draft.ShockSite shock).Key "partition"

                        draft.AddError(
                            "unlabelled-cell",
                            site,
                            fun () -> $"has no label for {layout.Describe cell}. Label every cell that it hits."
                        )

                    if draft.IsFree shock && not (Double.IsFinite(draft.Coefficient(shock, cell))) then
                        let site = ((draft.ShockSite shock).Key "coefficient").For layout.ArrayNames[n]

                        draft.AddError(
                            "not-finite",
                            site,
                            fun () -> $"is no finite number at {layout.Describe cell}. Give one; 0 spares the cell."
                        )

    let private wire (draft: Draft) : Wiring =
        let anyFree = draft.Hits |> Array.map (Array.exists draft.IsFree)

        Wiring.create draft.Layout draft.Means draft.Subsets (fun cell ->
            let n = draft.Layout.ArrayOf cell

            if anyFree[n] then
                draft.Hits[n]
                |> Array.filter (fun shock -> not (draft.IsFree shock) || draft.Coefficient(shock, cell) > 0.0)
            else
                draft.Hits[n])

    /// On the total basis, the part of a cell that its shocks leave. Stated shares are used as they stand,
    /// so that rounding cannot unbalance a small remainder.
    let private remainder (draft: Draft) (wiring: Wiring) (index: float array) (cell: int) : float =
        let n = draft.Layout.ArrayOf cell
        let mutable taken = 0.0

        for entry in wiring.Start[cell] + 1 .. wiring.Start[cell + 1] - 1 do
            let stated = draft.Ratio(wiring.Shock entry, n)

            taken <-
                taken
                + (if Double.IsNaN stated then index[wiring.Variate[entry]] / index[wiring.Own entry] else stated)

        let total = taken

        if total >= 1.0 - 1e-14 && Double.IsFinite total then
            draft.AddError(
                "shares-too-large",
                draft.ArraySite n,
                fun () ->
                    $"has no room for its shocks: their shares add up to {Words.number total} at \
                    {draft.Layout.Describe cell}. Bring that below 1, with smaller shares or larger shock CVs."
            )

        1.0 - total

    /// A variate with mean μ and squared CV v is μ v T(1/v). Lemma 3.1 gives a cell's shocks the loading of the cell.
    let private load (draft: Draft) (wiring: Wiring) (cvs: float array) (shockMeans: float array) : Loadings =
        let index = cvs |> Array.map (fun cv -> 1.0 / (cv * cv))
        let means = Array.copy shockMeans
        let loading = Array.zeroCreate wiring.Variate.Length

        for cell in 0 .. draft.Means.Length - 1 do
            if draft.Means[cell] > 0.0 then
                let own = wiring.Variate[wiring.Start[cell]]
                let scale = draft.Means[cell] / index[own]
                let part = if draft.Basis = Basis.Total then remainder draft wiring index cell else 1.0
                index[own] <- index[own] * part
                means[own] <- draft.Means[cell] * part
                let mutable variance, inRange = 0.0, true

                for entry in wiring.Start[cell] .. wiring.Start[cell + 1] - 1 do
                    let variate, shock = wiring.Variate[entry], wiring.Shock entry
                    let free = shock >= 0 && draft.IsFree shock

                    loading[entry] <-
                        if free then draft.Coefficient(shock, cell) * means[variate] / index[variate] else scale

                    let mean = loading[entry] * index[variate]
                    variance <- variance + mean * loading[entry]

                    inRange <-
                        inRange
                        && Double.IsNormal index[variate]
                        && Double.IsNormal loading[entry]
                        && Double.IsNormal mean

                if not (inRange && Double.IsNormal variance) then
                    reportOverflow draft (draft.ArraySite(draft.Layout.ArrayOf cell)) cell

        {
            Fixed = draft.Means |> Array.map (fun mean -> if mean < 0.0 then mean else 0.0)
            Start = wiring.Start
            Variate = wiring.Variate
            Loading = loading
            Index = index
            Component = wiring.Component
            Mean = means
        }

    let private fixedCells (draft: Draft) (array: int) : Message option =
        let layout = draft.Layout

        let cells = [|
            for cell in layout.ArrayStart[array] .. layout.ArrayStart[array + 1] - 1 do
                if draft.Means[cell] <= 0.0 then
                    cell
        |]

        if Array.isEmpty cells then
            None
        else
            let total = Array.sumBy (Array.get draft.Means) >> Words.amount
            let future = cells |> Array.filter (layout.IsObserved >> not)

            let ofWhich: FormattableString =
                if total future <> total cells then $", of which {total future} is in the future" else $""

            let count = if cells.Length = 1 then "1 cell" else $"{cells.Length} cells"

            let site = (draft.ArraySite array).Key "mean"

            site.Warning(
                "fixed-cells",
                $"is zero or negative in {count}, totalling {total cells}{ofWhich}: \
                {Words.some cells.Length (Seq.map layout.Describe cells)}. \
                Such cells are carried as fixed amounts: they add no variance and are left out of the verdict."
            )
            |> Some

    let private compile (specification: Specification) (grid: Grid) : Result<Model, Message list> =
        let draft = Draft(specification, grid)
        let checkpoint value = if draft.Problems.IsEmpty then Ok value else Error draft.Problems

        checkpoint (checkCells draft)
        |> Result.bind (fun () ->
            let wiring = wire draft
            checkpoint (wiring, Derivation.writtenCvs draft wiring, Derivation.writtenMeans draft wiring))
        |> Result.bind (fun (wiring, written, means) ->
            let cvs = Derivation.derive draft wiring written
            Derivation.requireAll draft wiring cvs means
            checkpoint (wiring, cvs, means))
        |> Result.bind (fun (wiring, cvs, means) -> checkpoint (load draft wiring cvs means))
        |> Result.map (fun loadings ->
            let carried = List.init draft.Arrays.Length (fixedCells draft) |> List.choose id
            let warnings = List.toArray (GridRules.warnings specification @ carried)
            Model(specification, draft.Layout, lazy Calendar.Of draft.Layout.Grid, loadings, draft.Hits, warnings))

    /// The problems that stop the cells from being laid out, and those that do not.
    let private rules (specification: Specification) : Message list * Message list =
        match GridRules.shape specification with
        | [] ->
            let grid = GridRules.grid specification
            PartRules.check specification grid, GridRules.settings specification @ GridRules.valuation grid
        | problems -> problems, GridRules.settings specification

    /// The problems that each lie in one place. They hold even where other parts of a file could not be read.
    let internal localProblems (specification: Specification) : Message list =
        let blocking, others = rules specification
        others @ blocking

    /// `create`, with its problems as messages.
    let internal validate (specification: Specification) : Result<Model, Message list> =
        match rules specification with
        | [], others ->
            match compile specification (GridRules.grid specification) with
            | Ok model when others.IsEmpty -> Ok model
            | Ok _ -> Error others
            | Error problems -> Error(others @ problems)
        | blocking, others -> Error(others @ blocking)

    /// Validates a specification and derives the CVs that it leaves out. It returns every problem that it can find.
    let create (specification: Specification) : Result<Model, Problem list> = Problem.view (validate specification)
