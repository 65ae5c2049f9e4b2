namespace AutoBalance.Core

open System

/// Gives every variate its mean and CV: as written, or derived through multiples and shares.
/// On the total basis, a cell's own variate holds the CV of the whole cell.
module internal Derivation =

    let private agree (a: float) (b: float) : bool = Tweedie.sameScale a b

    /// What the surfaces under one key say of each variate, and at which cell. NaN is nothing.
    let private written (draft: Draft) (wiring: Wiring) (key: string) ofArray ofShock : float array =
        let layout = draft.Layout
        let tabulate = Option.map (Surface.values layout.Grid)

        let arrays, shocks =
            Array.map (ofArray >> tabulate) draft.Arrays, Array.map (ofShock >> tabulate) draft.Shocks

        let values = Array.create wiring.Component.Length nan
        let firstCell = Array.zeroCreate values.Length

        for entry in 0 .. wiring.Variate.Length - 1 do
            let cell, variate, shock = wiring.Cell[entry], wiring.Variate[entry], wiring.Shock entry

            match (if shock < 0 then arrays[layout.ArrayOf cell] else shocks[shock]) with
            | Some surface when not (Double.IsNaN surface[layout.PlaceOf cell]) ->
                let value = surface[layout.PlaceOf cell]

                let inline site () =
                    (if shock < 0 then draft.ArraySite(layout.ArrayOf cell) else draft.ShockSite shock).Key key

                if not (value > 0.0 && Double.IsFinite value) then
                    draft.AddError(
                        "not-positive",
                        site (),
                        fun () -> $"is {Words.number value} at {layout.Describe cell}. Make it positive and finite."
                    )
                elif Double.IsNaN values[variate] then
                    values[variate] <- value
                    firstCell[variate] <- cell
                elif not (agree value values[variate]) then
                    draft.AddError(
                        "varies-within-subset",
                        site (),
                        fun () ->
                            $"is {Words.number values[variate]} at {layout.Describe firstCell[variate]} but \
                            {Words.number value} at {layout.Describe cell}, and these cells share one variate. \
                            Make it the same within each subset, or split the partition."
                    )
            | _ -> ()

        values

    let writtenCvs (draft: Draft) (wiring: Wiring) : float array =
        written draft wiring "cv" (fun array -> array.Cv) (fun shock -> shock.Cv)

    /// The shock variates' means.
    let writtenMeans (draft: Draft) (wiring: Wiring) : float array =
        written draft wiring "mean" (fun _ -> None) (fun shock -> Some shock.Mean)

    /// Says why a link cannot hold. `source` is the entry that gave the shock variate its CV, or -1 if it was written.
    let private contradiction (draft: Draft) (wiring: Wiring) (cvs: float array) (entry: int) (source: int) : unit =
        let shock, cell = wiring.Shock entry, wiring.Cell[entry]
        let key = Reach.key draft.Shocks[shock].Reach
        let needed = cvs[wiring.Variate[entry]] * sqrt (draft.Ratio(shock, draft.Layout.ArrayOf cell))

        draft.AddError(
            "contradictory-cvs",
            (draft.ShockSite shock).Key key,
            fun () ->
                let cause: FormattableString =
                    if source < 0 then
                        $"the shock's CV of {Words.number cvs[wiring.Variate[entry]]}"
                    else
                        $"the CV of {Words.number cvs[wiring.Own source]} at \
                        {draft.Layout.Describe wiring.Cell[source]}, which shares a variate with it,"

                $"makes CVs contradict each other: {draft.Layout.Describe cell} has a CV of \
                {Words.number cvs[wiring.Own entry]}, but {cause} requires {Words.number needed}. \
                Make them agree, leave one out, split the partition, or give the shock a 'cv' and no '{key}'."
        )

    /// Spreads the written CVs along the links. A derived CV replaces a written one that agrees with it,
    /// so that the model is balanced to the last digit.
    let derive (draft: Draft) (wiring: Wiring) (written: float array) : float array =
        let cvs = Array.copy written
        let sources = Array.create cvs.Length -1
        let ratio entry = draft.Ratio(wiring.Shock entry, draft.Layout.ArrayOf wiring.Cell[entry])

        let cross entry target reached =
            let own, shared = wiring.Own entry, wiring.Variate[entry]
            let derived = if target = own then cvs[shared] * sqrt (ratio entry) else cvs[own] / sqrt (ratio entry)
            let holds = Double.IsNaN cvs[target] || agree derived cvs[target] || derived = cvs[target]

            if not holds then
                contradiction draft wiring cvs entry sources[shared]
            elif not reached then
                cvs[target] <- derived
                sources[target] <- entry

            holds

        Wiring.walk wiring (ratio >> Double.IsNaN >> not) (fun variate -> not (Double.IsNaN cvs[variate])) cross
        cvs

    /// Reports the CVs and shock means that nothing determines.
    let requireAll (draft: Draft) (wiring: Wiring) (cvs: float array) (means: float array) : unit =
        let tie = if draft.Basis = Basis.Total then "share" else "multiple"

        for entry in 0 .. wiring.Variate.Length - 1 do
            let cell, variate, shock = wiring.Cell[entry], wiring.Variate[entry], wiring.Shock entry

            let inline report (site: Site) key (mend: FormattableString) =
                draft.AddError(
                    "undetermined-value",
                    site.Key key,
                    fun () -> $"is not determined at {draft.Layout.Describe cell}. {mend}"
                )

            if shock < 0 then
                if Double.IsNaN cvs[variate] then
                    let site = draft.ArraySite(draft.Layout.ArrayOf cell)
                    report site "cv" $"Give one, or tie it by a '{tie}' to a shock whose CV is known."
            elif Double.IsNaN means[variate] then
                report (draft.ShockSite shock) "mean" $"Give a number there."
            // A tied shock lacks a CV only where its cells do, and they have said so.
            elif Double.IsNaN cvs[variate] && Double.IsNaN(draft.Ratio(shock, draft.Layout.ArrayOf cell)) then
                report (draft.ShockSite shock) "cv" $"Give a number there."
