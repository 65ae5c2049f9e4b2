/// The trends model: its equations, its priors, and every constant that moves a reserve. docs/trends.md uses the same
/// symbols, and so do the comments of this folder. A saved fit is rebuilt from these constants, so read the second
/// promise in docs/architecture.md before changing one.
///
/// Origin i and development j lie in calendar period t = i + j. y is the paid increment, and o the case reserves at the
/// period's end, in units of the line's mean absolute increment. Each has a surface, P or O, whose logarithm is a sum
/// of Gaussian random effects (LinearPredictor.fs):
///
///     ln P(i, j) = a(i) + b(j)     + s(i) h(j) + inflation(t) + calendar walk(t)
///     ln O(i, j) = a(i) + b(j + 1) + s(i) k(j) + inflation(t) + g(j) + q(t)
///
/// a is volume, b the payment pattern, s the slowing of settlement, g the pattern of case reserves and q their
/// adequacy. h and k are known weights. A cell's mean μ also depends on u = o(i, j − 1) / O(i, j − 1), which is how far
/// the origin's last case reserves stood above their surface. With m the centred log of the age (`centredLogAge`):
///
///     E y = P (1 − w + w u)        E o = O (1 − v + v u)        logit w and logit v are linear in m
///     variance = exp(l + d m + f [first year]) (μ + floor)^1.5 + r² μ²
///
/// l, d, f, r and the floor are hyperparameters, defined below. [first year] is 1 in the first year of development, and
/// 0 after it. CellDistribution.fs works out the weights and the variance.
///
/// A cell's error is Student's t: a Gaussian with that variance over a precision λ, which Outliers.fs estimates. The
/// errors of a payment and of the case reserves that it leaves have the correlation ρ, with atanh ρ linear in m.
///
/// With payments alone, E y = P. ObservationModel.fs gives the likelihood, and Predictive.fs the future cells. Rates
/// and SDs are for a year, whatever the length of a period. docs/accuracy.md says on which data the constants were
/// chosen.
module internal AutoBalance.Core.Trends.TrendModel

/// The Tweedie power: a Poisson number of exponential payments. The formulas for the variance and for a zero assume it.
[<Literal>]
let Power = 1.5

// What a user may set. A saved fit records these. Each but the last three is the prior median of a scale: a
// lognormal hyperparameter that is the SD of one part of a term.

/// The yearly step of a random walk in volume, a.
let volumeWalk = { Key = "volume_walk"; Default = 0.12 }
/// Independent noise in each origin year's volume.
let volumeNoise = { Key = "volume_noise"; Default = 0.05 }
/// An AR(1) in the yearly steps of the pattern, b.
let pattern = { Key = "pattern"; Default = 0.2 }
/// A linear trend in the slowing of settlement, s.
let speedDrift = { Key = "speed_drift"; Default = 0.03 }
/// The yearly step of a random walk in s.
let speedWalk = { Key = "speed_walk"; Default = 0.03 }
/// The yearly step of a random walk in the level of payments by calendar period.
let calendarWalk = { Key = "calendar_walk"; Default = 0.07 }
/// An AR(1) with mean 0 in the yearly rate of inflation. This is the rate's volatility, and not an expected rate.
let inflation = { Key = "inflation"; Default = 0.11 }
/// An AR(1) in the yearly steps of the pattern of case reserves, g.
let reservePattern = { Key = "reserve_pattern"; Default = 0.07 }
/// The yearly step of a random walk in the adequacy of case reserves, q.
let adequacyWalk = { Key = "adequacy_walk"; Default = 0.05 }
/// A linear trend in q.
let adequacyDrift = { Key = "adequacy_drift"; Default = 0.03 }
/// The prior SD of the logarithm of each of those scales.
let spread = { Key = "spread"; Default = 0.6 }
/// The prior SD of the slope that all the yearly steps of b share. It is fixed, and not a hyperparameter.
let decay = { Key = "decay"; Default = 0.4 }
/// The prior SD of a linear trend in a: the book's steady yearly growth. It is fixed too. See `ordinaryGrowth`.
let growth = { Key = "growth"; Default = 0.2 }

