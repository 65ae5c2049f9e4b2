namespace AutoBalance.Core.Conditional

open System
open MathNet.Numerics
open AutoBalance.Core

/// Whether a model could have produced some observed amounts, and whether it is at all likely to have.
module internal Plausibility =

    /// The test's significance level: data that the model did produce are called unlikely at most this often.
    [<Literal>]
    let private FalseAlarms = 1e-4

    /// The relative tolerance for a fixed cell's amount, which a file may give to only six digits.
    [<Literal>]
    let private Rounding = 1e-5

    /// Why a cell cannot take an amount, if it cannot.
    let private impossibility (model: Model) (cell: int) (amount: float) : FormattableString option =
        let power, fixedAt = model.Power, model.Loadings.Fixed[cell]

        if not (model.Loadings.IsRandom cell) then
            if abs (amount - fixedAt) > Rounding * abs fixedAt then
                Some $"its mean is not positive, so it is fixed at {Words.amount fixedAt}"
            else
                None
        elif power >= 2.0 && amount <= 0.0 then
            Some $"at a power of {Words.number power} every amount is positive"
        elif power >= 1.0 && amount < 0.0 then
            Some $"at a power of {Words.number power} no amount is negative"
        elif not (abs (amount / model.Loadings.Loading[model.Loadings.Start[cell]]) < 1e100) then
            Some $"it is out of all proportion to the cell's mean"
        else
            None

    /// A message for each amount that the model cannot produce.
    let impossible (model: Model) (amounts: float array) : Message seq =
        Seq.indexed amounts
        |> Seq.filter (snd >> Double.IsNaN >> not)
        |> Seq.choose (fun (cell, amount) ->
            impossibility model cell amount
            |> Option.map (fun cause ->
                let grid, at = model.Grid, model.Layout.Cell cell

                let error =
                    Say.error
                        "impossible-amount"
                        $"The model cannot produce {Words.amount amount} in {grid.Describe at}: {cause}. \
                        Mend the amount or the model, or leave the cell missing."

                error.About(at.Array, grid.Origin at)))

    /// The two-sided p-value of a standard variate's value. An atom counts in both tails, so there it is conservative.
    let private pValue (power: float) (index: float) (x: float) : float =
        let tails = Standard.tails power index

        let lower, upper =
            if power = 1.0 then (tails (ceil (max 0.0 x))).Lower, (tails (floor x - 1.0)).Upper
            elif power > 1.0 && x <= VariateDensity.Resolution then (tails VariateDensity.Resolution).Lower, 1.0
            else (let at = tails x in at.Lower, at.Upper)

        Math.Clamp(2.0 * min lower upper, 1e-300, 1.0)

    /// For each of a set's variates, the p-value of its value in one draw from the posterior. If the model produced
    /// the data, that is also a draw from the prior, so these are independent and uniform.
    let pValues (power: float) (set: ConnectedSet) (values: float array) : float array =
        Array.map2 (pValue power) set.Indices values

    /// Whether either of two tests rejects the model, each at half of `FalseAlarms`. With n p-values, Bonferroni's test
    /// uses n × the smallest. Fisher's uses -Σ ln p, which is gamma with shape n if the model is right.
    let isUnlikely (pValues: float array) : bool =
        let count = float pValues.Length
        let fisher () = SpecialFunctions.GammaUpperRegularized(count, -Array.sumBy log pValues)
        count > 0.0 && 2.0 * min (count * Array.min pValues) (fisher ()) < FalseAlarms
