namespace AutoBalance.Core

/// Replicates in batches of consecutive ones. Batches are independent, although a batch's replicates need not be.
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
            // Kahan's summation: the many equal values of a lattice would all round one way.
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

    /// A pass over the batches is the cost of a level. So many levels get a batch for each replicate; more levels get
    /// larger batches, and cost no more.
    [<Literal>]
    let private FreeLevels = 10

    /// These give a standard error to 3%.
    [<Literal>]
    let private Enough = 500

    /// More batches would only take memory.
    [<Literal>]
    let private Most = 1_000_000

    /// Batches of whole batches, to suit so many levels.
    let forLevels (levels: int) (batches: Batches) : Batches =
        let forTime = min ((levels - 1) / FreeLevels + 1) (batches.Count / Enough)

        {
            batches with
                Size = batches.Size * max forTime ((batches.Count - 1) / Most + 1)
        }