/// The scales that every line has.
let paymentScales: PriorSetting array = [|
    volumeWalk
    volumeNoise
    pattern
    speedDrift
    speedWalk
    calendarWalk
    inflation
|]

let private reserveScales = [| reservePattern; adequacyWalk; adequacyDrift |]

/// All the settings, in the order in which files list them.
let settings: PriorSetting array =
    Array.concat [ paymentScales; [| spread; decay |]; reserveScales; [| growth |] ]

let defaultPriors: LinePriors = {
    Values = Map [ for setting in settings -> setting, setting.Default ]
    Benchmark = None
    GrowthMean = None
}

// The fixed parts of the effects' prior.

/// The mean of the level of a: the first development pays about e^0.8 times the mean absolute increment.
let volumeLevel = 0.8
/// Its SD, which is wide enough to leave the level to the data.
let volumeLevelSd = 3.0
/// The trend in a has a prior mean of 0, unless the payments plainly grow or shrink by more than this a year, on the
/// log scale. The excess is then its mean. Otherwise part of a steep growth would pass for inflation, which fades.
let ordinaryGrowth = 0.05
/// The mean yearly step of b: payments fall by about a third a year.
let decayMean = -0.4
/// The mean of the level of g: case reserves are about e times the next year's payments.
let reserveLevel = 1.0
/// Its SD, which is a factor of 2.
let reserveLevelSd = 0.7

/// While claims are still being reported, a pattern is far from its long-run slope. So the steps of b get an impulse at
/// the start of each of the first three years, with these SDs, which then decays geometrically.
let patternImpulseSds = [| 1.2; 0.5; 0.2 |]

/// The same for the steps of g.
let reserveImpulseSds = [| 0.5; 0.25; 0.1 |]
/// The share of an impulse that is left after a year.
let impulsePersistence = 0.36
/// An impulse is taken to be over after this many years, when about 1e-9 of it is left.
let impulseYears = 20.0
/// The autocorrelation over a year of the AR(1) in the steps of b and of g.
let patternAutocorrelation = 0.6
/// That of the rate of inflation, whose swings fade slowly.
let inflationAutocorrelation = 0.9

/// With a benchmark, the prior SDs of b and g are this share of what they would be.
let benchmarkShrinkage = 0.4

// The hyperparameters. Payments and case reserves each have their own variance function and their own weights.

let private normal (mean: float) (sd: float) (z: float) : float = mean + sd * z
let private lognormal (median: float) (logSd: float) (z: float) : float = median * exp (logSd * z)

/// Makes a hyperparameter once for each measure.
let private forEach (make: Measure -> Hyperparameter) : Measure -> Hyperparameter =
    let payment, reserve = make Measure.Payment, make Measure.CaseReserve
    fun measure -> if measure.IsPayment then payment else reserve

let private named (measure: Measure) (name: string) : string = if measure.IsPayment then name else "reserve_" + name

/// A hyperparameter of the variance function. Either part of the variance can explain the noise, so the posterior may
/// have two modes, and `starts` has a starting coordinate for each. The first looks for the mode at which the Tweedie
/// part is the larger, and the second for the one at which r² μ² is.
let private ofVariance (measure: Measure) name starts prior : Hyperparameter = {
    Name = named measure name
    At = prior
    Group = Group.Variance measure
    Starts = starts
}

let private ofLinks name prior : Hyperparameter = { Name = name; At = prior; Group = Group.Links; Starts = [| 0.0 |] }

/// exp(l): the Tweedie dispersion where m = 0.
let dispersion: Measure -> Hyperparameter =
    forEach (fun measure ->
        ofVariance
            measure
            "dispersion"
            [| 0.0; -1.5 |]
            (lognormal (exp (if measure.IsPayment then -3.5 else -3.0)) 2.0))

/// d: late payments are fewer and larger, so the dispersion is expected to grow with age.
let dispersionSlope: Measure -> Hyperparameter =
    forEach (fun measure ->
        ofVariance measure "dispersion_slope" [| 0.0; 0.0 |] (normal (if measure.IsPayment then 1.0 else 0.5) 0.5))

