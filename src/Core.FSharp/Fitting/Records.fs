namespace AutoBalance.Core

/// Recovers a fit from the public `FitRecord`, which carries it in its `Arrays`: see `ArraysOfFit`. It is needed only
/// where a caller or a model file supplies a bare model.
module internal Records =

    /// The saved fit that a record carries. If a caller has replaced its `Arrays`, that is lost, and the record is
    /// taken as a GLM fit with no claims, like a file of the first release.
    let saved (record: FitRecord) : SavedFit =
        let carried =
            match record.Arrays with
            | :? ArraysOfFit as arrays -> arrays.Saved
            | _ -> { Lines = [||]; Tail = 0; Method = GlmMethod(); Earned = None; Warnings = [||] }

        // A caller may have edited the record's warnings, and one that is new is known only as text.
        let known = carried.Warnings |> Seq.map (fun warning -> string warning, warning) |> Map

        let asMessage text =
            known.TryFind text |> Option.defaultWith (fun () -> Message.OfText(Severity.Warning, text))

        { carried with Warnings = record.Warnings |> Seq.map asMessage |> Seq.toArray }

    let private rebuild (model: Model) (record: FitRecord) : FittedModel =
        let saved = saved record
        let claims = SavedLine.claims model saved.Lines

        FittedModel(
            model,
            record,
            saved,
            {
                Claims = claims
                Estimator = lazy saved.Method.Estimator(model, record.Missing, claims)
                ChainLadder = lazy (claims |> Option.map ChainLadder.forecasts |> Option.defaultValue [||])
                Correlations = [||]
                Warnings = List.ofArray saved.Warnings
            }
        )

    /// The fit that made this very model, or else one that is rebuilt from what the record carries.
    let fitted (model: Model) (record: FitRecord) : FittedModel =
        match record.Arrays with
        | :? ArraysOfFit as arrays -> arrays.Fit |> Option.filter (fun fit -> obj.ReferenceEquals(fit.Model, model))
        | _ -> None
        |> Option.defaultWith (fun () -> rebuild model record)
