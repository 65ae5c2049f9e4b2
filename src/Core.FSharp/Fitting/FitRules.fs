namespace AutoBalance.Core

/// What a fit refuses before it does any work.
module internal FitRules =

    /// The information matrix has a row for each origin and development.
    [<Literal>]
    let MaxPeriods = 1000

    /// Estimating the shocks takes time in the square of the number of known cells that it fits together.
    [<Literal>]
    let MaxShockedCells = 100_000

    /// It also holds sums for each pair of lines.
    [<Literal>]
    let MaxUmbrellaLines = 200

    let hasUmbrella (shocks: FitShocks) : bool = shocks &&& ~~~FitShocks.ArrayDiagonal <> FitShocks.None

    /// The shocks that were asked for and that so many lines can have.
    let shocks (settings: FitSettings) (claims: Claims) : FitShocks =
        let asked = defaultArg settings.Shocks (FitShocks.UmbrellaCell ||| FitShocks.ArrayDiagonal)
        if claims.Lines.Count > 1 then asked else asked &&& FitShocks.ArrayDiagonal

    let check (settings: FitSettings) (claims: Claims) : string list = [
        let shocks, lines = shocks settings claims, claims.Lines.Count
        let periods = claims.Grid.Origins.Count + claims.Grid.Developments.Count
        let known = claims.Lines |> Seq.sumBy _.Known.Length

        for power in Option.toList settings.Power |> List.filter (Power.isValid >> not) do
            $"No Tweedie distribution has the power {Words.number power}. Use one that is at most 0 or at least 1."

        for band in defaultArg settings.Bands [] |> List.filter (fun band -> band < 1) do
            $"A band cannot end after development {band}. Give positions counted from 1, such as 1,3,6."

        if periods > MaxPeriods then
            $"There are {periods} origins and developments, and a fit takes {MaxPeriods}. Use longer periods"
            + (if claims.Tail > 0 then " or a shorter tail." else ".")
        elif shocks <> FitShocks.None && known > MaxShockedCells then
            $"There are {known} known cells, and shocks can be fitted to {MaxShockedCells}. "
            + "Fit fewer lines or longer periods, or fit no shocks."
        elif hasUmbrella shocks && lines > MaxUmbrellaLines then
            $"There are {lines} lines, and an umbrella shock can be fitted to {MaxUmbrellaLines}. "
            + "Select fewer lines, or fit array:diagonal alone."
    ]
