namespace AutoBalance.Core

/// What a fit refuses before it does any work.
module internal FitRules =

    /// The most origins plus developments. The GLM inverts an information matrix with a row for each.
    [<Literal>]
    let MaxPeriods = 1000

    /// The most known cells, over all lines, in a fit with shocks. The time to estimate the shocks grows as the square
    /// of the number of cells.
    [<Literal>]
    let MaxShockedCells = 100_000

    /// The most lines under an umbrella shock, whose estimation keeps sums for each pair of lines.
    [<Literal>]
    let MaxUmbrellaLines = 200

    let hasUmbrella (shocks: FitShocks) : bool = shocks &&& ~~~FitShocks.ArrayDiagonal <> FitShocks.None

    /// The shocks that were asked for, or the default ones, without the umbrella shocks if there is only one line.
    let shocks (settings: FitSettings) (claims: Claims) : FitShocks =
        let asked = defaultArg settings.Shocks (FitShocks.UmbrellaCell ||| FitShocks.ArrayDiagonal)
        if claims.Lines.Count > 1 then asked else asked &&& FitShocks.ArrayDiagonal

    /// A cause, as the reason why a line cannot be fitted.
    let cannotFit (line: string) (cause: Message) : Message =
        cause |> Say.reworded $"'{line}' cannot be fitted: {cause}" |> Say.about line

    let allExcluded: Message =
        Say.error "all-excluded" $"every increment is excluded. Exclude less." |> Say.mendedBy [ "exclude" ]

    let noClaims: Message =
        Say.error "no-claims" $"it has no claims: no increment differs from zero. Leave it out."

    let check (settings: FitSettings) (claims: Claims) : Message list = [
        let shocks, lines = shocks settings claims, claims.Lines.Count
        let periods = claims.Grid.Origins.Count + claims.Grid.Developments.Count
        let known = claims.Lines |> Seq.sumBy _.Known.Length
        let orShorterTail = if claims.Tail > 0 then " or a shorter tail" else ""

        for power in Option.toList settings.Power |> List.filter (Power.isValid >> not) do
            Say.error
                "impossible-power"
                $"No Tweedie distribution has the power {Words.number power}. Use one that is at most 0 or at least 1."

        for band in defaultArg settings.Bands [] |> List.filter (fun band -> band < 1) do
            Say.error
                "bad-band"
                $"A band cannot end after development {band}. Give positions counted from 1, such as 1,3,6."

        if periods > MaxPeriods then
            Say.error
                "too-many-periods"
                $"There are {periods} origins and developments, and a fit takes {MaxPeriods}. Use longer \
                periods{orShorterTail}."
        elif shocks <> FitShocks.None && known > MaxShockedCells then
            Say.error
                "too-many-cells"
                $"There are {known} known cells, and shocks can be fitted to {MaxShockedCells}. Fit fewer lines or \
                longer periods, or fit no shocks."
            |> Say.mendedBy [ "shocks" ]
        elif hasUmbrella shocks && lines > MaxUmbrellaLines then
            Say.error
                "too-many-lines"
                $"There are {lines} lines, and an umbrella shock can be fitted to {MaxUmbrellaLines}. Select fewer \
                lines, or fit array:diagonal alone."
            |> Say.mendedBy [ "shocks" ]
    ]
