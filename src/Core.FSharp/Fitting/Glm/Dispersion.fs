namespace AutoBalance.Core

/// What a line's dispersion rests on. Only residuals of positive means can tell of shocks.
[<RequireQualifiedAccess>]
type internal Evidence =
    | PositiveMeans
    /// The cells with positive means leave no degree of freedom, as where only the first development rises.
    | SignedMeans
    /// The means fit exactly. A model needs some variance, so it gets a negligible one.
    | ExactFit
    /// The same, because openings leave one observation for each effect, as where only two valuations are known.
    | NoFreedom

/// Pearson's estimate of φ, for which a cell's variance is φ μ^p.
module internal Dispersion =

    let private residual (power: float) (amount: float) (mean: float) : float =
        (amount - mean) / abs mean ** (power / 2.0)

    /// The two cells that supply over 80% of Pearson's sum, if two do, in a line large enough for that to be odd.
    let dominant (power: float) (seen: Seen) (means: float array) : int array =
        let square place = residual power seen.Amounts[place] means[place] ** 2.0

        let cells =
            seen.Single |> Array.filter (fun place -> means[place] > 0.0) |> Array.sortByDescending square

        if cells.Length >= 20 && Array.sumBy square cells[..1] > 0.8 * Array.sumBy square cells then
            cells[..1]
        else
            [||]

    /// The estimate from what was seen; `None` if single cells alone were seen, and they leave no degree of freedom.
    let estimate (grid: Grid) (power: float) (seen: Seen) (means: float array) : (float * Evidence) option =
        let total (values: float array) (places: int array) = Array.sumBy (Array.get values) places
        let error places = total seen.Amounts places - total means places

        // No cell's CV is below a millionth.
        let negligible (places: int array) =
            1e-12 * Array.max [| for place in places -> abs means[place] ** (2.0 - power) |]

        let from (evidence: Evidence) (counts: float -> bool) =
            let counted = Array.filter (fun place -> counts means[place])
            let observations = Seen.observations grid seen |> Array.filter (total means >> counts)
            let lasts = observations |> Array.map (counted >> Array.last)
            let freedom = observations.Length - (Design.rank grid lasts).Effects

            let square (places: int array) =
                match places with
                | [| place |] -> residual power seen.Amounts[place] means[place] ** 2.0
                | _ -> error places ** 2.0 / (counted places |> Array.sumBy (fun place -> abs means[place] ** power))

            if freedom = 0 then
                None
            elif observations |> Array.forall (fun places -> abs (error places) <= 1e-9 * abs (total means places)) then
                Some(negligible lasts, Evidence.ExactFit)
            else
                Some(Array.sumBy square observations / float freedom, evidence)

        from Evidence.PositiveMeans (fun mean -> mean > 0.0)
        |> Option.orElseWith (fun () -> from Evidence.SignedMeans (fun mean -> mean <> 0.0))
        |> Option.orElseWith (fun () ->
            match seen.Places |> Array.filter (fun place -> means[place] <> 0.0) with
            | places when seen.Covered.Length > 0 && places.Length > 0 -> Some(negligible places, Evidence.NoFreedom)
            | _ -> None)
