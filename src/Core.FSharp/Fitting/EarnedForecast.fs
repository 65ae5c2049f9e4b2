namespace AutoBalance.Core

module internal EarnedForecast =

    /// A function that forecasts the earned part of a sum of future cells. `whole` is the estimator for all the claims,
    /// earned or not.
    let create (earned: EarnedClaims) (whole: IEstimator) : int array -> Prediction =
        if earned.Share = 1.0 then
            whole.Forecast
        else
            let estimationSd = whole.EstimationSd earned.Shares

            fun cells ->
                let sd = earned.ProcessSd cells

                {
                    Reserve = earned.Mean cells
                    ProcessSd = sd
                    PredictionError = System.Double.Hypot(sd, estimationSd cells)
                }
