// The surfaces ln P and ln O of TrendModel.fs, as a prior mean plus terms of Gaussian random effects. CellDesign.fs
// turns the terms into a design matrix.
namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core
open AutoBalance.Core.Trends.TrendModel

[<RequireQualifiedAccess>]
type internal TermName =
    | Volume
    | Pattern
    | Speed
    | ReservePattern
    | Adequacy
    | CalendarWalk
    | Inflation

/// One term of the surfaces, such as a(i). It has one effect for each origin, development or calendar period.
[<NoEquality; NoComparison>]
type internal Term = {
    Name: TermName
    /// The period of its first effect.
    First: int
    /// For a measure and a place: the period whose effect enters that surface, if any, and its coefficient.
    Effect: Measure -> int -> (int * float) option
    /// The prior covariance of its effects, given how many the line's cells reach and how many there are in all (see
    /// `Alignment`). Their prior mean is 0.
    Prior: int -> int -> Covariance
}

/// What lines that are fitted together have in common, so that their effects can be matched by period.
///
/// Posteriors.fs correlates the standard normals behind two lines' effects. Each normal is an effect's innovation given
/// all later ones, so what it stands for depends on where its term ends. Each line's terms are therefore run on to the
/// same last period. No cell depends on the added effects, so the line's own distribution stays as it was.
type internal Alignment = {
    /// The last period of each term. One that is not listed ends with the line's own cells.
    LastPeriods: Map<TermName, int>
} with

    static member Alone: Alignment = { LastPeriods = Map.empty }

/// All that the prior says of one line's log surfaces.
[<NoEquality; NoComparison>]
type internal LinearPredictor = {
    /// The prior mean of a measure's log surface at a place.
    PriorMean: Measure -> int -> float
    /// The yearly growth in volume that this mean includes.
    GrowthMean: float
    /// Each development's share of the payments, roughly. It gives h and k.
    RoughPattern: float array
    /// The terms that are added to that mean.
    Terms: Term array
}

