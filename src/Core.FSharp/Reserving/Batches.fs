namespace AutoBalance.Core

/// Replicates in batches of `Size` consecutive ones, for standard errors by the method of batch means. Batches are
/// taken as independent, although the replicates within one need not be.
[<Struct>]
type internal Batches = {
    Replicates: int
    Size: int
} with

    member this.Count: int = (this.Replicates + this.Size - 1) / this.Size

module internal Batches =

    /// The mean over the replicates and its standard error, from each batch's sum.
    let mean (batches: Batches) (sums: float array) : Estimate =
        let replicates, count = float batches.Replicates, float sums.Length
        let mutable total, lost, squares = 0.0, 0.0, 0.0

        for sum in sums do
            // Kahan's summation. At p = 1 many sums are equal, and their rounding errors would pile up.
            let term = sum + lost
            lost <- term - (total + term - total)
            total <- total + term

        let mean = total / replicates

        for k in 0 .. sums.Length - 1 do
            let deviation = sums[k] - mean * float (min batches.Size (batches.Replicates - k * batches.Size))
            squares <- squares + deviation * deviation

        {
            Value = mean
            Error = sqrt (squares * count / max 1.0 (count - 1.0)) / replicates
        }

    /// The mean of a value of each replicate.
    let inline meanOf (batches: Batches) ([<InlineIfLambda>] value: int -> float) : Estimate =
        let sums = Array.zeroCreate batches.Count

        for k in 0 .. sums.Length - 1 do
            for i in k * batches.Size .. min batches.Replicates ((k + 1) * batches.Size) - 1 do
                sums[k] <- sums[k] + value i

        mean batches sums

    /// Each VaR level costs one pass over the batches. Beyond this many levels the batches are made larger, and so
    /// fewer, to keep the total time the same.
    [<Literal>]
    let private FreeLevels = 10

    /// Batches are not merged to fewer than this, which gives a standard error to within 3%.
    [<Literal>]
    let private Enough = 500

    /// Batches are merged to at most this many. More would take memory and add no useful accuracy.
    [<Literal>]
    let private Most = 1_000_000

    /// Merges consecutive batches, to bound the time and memory that so many VaR levels take.
    let forLevels (levels: int) (batches: Batches) : Batches =
        let forTime = min ((levels - 1) / FreeLevels + 1) (batches.Count / Enough)

        {
            batches with
                Size = batches.Size * max forTime ((batches.Count - 1) / Most + 1)
        }
