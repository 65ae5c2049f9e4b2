namespace AutoBalance.Core

/// The forecast that a trends fit is compared with.
module internal ChainLadder =

    /// For each line, the GLM of its payments at power 1 with no shocks: the chain ladder's reserve, with the
    /// over-dispersed Poisson's prediction error. It is `None` for a line to which that cannot be fitted.
    let forecasts (claims: Claims) : Prediction option array =
        claims.Map(fun line ->
            GlmMeans.fit (Some 1.0) (claims.With [| line.WithCaseReserves [] |])
            |> Result.bind (ShockedModel.create claims.Calendar None FitShocks.None)
            |> Result.toOption
            |> Option.map _.Total)
