namespace AutoBalance.Core

open System

/// The first stage of a fit, by a Tweedie GLM for each line.
module internal GlmMeans =

    /// The means as a model file states them: origin factors × development factors. A period with no cells has a null
    /// factor. If other cells are absent too, a third factor is a table that is null at absent cells and 1 elsewhere.
    let private meanSurface (grid: Grid) (fit: LineFit) : Surface =
        let factors (present: int array) =
            let present = set present
            Array.mapi (fun k effect -> if present.Contains k then Nullable(effect + 0.0) else Nullable())

        let product =
            Surface.ByOrigin(factors fit.Design.Row fit.Effects.Origin)
            * Surface.ByDevelopment(factors (Array.append fit.Design.Column fit.Design.Tail) fit.Effects.Development)

        if Array.forall2 (fun x y -> Double.IsNaN x = Double.IsNaN y) (Surface.values grid product) fit.Means then
            product
        else
            let ones = fit.Means |> Array.map (fun mean -> if Double.IsNaN mean then None else Some 1.0)
            product * Surface.cells (Array.chunkBySize grid.Developments.Count ones)

    /// The GLM's own CVs, √φ μ^(p/2 - 1), as factors.
    let private cvSurface (power: float) (fit: LineFit) : Surface =
        let factors =
            Array.map (fun effect ->
                let factor = abs effect ** (power / 2.0 - 1.0)
                if effect <> 0.0 && Double.IsFinite factor then Nullable factor else Nullable())

        Surface.Constant(sqrt fit.Dispersion)
        * Surface.ByOrigin(factors fit.Effects.Origin)
        * Surface.ByDevelopment(factors fit.Effects.Development)

    let private lineMeans (grid: Grid) (power: float) (fit: LineFit) : LineMeans =
        let sensitivity = lazy Sensitivity(grid, power, fit.Design, fit.Effects)

        {
            Name = fit.Name
            Means = fit.Means
            Scales = fit.Means |> Array.map (fun mean -> abs mean ** (power / 2.0))
            ScalesAreSds = false
            Amounts = fit.Seen.Amounts
            Known = fit.Seen.Single
            Covered = fit.Seen.Covered
            Hat = fun subset places result -> sensitivity.Value.Hat(subset, places, result)
            Mean = meanSurface grid fit
            Cv = cvSurface power fit
            Dispersion = fit.Dispersion
            TakesShocks = fit.DispersionBasis.IsPositiveMeans
        }

    let private trends: MessagePart = Say.optionWith "means" "trends"

    let private atPower (claims: Claims) (power: float) (profile: PowerEstimate option) =
        LineFit.createAll claims power
        |> Result.map (fun fits -> {
            Power = power
            PowerInterval = profile |> Option.map _.Interval
            Lines = fits |> Array.map (lineMeans claims.Grid power)
            Method = GlmMethod()
            ChainLadder = [||]
            Estimator = fun missing model -> (GlmMethod() :> IMethod).Estimator(model, missing, Some claims)
            Warnings = [
                for line, fit in Seq.zip claims.Lines fits do
                    yield! GlmWarnings.all claims.Grid power line fit

                if claims.Lines |> Seq.exists (fun line -> line.Exposure.Count > 0) then
                    Say.warning "idle-option" $"The GLM makes no use of exposure. The trends model does: add {trends}."

                if profile |> Option.exists _.IsAtEdge then
                    Say.warning
                        "power-at-edge"
                        $"The likelihood is highest at power {Words.number power}, the end of the range searched, so \
                        the best power may lie beyond it."
            ]
        })

    /// Fits every line at this power or, given `None`, at the power that maximises the profile likelihood. It returns a
    /// message for every line that cannot be fitted.
    let fit (power: float option) (claims: Claims) : Result<FittedMeans, Message list> =
        match power with
        | _ when claims.HasCaseReserves ->
            Error [
                Say.error
                    "conflicting-options"
                    $"The GLM makes no use of case reserves. Fit them with {trends}, or leave them out."
            ]
        | Some power -> atPower claims power None
        | None -> PowerProfile.estimate claims |> Result.bind (fun found -> atPower claims found.Power (Some found))