/// f: how far the log dispersion of the first year lies off that line.
let firstYear: Measure -> Hyperparameter =
    forEach (fun measure -> ofVariance measure "first_year" [| 0.0; 0.0 |] (normal 0.0 0.5))

/// r: the CV that remains however large a cell is.
let relativeNoise: Measure -> Hyperparameter =
    forEach (fun measure -> ofVariance measure "relative_noise" [| -0.5; 2.0 |] (lognormal 0.04 1.0))

/// The floor keeps a cell whose mean is near zero from having almost no variance.
let varianceFloor: Measure -> Hyperparameter =
    forEach (fun measure -> ofVariance measure "floor" [| 0.0; 0.0 |] (lognormal 0.02 2.0))

/// The logit of w, or for case reserves of v, where m = 0.
let weight: Measure -> Hyperparameter =
    forEach (fun measure -> ofLinks (named measure "weight") (normal (if measure.IsPayment then 1.0 else 1.2) 0.7))

/// The slope of that logit in m: the older an origin is, the more its case reserves are expected to tell.
let weightSlope: Measure -> Hyperparameter =
    forEach (fun measure -> ofLinks (named measure "weight_slope") (normal 0.5 0.3))

/// atanh ρ where m = 0. It is negative because what is not paid stays open.
let correlation: Hyperparameter = ofLinks "correlation" (normal -0.5 0.25)

/// The slope of atanh ρ in m: the older an origin is, the fewer of its claims are new.
let correlationSlope: Hyperparameter = ofLinks "correlation_slope" (normal -0.3 0.15)

/// atanh ρ in the first development, where a year with many claims has more of both.
let firstCorrelation: Hyperparameter = ofLinks "first_correlation" (normal 0.15 0.25)

let correlations: Hyperparameter array = [| correlation; correlationSlope; firstCorrelation |]

/// A line's hyperparameters: 12, or 27 with case reserves.
let hyperparameters (priors: LinePriors) (hasCaseReserves: bool) : Hyperparameter array =
    let scale (setting: PriorSetting) = {
        Name = setting.Key
        At = lognormal priors[setting] priors[spread]
        Group = Group.Scales
        Starts = [| 0.0 |]
    }

    let variance measure =
        [ dispersion; dispersionSlope; firstYear; relativeNoise; varianceFloor ]
        |> List.map (fun make -> make measure)

    [|
        yield! Array.map scale paymentScales
        yield! variance Measure.Payment

        if hasCaseReserves then
            yield! Array.map scale reserveScales
            yield! variance Measure.CaseReserve

            for measure in [ Measure.Payment; Measure.CaseReserve ] do
                yield weight measure
                yield weightSlope measure

            yield! correlations
    |]

/// m, from the age in years at the middle of a development. For yearly periods it is ln(j + 1) − 1.2, which is 0 near
/// the middle of a triangle's data, so that an intercept and its slope are nearly uncorrelated.
let centredLogAge (age: float) : float = log (age + 0.5) - 1.2

// What is observed.

/// The degrees of freedom of a cell's error. With so few, one large claim sets neither a pattern nor a dispersion.
let degreesOfFreedom = 5.0

/// A cell keeps its whole weight unless its estimated precision is below this, and is then given the ratio of the two.
/// Discounting every cell that is a little off made ranges too narrow on large books, most of all from payments alone.
let ordinaryPrecision (hasCaseReserves: bool) : float = if hasCaseReserves then 0.77 else 0.4

/// A cell is reported as unusual if its precision λ is below this. It then lies five SDs or more from its mean.
let unusualPrecision = 0.25

/// A tail has no data, so the oldest origin's is tied to its case reserves: all that the tail pays, with what is still
/// open after it, equals the case reserves at its start, within this SD on the log scale.
let tailSd = 0.3

/// Consecutive origins with only zeros are taken to have had no business if the chance of so many zeros is below this.
/// They are left out, since no lognormal volume could explain them.
let noBusinessChance = 0.01

