namespace AutoBalance.Core

open System

/// One line's known large claims, added together. Each origin has a row of balances: one for each development up to its
/// latest. The rows have no grid of their own, so they hold when a tail is added.
[<NoEquality; NoComparison>]
type internal LargeClaims = {
    /// What they had paid by the end of each development.
    Paid: float array array
    CaseReserves: float array array
    /// The CV that a fit gives to what an origin's large claims will still pay.
    Cv: float
} with

    /// A judgement: the case reserve of one large claim is often out by half.
    static member DefaultCv: float = 0.5

    /// A balance at an origin and a development, counted from 1. It is 0 before its row, and stays as it is after it.
    static member At(rows: float array array, origin: int, development: int) : float =
        match Array.tryItem (origin - 1) rows with
        | Some row when row.Length > 0 && development > 0 -> row[min development row.Length - 1]
        | _ -> 0.0

    member this.LatestPaid(origin: int) : float = LargeClaims.At(this.Paid, origin, Int32.MaxValue)
    member this.LatestCaseReserves(origin: int) : float = LargeClaims.At(this.CaseReserves, origin, Int32.MaxValue)
