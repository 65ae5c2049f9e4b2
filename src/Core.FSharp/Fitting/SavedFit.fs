namespace AutoBalance.Core

/// What a model's file keeps of its fit, beside the record.
[<NoEquality; NoComparison>]
type internal SavedFit = {
    /// Empty in a file of the first release.
    Lines: SavedLine array
    /// The longest tail.
    Tail: int
    Method: IMethod
    /// The share of the last origin's claims that the record's figures cover, if one was given.
    Earned: float option
    /// The record's warnings, with their codes where the file has them.
    Warnings: Message array
}
