namespace AutoBalance.Core

open System

/// How much of the last origin's claims had occurred by the valuation. The rest, 1 - share of the origin's expected
/// whole, is taken off its reserve.
[<Struct; NoComparison>]
type Earned private (share: Nullable<float>) =

    /// The share of the origin's period that has passed.
    static member Time: Earned = Earned(Nullable())

    static member internal IsShare(share: float) : bool = 0.0 < share && share <= 1.0

    /// A share above 0 and at most 1, such as the part of the premium that is earned.
    static member OfShare(share: float) : Earned =
        if Earned.IsShare share then
            Earned(Nullable share)
        else
            raise (ArgumentOutOfRangeException(nameof share, share, "An earned share is above 0 and at most 1."))

    /// The share that was given; null for `Time`.
    member _.Share: Nullable<float> = share

    /// The share, where `passed` is the share of the origin's period that has passed.
    member _.ShareAt(passed: float) : float = share.GetValueOrDefault passed

/// What is taken off an origin's reserve for the claims that have not occurred. Every method goes by this rule.
[<Struct; RequireQualifiedAccess>]
type internal Unearned = {
    Amount: float
    /// Whether the amount was limited, because it would have taken the reserve below 0.
    IsLimited: bool
}

module internal Unearned =

    /// `expected` is the origin's expected ultimate and `reserve` its reserve, both for its whole period. What has not
    /// occurred is (1 - share) × expected. It does not depend on what was paid, except through the estimate `expected`.
    let ofOrigin (share: float) (expected: float) (reserve: float) : Unearned =
        let amount, limit = (1.0 - share) * expected, max 0.0 reserve

        if amount > limit then
            { Amount = limit; IsLimited = true }
        else
            { Amount = amount; IsLimited = false }

    /// The warning that the amount was limited in these lines.
    let warning (origin: string) (lines: string array) : Message =
        let names = Words.some lines.Length (lines |> Seq.map (fun name -> $"'{name}'"))

        Say.warning
            "earned-overpaid"
            $"Origin {origin} of {names} has already paid more than the earned share of its ultimate, so nothing \
            more is reserved for it. Check the share."
        |> _.About(Option.toObj (Array.tryExactlyOne lines), origin)
