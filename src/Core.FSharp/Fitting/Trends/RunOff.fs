// How a line's case reserves are expected to run off. That sets the length of an automatic tail before a fit, and lets
// TrendWarnings.fs say when a tail is too short.
namespace AutoBalance.Core.Trends

open AutoBalance.Core

module internal RunOff =

    /// For each development, the expected case reserves at its end, in the line's currency. The sum is over the origins
    /// that have not yet passed it: the forecast for those still to reach it, and the known amount for one that stands
    /// there now. `means` are those of the line's unknown cells.
    let stillOpen (line: LineModel) (means: float array) : float array =
        let history = line.History
        let sums = Array.zeroCreate history.Developments

        for cell, mean in Array.zip line.Unknown means do
            if cell.Measure.IsCaseReserve then
                let j = history.Development cell.Place
                sums[j] <- sums[j] + mean * history.UnitOf Measure.CaseReserve * history.Price cell.Place

        for row in history.Line.Past history.Grid |> Array.filter (Array.isEmpty >> not) do
            let j, latest = history.Development(Array.last row), history.Line.CaseReserve(Array.last row)
            sums[j] <- sums[j] + (if latest > 0.0 then latest else 0.0)

        sums

    /// An origin's reserve is well below its case reserves if it falls short of what they suggest by this share.
    [<Literal>]
    let private LargeShortfall = 0.2

    /// A shortfall matters if it is above this share of the line's reserve.
    [<Literal>]
    let private MaterialShortfall = 0.01

    /// The origins of which the fit expects well less than their latest case reserves suggest, and by how much. That
    /// includes what stays open at the end, and is in the line's currency at the valuation's prices. Case reserves
    /// suggest their own amount, or less if the line's have proved too high at that age. That history says nothing of
    /// an unusual case reserve, so in an origin that has had one, any material shortfall from their amount counts.
    let shortfalls (posterior: Posterior) : (int * float) array = [|
        let history, unknown = posterior.History, posterior.Unknown
        let parts = unknown.Cells.Unweighted posterior.Effects

        let unusual =
            CellPrecision.all posterior.Working
            |> Array.filter (fun cell -> cell.Measure.IsCaseReserve && cell.IsUnusual)

        for origin, payments in Array.indexed unknown.ByOrigin do
            if payments.Length > 0 && unknown.Cells.Cells[payments[0]].LastKnownAmount > 0.0 then
                let total (amount: int -> float) =
                    Array.append payments [| unknown.Left[Array.last payments] |]
                    |> Array.sumBy (fun c -> history.UnitOf(unknown.Measure c) * amount c)

                // A cell's second part, unweighted, is what it would be if it were in proportion to those case
                // reserves.
                let usual = total (fun c -> parts[Array.last unknown.Cells.PartsOf[c]])
                let latest = history.UnitOf Measure.CaseReserve * unknown.Cells.Cells[payments[0]].LastKnownAmount
                let isUnusual = unusual |> Array.exists (fun cell -> cell.Origin = origin + 1)
                let suggested = if isUnusual then latest else min latest usual
                let shortfall = suggested - total (Array.get posterior.Means)
                let large = if isUnusual then 0.0 else LargeShortfall * suggested

                if shortfall > max large (MaterialShortfall * history.Unit * posterior.Reserve) then
                    origin, shortfall
    |]

    /// The length of an automatic tail: the shortest after which the case reserves still open are a negligible share of
    /// the reserve. It is judged from a quick fit with the longest tail allowed, with the hyperparameters at their
    /// prior medians and no chains. It is at least 1, so that the oldest origin can run off, but is 0 for a line that
    /// has no case reserves or that the model does not suit. A price index must end at the valuation, so that the
    /// length is judged in real terms.
    let tail (priors: LinePriors) (claims: Claims) (line: ClaimLine) : int =
        let grid, last = claims.Grid, line.LastDevelopment claims.Grid
        let short = History.create History.withoutBusiness grid line

        let longest =
            min (int (TrendModel.autoTailMaxYears / short.Years)) (Suitability.MaxCalendars - grid.Calendars)

        if not short.HasCaseReserves || longest < 1 || (Suitability.line priors short).IsSome then
            0
        else
            let long = Claims.withTails [| longest |] (claims.With [| line |])
            let trial = LineModel(priors, History.create History.withoutBusiness long.Grid long.Lines[0])

            let past, given = ObservationDesign(trial, trial.Past), trial.AtMedians
            let solver, cells = EffectsSolver past, CellDesign(trial.Design, trial.Unknown)
            solver.Solve(Outliers.atMedians past, given) |> ignore
            let means = cells.Means(cells.Parts(given, solver.AllEffects given))

            let reserve, stillOpen =
                short.Unit * Array.sum means[.. trial.History.Future.Length - 1], stillOpen trial means

            seq { 1..longest }
            |> Seq.tryFind (fun tail -> stillOpen[last - 1 + tail] <= TrendModel.autoTailOpenShare * reserve)
            |> Option.defaultValue longest
