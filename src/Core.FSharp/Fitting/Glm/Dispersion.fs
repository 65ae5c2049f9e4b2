namespace AutoBalance.Core

/// Which residuals a line's dispersion was estimated from. Usually they are those of the cells with positive means, and
/// only then can shocks be estimated too.
[<RequireQualifiedAccess>]
type internal DispersionBasis =
    | PositiveMeans
    /// The cells with positive means leave no degree of freedom, so those with negative means are used too. That
    /// happens when only the first development has positive increments.
    | SignedMeans
    /// The means fit exactly. A model needs some variance, so it gets a negligible one.
    | ExactFit
    /// The means fit exactly because there are only as many observations as parameters, and some are first cumulative
    /// amounts, as where only two valuations are known. The variance is again negligible.
    | NoFreedom

/// Pearson's estimate of the dispersion φ, where a cell with the amount y and the mean μ has the variance φ |μ|^p:
///
///     φ = Σ (y - μ)² / |μ|^p, over (observations - parameters)
///
/// A first cumulative amount is one observation, for which y, μ and |μ|^p are each summed over its cells.
module internal Dispersion =

    let private residual (power: float) (amount: float) (mean: float) : float =
        (amount - mean) / abs mean ** (power / 2.0)

    /// The two cells with the largest squared residuals, if they make up over 80% of Pearson's sum; otherwise empty. It
    /// is also empty with fewer than 20 cells, where that would not be surprising.
    let dominant (power: float) (seen: Seen) (means: float array) : int array =
        let square place = residual power seen.Amounts[place] means[place] ** 2.0

        let cells =
            seen.Single |> Array.filter (fun place -> means[place] > 0.0) |> Array.sortByDescending square

        if cells.Length >= 20 && Array.sumBy square cells[..1] > 0.8 * Array.sumBy square cells then
            cells[..1]
        else
            [||]

    /// The estimate of φ, and what it rests on. `None` if there is no degree of freedom, except in the case
    /// `NoFreedom`.
    let estimate (grid: Grid) (power: float) (seen: Seen) (means: float array) : (float * DispersionBasis) option =
        let total (values: float array) (places: int array) = Array.sumBy (Array.get values) places
        let error places = total seen.Amounts places - total means places

        // The smallest φ at which each of these cells has a CV of at least 1e-6, since CV² = φ μ^(p-2).
        let negligible (places: int array) =
            1e-12 * Array.max [| for place in places -> abs means[place] ** (2.0 - power) |]

        let from (evidence: DispersionBasis) (counts: float -> bool) =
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
                Some(negligible lasts, DispersionBasis.ExactFit)
            else
                Some(Array.sumBy square observations / float freedom, evidence)

        from DispersionBasis.PositiveMeans (fun mean -> mean > 0.0)
        |> Option.orElseWith (fun () -> from DispersionBasis.SignedMeans (fun mean -> mean <> 0.0))
        |> Option.orElseWith (fun () ->
            match seen.Places |> Array.filter (fun place -> means[place] <> 0.0) with
            | places when seen.Covered.Length > 0 && places.Length > 0 ->
                Some(negligible places, DispersionBasis.NoFreedom)
            | _ -> None)
