namespace AutoBalance.Core

open System

/// Where dated origins and their developments lie in time. Months count from January of year 0, and positions from 0.
[<NoComparison; RequireQualifiedAccess>]
type internal Timeline = {
    /// The first origin's first month.
    Start: int
    OriginMonths: int
    DevelopmentMonths: int
    /// An origin's age in months at the end of its first development: 3 for ages 3, 15, 27.
    FirstAge: int
} with

    member this.PerOrigin: int = this.OriginMonths / this.DevelopmentMonths

    member this.StartOf(origin: int) : int = this.Start + origin * this.OriginMonths

    /// The month after a calendar period.
    member this.EndOf(calendar: int) : int = this.Start + this.FirstAge + calendar * this.DevelopmentMonths

    /// A calendar period's last day.
    member this.LastDay(calendar: int) : DateOnly = DateOnly(1, 1, 1).AddMonths(this.EndOf calendar - 12).AddDays -1

    /// The last calendar period that has ended before a month begins.
    member this.EndedBefore(month: int) : int =
        int (floor (float (month - this.EndOf 0) / float this.DevelopmentMonths))

    /// The origin and the development that hold a cell of a finer timeline.
    member this.Holding(fine: Timeline, origin: int, development: int) : struct (int * int) =
        let long = (fine.StartOf origin - this.Start) / this.OriginMonths
        let last = fine.EndOf(origin * fine.PerOrigin + development) - 1
        struct (long, this.EndedBefore last + 1 - long * this.PerOrigin)

    /// Calendar years, halves or quarters that gather these periods, or null if these straddle them. Origins that are
    /// long enough stay as they are.
    member this.Coarsened(originMonths: int, developmentMonths: int) : Timeline | null =
        let length = max originMonths this.OriginMonths
        let start = if length > this.OriginMonths then this.Start - this.Start % length else this.Start
        let areWhole (months: int) = List.forall (fun each -> each % months = 0)

        if
            areWhole this.OriginMonths [ length; this.Start - start ]
            && areWhole this.DevelopmentMonths [ developmentMonths; this.EndOf 0 - start ]
            && areWhole developmentMonths [ length ]
        then
            {
                Start = start
                OriginMonths = length
                DevelopmentMonths = developmentMonths
                FirstAge = developmentMonths
            }
        else
            null