/// In that test no cell is given a higher probability of a payment than this, so one zero is never significant.
let maxPaymentChance = 0.9

/// A line with fewer increments than this that are not zero gets no shocks, since its residuals say nothing of them.
let minPaymentsForShocks = 10

/// An automatic tail ends once the case reserves still open are this share of the reserve: far inside its error.
let autoTailOpenShare = 0.01

/// An automatic tail has at most this many years. Beyond them the pattern is the prior's alone.
let autoTailMaxYears = 30.0

// The draws of the future. A mean whose logarithm has the posterior SD σ is multiplied by a random factor that averages
// 1. It is proportional to (1 − τ² + τ z)³, where z is standard normal and τ = σ / 3: see CubedNormal.fs.

/// A future cell's variance is the variance function's, times the mean of 1 / λ over the known amounts, times this. So
/// what the fit discounted still widens the range. It was chosen for the ranges' coverage and score.
let varianceMultiple (hasCaseReserves: bool) : float = if hasCaseReserves then 1.25 else 0.9

/// In that mean 1 / λ is capped at this, so that a single large claim does not set every cell's variance.
let maxInversePrecision = 50.0

/// σ is capped at this. A larger one says only that little is known, and would give wild draws.
let maxLogSd = 1.5

/// The factor's cube root, 1 − τ² + τ z, is floored at this, so that a mean stays positive.
let minCubeRoot = 0.01

/// τ is multiplied by this. At 1 the ranges were too wide: outcomes crowded their middles, and scored worse.
let logSdMultiplier (hasCaseReserves: bool) : float = if hasCaseReserves then 0.88 else 0.95

/// With case reserves, a payment's mean is multiplied by exp(σ² / 3), so that the random factor has a median of about
/// 1, rather than a mean of 1. Without that, the outcomes of both halves of the CAS companies lay too often above the
/// median. In that formula σ is capped at this, since a very skewed factor with a median of 1 would have a huge mean.
let maxLogSdForMedian = 0.5

/// A payment's mean moves by ρ of its SDs for each SD in the error of its case reserves, but keeps this share of
/// itself.
let minCorrelatedShare = 0.02

/// For a lumpy payment, ρ is reduced until one such SD moves its mean by at most this share. That floor then seldom
/// binds, so the draws keep the mean that the fit states.
let maxCorrelatedShare = 0.3

/// An origin's open claims may all prove large, or all small. Case reserves model that; with payments alone, the
/// origin's future means share one more factor. Its variance is this multiple of the squared CV that the cells' own
/// noise gives the origin's reserve. It was chosen on half the CAS companies, and confirmed on the rest.
let originFactorShare = 0.5

/// That variance is capped at this, a CV of 1, since the noise gives a tiny reserve a CV without bound.
let maxOriginFactorVariance = 1.0

/// To keep a drawn model balanced, part of a cell's mean may move from its idiosyncratic component to its umbrella
/// shocks: see ModelDraws.fs. At most this share of that component moves, so that it stays positive.
let maxShareToUmbrella = 0.95

// Numerical limits. They bind only where a figure would otherwise be zero or infinite.

/// Added to the diagonal of each prior covariance. A walk starts at 0 and a scale may be 0, so it could be singular.
let jitter = 1e-8
/// Added to r². A CV of at least 0.01% keeps the equations solvable where the means fit the cells exactly.
let minSquaredCv = 1e-8
/// The least size of a development in the rough pattern that gives h and k, so that no share is zero.
let minPatternSize = 1e-6
/// The least mean, so that the far end of a long tail keeps a CV that a double can hold.
let minMean = 1e-12
/// The least σ², since rounding can take a tiny variance below zero.
let minLogVariance = 1e-12
/// A mean given a drawn case reserve is at least this share of its unconditional mean, so that it stays positive.
let minConditionalShare = 1e-9
/// The largest Tweedie index, 1 / CV², of a drawn case reserve. Its CV is then one in a million.
let maxIndex = 1e12
