namespace AutoBalance.Core

module internal EarnedForecast =

    /// The forecast of the earned part of any sum of cells, from the estimator of their whole.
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
