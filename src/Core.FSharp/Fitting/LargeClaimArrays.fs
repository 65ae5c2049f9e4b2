namespace AutoBalance.Core

open System

/// Adds a line's open large claims to its fitted model, as an array of future cells: see `Lines`. No shock reaches that
/// array, so the model stays balanced. Its parameters are stated and not estimated, so it has no estimation error.
module internal LargeClaimArrays =

    /// A model's CVs must be positive, so this stands for a CV of 0.
    [<Literal>]
    let private LeastCv = 1e-6

    /// For each origin, the developments in which its large claims are paid, each with its amount. They follow the
    /// origin's own future means, or the whole line's if it expects nothing. If the line has run off there, they are
    /// paid in the first period after the valuation, which may lie beyond the grid.
    let private payments (model: Model) (array: int) (line: ClaimLine) : Map<int, float> array =
        let grid, cells = model.Grid, model.Layout.CellsByPlace array

        let mean i j =
            let cell = cells[grid.Place(i, j)]
            if cell < 0 then 0.0 else max 0.0 (Moments.mean model cell)

        let ofLine j = Seq.sum (Seq.init grid.Origins.Count (fun i -> mean (i + 1) j))

        let ofOrigin (i: int) (reserve: float) =
            let next = max 1 (grid.Valuation - grid.Calendar(i, 1) + 2)

            let pattern =
                [ mean i; ofLine ]
                |> Seq.map (fun weight -> [ for j in next .. grid.Developments.Count -> j, weight j ])
                |> Seq.map (List.filter (fun (_, weight) -> weight > 0.0))
                |> Seq.tryFind (List.isEmpty >> not)
                |> Option.defaultValue [ next, 1.0 ]

            let total = List.sumBy snd pattern
            Map [ for j, weight in pattern -> j, reserve * (weight / total) ]

        WholeClaims.largeReserves grid line
        |> Array.mapi (fun i reserve -> if reserve > 0.0 then ofOrigin (i + 1) reserve else Map.empty)

    /// An origin's cells are independent, and their variances are in proportion to their means. Their sum is then a
    /// Tweedie variate too. For it to have the mean R and the CV c, a cell of mean μ needs the CV c √(R / μ).
    let private toArray (grid: Grid) (name: string, cv: float, payments: Map<int, float> array) : ClaimArray =
        let surface (value: Map<int, float> -> float -> float) =
            Surface.cells [
                for origin in payments ->
                    [ for j in 1 .. grid.Developments.Count -> origin.TryFind j |> Option.map (value origin) ]
            ]

        {
            Name = Lines.NameOfLarge name
            Mean = surface (fun _ mean -> mean)
            Cv = Some(surface (fun origin mean -> max cv LeastCv * sqrt (Seq.sum origin.Values / mean)))
        }

    /// The same arrays and shocks on a grid with `count` more developments, in which they have no cells.
    let private widened (grid: Grid) (count: int) (specification: Specification) : Specification =
        let pad (values: Nullable<float> array) = Array.append values (Array.zeroCreate count)

        let widen (surface: Surface) = {
            surface with
                Developments = Option.map pad surface.Developments
                Calendars = Option.map pad surface.Calendars
                Rows = Option.map (Array.map pad) surface.Rows
        }

        {
            specification with
                Developments = ShockedModel.periods grid.Developments
                Arrays = [ for x in specification.Arrays -> { x with Mean = widen x.Mean; Cv = Option.map widen x.Cv } ]
                Shocks = [ for x in specification.Shocks -> { x with Mean = widen x.Mean; Cv = Option.map widen x.Cv } ]
        }

    /// Whether any large claim has a case reserve, and so needs an array.
    let areNeeded (claims: Claims) : bool =
        claims.Map(WholeClaims.largeReserves claims.Grid)
        |> Array.exists (Array.exists (fun reserve -> reserve > 0.0))

    /// A fitted model with those arrays, and its claims on the same grid.
    let add (model: Model) (claims: Claims) : Result<Model * Claims, Message list> =
        let lines = [
            for n, line in Seq.indexed claims.Lines do
                match line.LargeClaims, payments model n line with
                | NonNull large, payments when payments |> Array.exists (Map.isEmpty >> not) ->
                    line.Name, large.Cv, payments
                | _ -> ()
        ]

        let last = lines |> Seq.collect (fun (_, _, payments) -> Seq.collect Map.keys payments) |> Seq.max
        let count = max 0 (last - model.Grid.Developments.Count)
        let claims = Claims.widened count (Array.zeroCreate claims.Lines.Count) claims
        let wide = widened claims.Grid count model.Specification

        Model.validate { wide with Arrays = wide.Arrays @ List.map (toArray claims.Grid) lines }
        |> Result.map (fun model -> model.WithCalendar claims.Calendar, claims)
