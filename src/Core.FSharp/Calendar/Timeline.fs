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

    /// The first month after the end of a calendar period.
    member this.EndOf(calendar: int) : int = this.Start + this.FirstAge + calendar * this.DevelopmentMonths

    /// A calendar period's last day.
    member this.LastDay(calendar: int) : DateOnly = DateOnly(1, 1, 1).AddMonths(this.EndOf calendar - 12).AddDays -1

    /// The last calendar period that has ended before a month begins.
    member this.EndedBefore(month: int) : int =
        int (floor (float (month - this.EndOf 0) / float this.DevelopmentMonths))

    /// The origin and the development of this timeline that contain a cell of `fine`, whose periods are shorter.
    member this.Holding(fine: Timeline, origin: int, development: int) : struct (int * int) =
        let long = (fine.StartOf origin - this.Start) / this.OriginMonths
        let last = fine.EndOf(origin * fine.PerOrigin + development) - 1
        struct (long, this.EndedBefore last + 1 - long * this.PerOrigin)

    /// The timeline that results from merging these periods into calendar years, halves or quarters of the given
    /// lengths. Null if one of these periods would lie across two longer ones. Origins that are already long enough
    /// stay as they are.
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
