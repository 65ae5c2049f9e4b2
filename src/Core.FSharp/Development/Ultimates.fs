namespace AutoBalance.Core.Developments

open System
open AutoBalance.Core

/// What the textbook methods need to know of one origin.
[<NoEquality; NoComparison>]
type internal OriginInputs = {
    /// The origin's label.
    Label: string
    Latest: Computed
    ToUltimate: Computed
    /// The exposure of the origin's whole period.
    Exposure: Computed
    /// The user's expected loss ratio, or NaN.
    LossRatio: float
}

/// The textbook methods, from the factors to the ultimates.
module internal Ultimates =

    /// Cape Cod's loss ratio, Σ latest / Σ (exposure / factor to ultimate), over the origins that have all three.
    /// It is NaN if none has. The factors lead to the ultimate of a whole period, so an origin that is only partly
    /// earned counts with its whole exposure too, and the ratio does not depend on the earned share.
    let capeCod (origins: OriginInputs array) : float =
        let developed (origin: OriginInputs) = Computed.orNaN origin.Exposure / Computed.orNaN origin.ToUltimate

        let known =
            origins |> Array.filter (fun origin -> Double.IsFinite(developed origin) && origin.Latest.IsOk)

        (known |> Array.sumBy (_.Latest >> Computed.orNaN)) / Array.sumBy developed known

    /// The expected loss ratio's ultimate of the origin's whole period.
    let prior (origin: OriginInputs) : Computed =
        match origin.Exposure with
        | Ok _ when not (Double.IsFinite origin.LossRatio) ->
            Say.warning "no-origin-loss-ratio" $"origin {origin.Label} has no loss ratio"
            |> Computed.failedIn origin.Label
        | exposure -> Result.map ((*) origin.LossRatio) exposure

    /// The ultimate that the method expects of the origin's whole period. Each method reserves the undeveloped share,
    /// 1 - 1 / factor to ultimate, of this. The chain ladder expects latest × factor. Bornhuetter-Ferguson and Cape Cod
    /// expect loss ratio × exposure, and Benktander expects Bornhuetter-Ferguson's ultimate.
    let expected (method: DevelopmentMethod) (origin: OriginInputs) : Computed =
        let label, failed = origin.Label, Computed.failedIn origin.Label

        match origin.Latest, origin.ToUltimate, origin.Exposure with
        | Ok 0.0, _, _ when method = DevelopmentMethod.ChainLadder -> Ok 0.0
        | Error reason, _, _
        | _, Error reason, _ -> Error reason
        | Ok latest, Ok factor, _ when method = DevelopmentMethod.ChainLadder -> Ok(latest * factor)
        | _, Ok 0.0, _ ->
            Say.warning
                "zero-factor-to-ultimate"
                $"origin {label} has a factor to ultimate of 0, so no share of it has developed"
            |> failed
        | _, _, Error reason -> Error reason
        | _ when method = DevelopmentMethod.CapeCod && not (Double.IsFinite origin.LossRatio) ->
            Say.warning
                "no-developed-exposure"
                $"Cape Cod has no loss ratio, because the developed exposure adds up to 0"
            |> Error
        | Ok latest, Ok factor, Ok _ when method = DevelopmentMethod.Benktander ->
            prior origin |> Result.map (fun prior -> latest + (1.0 - 1.0 / factor) * prior)
        | _ -> prior origin

    /// The ultimate of the origin's whole period. One that is fully developed needs no exposure.
    let ofOrigin (method: DevelopmentMethod) (origin: OriginInputs) : Computed =
        match origin.Latest, origin.ToUltimate, expected method origin with
        | Ok latest, Ok 1.0, _ -> Ok latest
        | Ok latest, Ok factor, Ok expected when method <> DevelopmentMethod.ChainLadder ->
            Ok(latest + (1.0 - 1.0 / factor) * expected)
        | _, _, expected -> expected

    /// The tail factor that a GLM fit would add over so many developments. The factors are turned into a pattern of
    /// increments, which the GLM's own rule extends. A factor that is unknown or not positive counts as 1.
    let tail (developments: int) (factors: float array) : Computed =
        let pattern = factors |> Array.scan (fun sum f -> if f > 0.0 then sum * f else sum) 1.0
        let places = Array.init developments ((+) pattern.Length)
        let increments = Array.pairwise pattern |> Array.map (fun (before, after) -> after - before)
        let mend = Say.option "tail_factor"

        let noTail (cause: FormattableString) =
            Error(Say.warning "no-tail" $"it has no tail, because {cause}. Give one with {mend}")

        match Tail.extend places (Array.concat [ [| 1.0 |]; increments; Array.zeroCreate developments ]) with
        | Ok extended -> Ok(Tail.factor places extended)
        | Error NoTail.TooFewFactors -> noTail $"fewer than two factors are above 1"
        | Error(NoTail.NotFalling _) -> noTail $"the line through ln(f - 1) against development does not fall"
        | Error(NoTail.TooLarge factor) -> noTail $"a factor of {Words.amount factor} is too far from the data to trust"