module internal LinearPredictor =

    /// The period of b that a cell takes. Case reserves take b(j + 1), since they go with the payments that come next.
    let private patternPeriod (history: History) (measure: Measure) (place: int) : int =
        history.Development place + (if measure.IsPayment then 0 else 1)

    /// The prior means of b and g, each as a function of its period: a benchmark's, or else the defaults. Beyond a
    /// benchmark's last development, b goes on with its last step, and g stays level.
    let patternMeans (priors: LinePriors) (history: History) : (int -> float) * (int -> float) =
        let borrowed (part: BenchmarkPatterns -> float list) =
            Option.toList priors.Benchmark |> List.collect part |> List.toArray

        let b =
            match borrowed _.Pattern with
            | [||] -> fun j -> decayMean * (history.Years * float j)
            | b ->
                let last = b.Length - 1
                fun j -> b[min j last] + float (max 0 (j - last)) * min 0.0 (b[last] - b[max 0 (last - 1)])

        match borrowed _.ReservePattern with
        | [||] -> b, fun _ -> reserveLevel
        | g -> b, fun j -> g[min j (g.Length - 1)]

    let private growthMean (priors: LinePriors) (history: History) : float =
        let steep rough = Digits.round 3 (rough - Math.Clamp(rough, -ordinaryGrowth, ordinaryGrowth))
        priors.GrowthMean |> Option.defaultWith (fun () -> steep (History.growth history))

    let private priorMean (priors: LinePriors) (history: History) (growthMean: float) : Measure -> int -> float =
        let (b, g), growth = patternMeans priors history, history.OriginYears * growthMean
        let middle = float (history.Origin history.Cells[0] + history.Origin(Array.last history.Cells)) / 2.0

        fun measure place ->
            history.Offsets[history.Origin place]
            + growth * (float (history.Origin place) - middle)
            + (volumeLevel + b (patternPeriod history measure place))
            + (if measure.IsPayment then 0.0 else g (history.Development place))

    /// A rough payment pattern, as each development's share: the benchmark's, or else that of the line's own amounts.
    let private roughPattern (priors: LinePriors) (history: History) : float array =
        if priors.Benchmark.IsNone then
            History.pattern history
        else
            let b, own = fst (patternMeans priors history), history.TailStart + history.Line.Tail
            let sizes = Array.init history.Developments (fun j -> if j < own then exp (b j) else 0.0)
            let total = Array.sum sizes
            sizes |> Array.map (fun size -> size / total)

    /// h and k, the coefficients of s(i) in ln P and ln O. k(j) is the share of the rough pattern that is paid by the
    /// end of development j, and h(j) = k(j − 1) + k(j) − 1. So h rises from about −1 to 1, and a positive s(i) moves
    /// payments from early developments to late ones, and leaves more open.
    let speedCoefficients (roughPattern: float array) : float array * float array =
        let paid = Array.scan (+) 0.0 roughPattern
        paid |> Array.pairwise |> Array.map (fun (before, after) -> before + after - 1.0), Array.tail paid

    let private terms (priors: LinePriors) (alignment: Alignment) (history: History) (rough: float array) : Term array =
        let years, originYears, (h, k) = history.Years, history.OriginYears, speedCoefficients rough

        let firstOrigin = history.Origin history.Cells[0]
        let firstCalendar = history.Cells |> Array.map history.Calendar |> Array.min

        let term name first effect prior = { Name = name; First = first; Effect = effect; Prior = prior }
        let inBoth (period: int -> int) _ place = Some(period place, 1.0)

        let onlyIn wanted (period: int -> int) measure place =
            if measure = wanted then Some(period place, 1.0) else None

        /// A pattern that is borrowed from a benchmark is known more closely.
        let shrunk (part: BenchmarkPatterns -> float list) (covariance: Covariance) =
            if priors.Benchmark |> Option.exists (part >> List.isEmpty >> not) then
                Covariance.times (pown benchmarkShrinkage 2) covariance
            else
                covariance

        let trendByOrigin own = Covariance.linearTrend originYears (float (own - 1) / 2.0)
        let walkByCalendar = calendarWalk, Covariance.randomWalk years

        // With payments alone, inflation and the calendar walk enter only as their sum, so one term can hold both. They
        // are kept apart beside a line with case reserves, so that each can be matched with that line's.
        let hasOwnWalk = history.HasCaseReserves || alignment.LastPeriods.ContainsKey TermName.CalendarWalk

        [|
            // a(i): a level, steady growth, a random walk and noise.
            term TermName.Volume firstOrigin (inBoth history.Origin) (fun own size ->
                let levelAndGrowth row column =
                    volumeLevelSd * volumeLevelSd + pown priors[growth] 2 * trendByOrigin own row column

                Covariance.create size levelAndGrowth [
                    volumeWalk, Covariance.randomWalk originYears
                    volumeNoise, Covariance.whiteNoise originYears
                ])

            // b(j): each step is a common slope, plus the early impulses, plus an AR(1).
            term TermName.Pattern 0 (fun measure place -> Some(patternPeriod history measure place, 1.0)) (fun _ size ->
                let steps row column =
                    pown (years * priors[decay]) 2 + Covariance.impulseSteps years patternImpulseSds row column

                Covariance.create size (Covariance.cumulative size steps) [
                    pattern, Covariance.integratedAr1 size years patternAutocorrelation
                ]
                |> shrunk _.Pattern)

            // s(i), times h(j) or k(j): a linear trend and a random walk.
            let slowing (measure: Measure) place =
                Some(history.Origin place, (if measure.IsPayment then h else k)[history.Development place])

            term TermName.Speed firstOrigin slowing (fun own size ->
                Covariance.create size Covariance.zero [
                    speedDrift, trendByOrigin own
                    speedWalk, Covariance.randomWalk originYears
                ])

            if history.HasCaseReserves then
                // g(j): a level, the early impulses, and an integrated AR(1).
                term TermName.ReservePattern 0 (onlyIn Measure.CaseReserve history.Development) (fun _ size ->
                    // The impulses should move only the early developments. So with S their running sum, g takes
                    // S(j) − S(last), where `last` is an age at which they are over.
                    let last = size + int (impulseYears / years)
                    let sums = Covariance.cumulative (last + 1) (Covariance.impulseSteps years reserveImpulseSds)
                    let early row column = sums row column - sums row last - sums last column + sums last last

                    Covariance.create size (fun row column -> reserveLevelSd * reserveLevelSd + early row column) [
                        reservePattern, Covariance.integratedAr1 size years patternAutocorrelation
                    ]
                    |> shrunk _.ReservePattern)

                // q(t): a random walk and a linear trend. After the valuation it keeps its last value.
                let untilValuation place = min (history.Calendar place) (history.Grid.Valuation - 1)

                term TermName.Adequacy firstCalendar (onlyIn Measure.CaseReserve untilValuation) (fun own size ->
                    Covariance.create size Covariance.zero [
                        adequacyWalk, Covariance.randomWalk years
                        adequacyDrift, Covariance.linearTrend years (float (own - 1))
                    ])

            if hasOwnWalk then
                term TermName.CalendarWalk firstCalendar (onlyIn Measure.Payment history.Calendar) (fun _ size ->
                    Covariance.create size Covariance.zero [ walkByCalendar ])

            term TermName.Inflation firstCalendar (inBoth history.Calendar) (fun _ size ->
                Covariance.create size Covariance.zero [
                    if not hasOwnWalk then
                        walkByCalendar

                    inflation, Covariance.integratedAr1 size years inflationAutocorrelation
                ])
        |]

    let create (priors: LinePriors) (alignment: Alignment) (history: History) : LinearPredictor =
        let growth, rough = growthMean priors history, roughPattern priors history

        {
            PriorMean = priorMean priors history growth
            GrowthMean = growth
            RoughPattern = rough
            Terms = terms priors alignment history rough
        }
