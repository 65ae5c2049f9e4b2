namespace AutoBalance.Core

open System

/// Annual spot rates, compounded yearly. Between two terms the rate is linear, and before the first it is the first's.
[<ReferenceEquality>]
type internal Curve = {
    /// In years, ascending.
    Terms: float array
    Rates: float array
} with

    /// One rate for every term.
    static member Flat(rate: float) : Curve = { Terms = [| infinity |]; Rates = [| rate |] }

    /// Whether it has a rate for this term. The tolerance allows for terms typed to four decimals, such as 0.0833 for a
    /// month.
    member this.Reaches(years: float) : bool = years <= Array.last this.Terms + 1e-4

    /// The spot rate for a term that it reaches.
    member this.Rate(years: float) : float =
        match this.Terms |> Array.tryFindIndex (fun term -> years <= term) with
        | Some 0 -> this.Rates[0]
        | Some k ->
            let along = (years - this.Terms[k - 1]) / (this.Terms[k] - this.Terms[k - 1])
            this.Rates[k - 1] + along * (this.Rates[k] - this.Rates[k - 1])
        | None -> Array.last this.Rates

    /// What 1 that is paid so many years from now is worth today.
    member this.Factor(years: float) : float = Math.Pow(1.0 + this.Rate years, -years)
