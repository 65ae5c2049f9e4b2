namespace AutoBalance.Core

open System

/// How much of the last origin's claims had occurred by the valuation. That origin's reserve is this share of its
/// ultimate, less what it has paid.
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
