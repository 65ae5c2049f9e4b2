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
    /// NaN if it is unknown.
    Exposure: float
    /// The user's expected loss ratio, or NaN.
    LossRatio: float
}

/// The textbook methods, from the factors to the ultimates.
module internal Ultimates =

    /// Cape Cod's loss ratio, Σ latest / Σ (exposure / factor to ultimate), over the origins that have all three.
    /// It is NaN if none has.
    let capeCod (origins: OriginInputs array) : float =
        let developed (origin: OriginInputs) = origin.Exposure / Computed.orNaN origin.ToUltimate

        let known =
            origins |> Array.filter (fun origin -> Double.IsFinite(developed origin) && origin.Latest.IsOk)

        (known |> Array.sumBy (_.Latest >> Computed.orNaN)) / Array.sumBy developed known

    let ofOrigin (method: DevelopmentMethod) (origin: OriginInputs) : Computed =
        let label, failed = origin.Label, Computed.failedIn origin.Label

        match origin.Latest, origin.ToUltimate with
        | Ok 0.0, _ when method = DevelopmentMethod.ChainLadder -> Ok 0.0
        | Error reason, _
        | _, Error reason -> Error reason
        | Ok latest, Ok factor when method = DevelopmentMethod.ChainLadder || factor = 1.0 -> Ok(latest * factor)
        | _, Ok 0.0 ->
            Say.warning
                "zero-factor-to-ultimate"
                $"origin {label} has a factor to ultimate of 0, so no share of it has developed"
            |> failed
        | _ when Double.IsNaN origin.Exposure ->
            failed (Say.warning "no-origin-exposure" $"origin {label} has no exposure")
        | _ when Double.IsFinite origin.LossRatio |> not ->
            if method = DevelopmentMethod.CapeCod then
                Say.warning
                    "no-developed-exposure"
                    $"Cape Cod has no loss ratio, because the developed exposure adds up to 0"
                |> Error
            else
                failed (Say.warning "no-origin-loss-ratio" $"origin {label} has no loss ratio")
        | Ok latest, Ok factor ->
            let blend (expected: float) = latest + (1.0 - 1.0 / factor) * expected
            let once = blend (origin.LossRatio * origin.Exposure)
            Ok(if method = DevelopmentMethod.Benktander then blend once else once)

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
