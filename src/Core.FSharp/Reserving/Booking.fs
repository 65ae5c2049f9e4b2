namespace AutoBalance.Core

/// A user's own estimate of some future cells' sum, undiscounted. Each of the cells is scaled by one factor, which
/// keeps its CV and each shock's share of it, and so keeps a model balanced.
[<NoEquality; NoComparison>]
type internal Booking = {
    Cells: int array
    /// The model's mean of the sum.
    Modelled: float
    Booked: float
} with

    static member Of(means: float array, cells: int array, booked: float) : Booking = {
        Cells = cells
        Modelled = Array.sumBy (Array.get means) cells
        Booked = booked
    }

    /// It is negative or infinite where no scaling gives the booked amount.
    member this.Factor: float = if this.Booked = this.Modelled then 1.0 else this.Booked / this.Modelled

/// The part of a booked reserve that no scaling of the model's cells gives. It is certain, and is paid in the first
/// period after the valuation.
[<ReferenceEquality>]
type internal FixedAmount = {
    /// Its array, counted from 0.
    Line: int
    /// Its origin, counted from 1.
    Origin: int
    /// Undiscounted.
    Amount: float
}

module internal Booking =

    /// For each of a model's cells, the factor of the set that it is in; 1 if it is in none.
    let scales (model: Model) (sets: int array seq) (factors: float seq) : float array =
        let scales = Array.create model.Cells.Count 1.0

        for cells, factor in Seq.zip sets factors do
            for cell in cells do
                scales[cell] <- factor

        scales
