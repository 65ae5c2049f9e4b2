namespace AutoBalance.Core.Developments

open System
open AutoBalance.Core

/// An origin at the valuation, as the textbook methods see it.
[<NoEquality; NoComparison>]
type internal Standing = {
    /// The origin's label.
    Label: string
    Latest: Figure
    ToUltimate: Figure
    /// NaN if it is unknown.
    Exposure: float
    /// The user's expected loss ratio, or NaN.
    LossRatio: float
}

/// The textbook methods, from the factors to the ultimates.
module internal Ultimates =

    /// The latest amounts over the exposure that has developed, among the origins that have both. NaN if none has.
    let capeCod (origins: Standing array) : float =
        let developed (origin: Standing) = origin.Exposure / Figure.orNaN origin.ToUltimate

        let known =
            origins |> Array.filter (fun origin -> Double.IsFinite(developed origin) && origin.Latest.IsOk)

        (known |> Array.sumBy (_.Latest >> Figure.orNaN)) / Array.sumBy developed known

    let ofOrigin (method: DevelopmentMethod) (origin: Standing) : Figure =
        match origin.Latest, origin.ToUltimate with
        | Ok 0.0, _ when method = DevelopmentMethod.ChainLadder -> Ok 0.0
        | Error reason, _
        | _, Error reason -> Error reason
        | Ok latest, Ok factor when method = DevelopmentMethod.ChainLadder || factor = 1.0 -> Ok(latest * factor)
        | _, Ok 0.0 -> Error $"origin {origin.Label} has a factor to ultimate of 0, so no share of it has developed"
        | _ when Double.IsNaN origin.Exposure -> Error $"origin {origin.Label} has no exposure"
        | _ when Double.IsFinite origin.LossRatio |> not ->
            if method = DevelopmentMethod.CapeCod then
                Error "Cape Cod has no loss ratio, because the developed exposure adds up to 0"
            else
                Error $"origin {origin.Label} has no loss ratio"
        | Ok latest, Ok factor ->
            let blend (expected: float) = latest + (1.0 - 1.0 / factor) * expected
            let once = blend (origin.LossRatio * origin.Exposure)
            Ok(if method = DevelopmentMethod.Benktander then blend once else once)

    /// The factor of the GLM's tail over so many developments. A factor that is unknown has no part in it.
    let tail (developments: int) (factors: float array) : Figure =
        let pattern = factors |> Array.scan (fun sum f -> if f > 0.0 then sum * f else sum) 1.0
        let places = Array.init developments ((+) pattern.Length)
        let increments = Array.pairwise pattern |> Array.map (fun (before, after) -> after - before)
        let noTail cause = Error $"it has no tail, because {cause}. Give one with --tail-factor"

        match Tail.extend places (Array.concat [ [| 1.0 |]; increments; Array.zeroCreate developments ]) with
        | Ok extended -> Ok(Tail.factor places extended)
        | Error NoTail.TooFewFactors -> noTail "fewer than two factors are above 1"
        | Error(NoTail.NotFalling _) -> noTail "the line through ln(f - 1) against development does not fall"
        | Error(NoTail.TooLarge factor) -> noTail $"a factor of {Words.amount factor} is too far from the data to trust"
