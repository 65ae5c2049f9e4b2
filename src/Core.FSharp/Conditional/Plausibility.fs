namespace AutoBalance.Core.Conditional

open System
open MathNet.Numerics
open AutoBalance.Core

/// Whether a model could have produced some observed amounts, and whether it is at all likely to have.
module internal Plausibility =

    /// Data that the model did produce draw the warning about once in so many sets, or less.
    [<Literal>]
    let private FalseAlarms = 1e-4

    /// A fixed amount may have been written to about six digits.
    [<Literal>]
    let private Rounding = 1e-5

    /// Why a cell cannot take an amount, if it cannot.
    let private impossibility (model: Model) (cell: int) (amount: float) : string option =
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
            Some "it is out of all proportion to the cell's mean"
        else
            None

    /// A message for each amount that the model cannot produce.
    let impossible (model: Model) (amounts: float array) : string seq =
        Seq.indexed amounts
        |> Seq.filter (snd >> Double.IsNaN >> not)
        |> Seq.choose (fun (cell, amount) ->
            impossibility model cell amount
            |> Option.map (fun cause ->
                $"The model cannot produce {Words.amount amount} in {model.Layout.Describe cell}: {cause}. "
                + "Mend the amount or the model, or leave the cell missing."))

    /// The two-sided p-value of a standard variate's value. It errs high at an atom.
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

    /// Whether the least of some p-values is too small, by Bonferroni's bound, or all together are, by Fisher's method.
    let isUnlikely (pValues: float array) : bool =
        let count = float pValues.Length
        let fisher () = SpecialFunctions.GammaUpperRegularized(count, -Array.sumBy log pValues)
        count > 0.0 && 2.0 * min (count * Array.min pValues) (fisher ()) < FalseAlarms
