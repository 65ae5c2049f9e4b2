namespace AutoBalance.Core

open System.Collections.Generic
open System.Text.RegularExpressions

/// Origins that follow one another in time.
type internal DatedOrigins = {
    /// Fiscal years, such as 2020/21, do not tell the month in which they begin. Their `Start` only gives their order.
    IsFiscal: bool
    /// The first origin's first month, counted from January of year 0.
    Start: int
    /// The length of each origin, in months.
    Months: int
} with

    /// The length of a development period in months: an origin's length over the developments per origin. `None` if
    /// that is not a whole number, or if the grid states another length.
    member this.DevelopmentMonths(grid: Grid) : int option =
        let months = this.Months / grid.DevelopmentsPerOrigin

        if
            months * grid.DevelopmentsPerOrigin = this.Months
            && grid.PeriodMonths.GetValueOrDefault(float months) = float months
        then
            Some months
        else
            None

/// Works out dates and ages from the labels of a grid that came from a model file or a program. Claims that are read
/// from a file do not need this, since their reader supplies the calendar.
module internal GridLabels =

    let plain (text: string) : string = (LabelText.folded text).Trim()

    let read (text: string) : PeriodLabel option = PeriodText.guess (plain text) |> Option.ofNullable

    let private number = Regex @"[0-9]+(\.[0-9]+)?"

    /// The age in a label such as "1 (3 months)". The reader of claims writes such labels when the valuation falls part
    /// of the way through a period.
    let private statedAge = Regex @"\(([0-9]{1,4}) months?\)$"

    /// The gap between the first two developments' labels, and the first label over that gap: (12, 0.25) for the ages 3
    /// and 15 months. `None` if the labels start from 0, as lags do, or if the gap is not a usual length of period.
    let firstAge (grid: Grid) : (float * float) option =
        let age (label: string) =
            match statedAge.Match label, read label with
            | stated, _ when stated.Success -> Some(float stated.Groups[1].Value)
            | _, period -> period |> Option.filter (fun each -> not each.IsDated) |> Option.map _.Value

        match grid.Developments |> Seq.truncate 2 |> Seq.choose age |> List.ofSeq with
        | [ first; next ] when first > 0.0 && List.contains (next - first) [ 0.25; 0.5; 1.0; 3.0; 6.0; 12.0 ] ->
            Some(next - first, first / (next - first))
        | _ -> None

    /// The origins' first month and length, if their labels are dates that follow one another.
    let origins (grid: Grid) : DatedOrigins option =
        let texts = [| for label in grid.Origins -> plain label |]
        let order, fiscal = Axis.isMonthFirst [ texts ] true, Axis.areFiscal texts

        let parse text =
            [ order.GetValueOrDefault false; order.GetValueOrDefault true ]
            |> List.choose (fun monthFirst -> PeriodText.parse text monthFirst fiscal |> Option.ofNullable)
            |> List.distinct
            |> List.tryExactlyOne

        match texts |> Array.choose parse |> Array.filter _.IsDated with
        | labels when labels.Length < max 1 texts.Length -> None
        | labels ->
            let unit = int (grid.PeriodMonths.GetValueOrDefault()) * grid.DevelopmentsPerOrigin
            let periods = (Axis.settle texts labels unit).Periods
            let first, struct (start, months) = periods[0], Axis.span periods false

            let follows i (period: PeriodLabel) =
                period.Kind = first.Kind && period.Months = first.Months && period.Month = first.Month + i * months

            if 12 % months = 0 && periods |> Array.mapi follows |> Array.forall id then
                Some {
                    IsFiscal = first.Kind = PeriodKind.FiscalYear
                    Start = start
                    Months = months
                }
            else
                None

    /// `count` more labels, which continue the step between the last two: "Dev 4" after "Dev 3", and 37-48 after 25-36.
    /// Labels that cannot be continued are followed by "tail 11", "tail 12" and so on, numbered by position.
    let later (labels: IReadOnlyList<string>) (count: int) : string array =
        let numbers (label: string) = [| for found in number.Matches label -> float found.Value |]
        let last = labels[labels.Count - 1].TrimEnd('+', ' ')
        let before = labels[max 0 (labels.Count - 2)]

        let step =
            match read before, read labels[labels.Count - 1] with
            | Some a, Some b when not (a.IsDated || b.IsDated) ->
                if labels.Count = 1 then max 1.0 b.Value else b.Value - a.Value
            | _ -> 0.0

        let label (n: int) =
            let move (found: Match) =
                let isAge = statedAge.IsMatch before && statedAge.Match(last).Groups[1].Index = found.Index
                let value = float found.Value
                string (value + float n * (if isAge then value - Array.last (numbers before) else step))

            number.Replace(last, move)

        let later = Array.init count (fun n -> label (n + 1))

        if step > 0.0 && (Seq.append labels later |> Seq.distinct |> Seq.length) = labels.Count + count then
            later
        else
            Array.init count (fun n -> "tail " + string (labels.Count + n + 1))
