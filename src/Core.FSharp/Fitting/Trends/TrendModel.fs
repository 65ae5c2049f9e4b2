/// The trends model, as docs/trends.md states it: its hyperparameters, its terms, the cells about their means, and what
/// is observed. Time is in years, whatever the length of a period.
///
///     ln P(i, j) = a(i) + b(j)     + s(i) h(j) + inflation(t) + calendar walk(t)
///     ln O(i, j) = a(i) + b(j + 1) + s(i) k(j) + inflation(t) + g(j) + q(t)
module internal AutoBalance.Core.Trends.TrendModel

open System
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open AutoBalance.Core

/// The Tweedie power.
[<Literal>]
let Power = 1.5

// The hyperparameters. Their priors were chosen on the CAS triangles of 1988 to 1997.

let private paymentScales = [
    "volume_walk", 0.12
    "volume_noise", 0.05
    "pattern", 0.2
    "speed_drift", 0.03
    "speed_walk", 0.03
    "calendar_walk", 0.04
    "inflation", 0.11
]

let private reserveScales = [ "reserve_pattern", 0.07; "adequacy_walk", 0.05; "adequacy_drift", 0.02 ]

/// What a user may set, with the defaults: the median of each lognormal scale, the SD of their logarithms, and the SD
/// of the pattern's common decay. A saved fit records them.
let defaultPriors: (string * float) array =
    List.toArray (paymentScales @ [ "spread", 0.6; "decay", 0.4 ] @ reserveScales)

let private prefix (measure: Measure) : string = if measure.IsPayment then "" else "reserve_"

let hyperparameters (priors: Named) (history: History) : Hyperparameter array =
    let prior group starts name at = { Name = name; At = at; Group = group; Starts = starts }
    let normal mean sd z = mean + sd * z
    let lognormal median sd z = median * exp (sd * z)

    let scales group =
        List.map (fun (name, _) -> prior group [| 0.0 |] name (lognormal priors[name] priors["spread"]))

    // The two parts of the variance stand in for each other, so there may be a mode at which each is the larger.
    let variance measure level slope =
        let part starts name = prior (prefix measure + "variance") starts (prefix measure + name)

        [
            part [| 0.0; -1.5 |] "dispersion" (lognormal (exp level) 2.0)
            part [| 0.0; 0.0 |] "dispersion_slope" (normal slope 0.5)
            part [| 0.0; 0.0 |] "first_year" (normal 0.0 0.5)
            part [| -0.5; 2.0 |] "relative_noise" (lognormal 0.04 1.0)
            part [| 0.0; 0.0 |] "floor" (lognormal 0.02 2.0)
        ]

    let weight measure level = [
        prior "reserves" [| 0.0 |] (prefix measure + "weight") (normal level 0.7)
        prior "reserves" [| 0.0 |] (prefix measure + "weight_slope") (normal 0.5 0.3)
    ]

    [|
        yield! scales "payments" paymentScales @ variance Measure.Payment -3.5 1.0

        if history.HasCaseReserves then
            yield! scales "reserves" reserveScales @ variance Measure.CaseReserve -3.0 0.5
            yield! weight Measure.Payment 1.0 @ weight Measure.CaseReserve 1.2
    |]

// The terms of the log means.

/// The prior mean of ln P at the first development, in units of the mean absolute increment, and its SD.
let private volumeLevel, volumeLevelSd = 0.8, 3.0

/// The SD of the yearly growth of volume.
[<Literal>]
let private GrowthSd = 0.05

/// The prior mean of the pattern's yearly decay.
[<Literal>]
let private Decay = -0.4

/// The prior mean of g, the log of case reserves over the next year's payments, and its SD.
let private reserveLevel, reserveLevelSd = 1.0, 0.7

/// The SDs of the kicks to the slopes of b and g that start in the first three years, while claims are still reported.
let private patternKicks, reserveKicks = [| 1.2; 0.5; 0.2 |], [| 0.5; 0.25; 0.1 |]

/// The share of a kick, of a swing in a pattern's slope, and of a swing in inflation, that is left after a year.
let private kickMemory, patternMemory, inflationMemory = 0.36, 0.6, 0.9

/// Case reserves go with the next development's payments.
let private lead (measure: Measure) : int = if measure.IsPayment then 0 else 1

/// The prior mean of a place's log mean.
let centre (history: History) (measure: Measure) (place: int) : float =
    history.Offsets[history.Origin place]
    + (volumeLevel + Decay * (history.Years * float (history.Development place + lead measure)))
    + (if measure.IsPayment then 0.0 else reserveLevel)

let terms (priors: Named) (history: History) : Term array =
    let years, originYears, (h, k) = history.Years, history.OriginYears, History.lateness history

    let origin, calendar =
        history.Origin history.Cells[0], history.Cells |> Array.map history.Calendar |> Array.min

    let term name first effect prior = { Name = name; First = first; Effect = effect; Prior = prior }
    let both (period: int -> int) _ place = Some(period place, 1.0)
    let only wanted (period: int -> int) measure place = if measure = wanted then Some(period place, 1.0) else None
    let middle size = float (size - 1) / 2.0
    let calendarWalk = "calendar_walk", Covariance.walk years

    [|
        term TermName.Volume origin (both history.Origin) (fun size ->
            let growth = Covariance.slope originYears (middle size)

            Covariance.create size (fun x y -> volumeLevelSd * volumeLevelSd + GrowthSd * GrowthSd * growth x y) [
                "volume_walk", Covariance.walk originYears
                "volume_noise", Covariance.noise originYears
            ])

        term TermName.Pattern 0 (fun measure place -> Some(history.Development place + lead measure, 1.0)) (fun size ->
            let steps x y =
                pown (years * priors["decay"]) 2 + Covariance.kicked years kickMemory patternKicks x y

            Covariance.create size (Covariance.summed size steps) [
                "pattern", Covariance.reverting size years patternMemory
            ])

        let slowing (measure: Measure) place =
            Some(history.Origin place, (if measure.IsPayment then h else k)[history.Development place])

        term TermName.Speed origin slowing (fun size ->
            Covariance.create size Covariance.none [
                "speed_drift", Covariance.slope originYears (middle size)
                "speed_walk", Covariance.walk originYears
            ])

        if history.HasCaseReserves then
            term TermName.ReservePattern 0 (only Measure.CaseReserve history.Development) (fun size ->
                // The kicks are summed back from an age at which they have died away, and so leave late ages unmoved.
                let last = size + int (20.0 / years)
                let sums = Covariance.summed (last + 1) (Covariance.kicked years kickMemory reserveKicks)
                let early x y = sums x y - sums x last - sums last y + sums last last

                Covariance.create size (fun x y -> reserveLevelSd * reserveLevelSd + early x y) [
                    "reserve_pattern", Covariance.reverting size years patternMemory
                ])

            let untilValuation place = min (history.Calendar place) (history.Grid.Valuation - 1)

            term TermName.Adequacy calendar (only Measure.CaseReserve untilValuation) (fun size ->
                Covariance.create size Covariance.none [
                    "adequacy_walk", Covariance.walk years
                    "adequacy_drift", Covariance.slope years (float (size - 1))
                ])

            term TermName.CalendarWalk calendar (only Measure.Payment history.Calendar) (fun size ->
                Covariance.create size Covariance.none [ calendarWalk ])

        // With payments alone the two calendar terms always appear together, and one effect serves for their sum.
        term TermName.Inflation calendar (both history.Calendar) (fun size ->
            Covariance.create size Covariance.none [
                if not history.HasCaseReserves then
                    calendarWalk

                "inflation", Covariance.reverting size years inflationMemory
            ])
    |]

// The cells about their means.

/// Dispersions and weights follow ln(age + 1/2), less its value near the middle of a triangle's data.
let private maturity (history: History) (development: int) : float = log (history.Age development + 0.5) - 1.2

/// The variance of a cell about its mean: φ(j) (μ + floor)^1.5 + r² μ², in its unit.
[<Sealed>]
type Noise(history: History, measure: Measure, largest: float, values: Named) =
    let value (name: string) = values[prefix measure + name]
    let floor = value "floor"

    /// The priors describe a year of a year's claims. Each independent part of a flow has a larger squared CV, and so
    /// has each origin's part of a balance. But a balance moves less in a shorter time.
    let parts = (if measure.IsPayment then 1.0 / history.Years else history.Years) / history.OriginYears

    let dispersions =
        let level, slope, first = parts * value "dispersion", value "dispersion_slope", value "first_year"

        Array.init history.Developments (fun j ->
            level * exp (slope * maturity history j + (if history.Age j < 1.0 then first else 0.0)))

    /// A CV of at least 0.01% keeps the equations solvable where the means fit the cells exactly.
    let relative = parts * pown (value "relative_noise") 2 + 1e-8

    /// A cell with a tiny mean is a rare amount whose size is the variance over the mean. That size is held to the
    /// largest yet seen, so that no figure rests on a few wild draws. A known recovery lifts that limit to its own
    /// square, since no small variance could explain it.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Variance(development: int, means: Vector256<float>, recovery: float) : Vector256<float> =
        let floored = means + Vector256.Create floor

        let limit =
            Vector256.MaxNative(means * (means + Vector256.Create largest), Vector256.Create(recovery * recovery))

        Vector256.MinNative(dispersions[development] * floored * Vector256.Sqrt floored, limit)
        + relative * means * means

    member this.Variance(development: int, mean: float, recovery: float) : float =
        Vector256.ToScalar(this.Variance(development, Vector256.Create mean, recovery))

    member this.Variance(development: int, mean: float) : float = this.Variance(development, mean, 0.0)

    /// The expected variance, to second order, when the mean is itself unsure with this squared CV.
    member _.Expected(development: int, mean: float, squaredCv: float) : float =
        let floored, square = mean + floor, mean * mean * (1.0 + squaredCv)
        let convexity = 1.0 + 0.375 * squaredCv * pown (mean / floored) 2

        min (dispersions[development] * floored * sqrt floored * convexity) (square + mean * largest)
        + relative * square

    /// φ where the age's factor is 1, for amounts in the line's currency.
    member _.Dispersion: float = parts * value "dispersion" * sqrt (history.UnitOf measure)

/// How cells fall about the surfaces P and O, given the hyperparameters. With R the last case reserve over its O,
///
///     E y(i, j) = P(i, j) (1 − w + w R)        E o(i, j) = O(i, j) (1 − v + v R)
[<Sealed>]
type Process(history: History, largest: Measure -> float, values: Named) =
    let noise measure = Noise(history, measure, largest measure, values)

    /// The hyperparameters give a year's weight. Over a shorter period, v is a root of it. A payment lies half a year
    /// from the last year's case reserves on average, and w's power leaves that average as it was.
    let weights (measure: Measure) (power: float) =
        let level, slope = values[prefix measure + "weight"], values[prefix measure + "weight_slope"]

        Array.init history.Developments (fun j ->
            if j = 0 then 0.0 else (1.0 + exp (-level - slope * maturity history j)) ** -power)

    let payments = noise Measure.Payment

    let reserves, w, v =
        if history.HasCaseReserves then
            noise Measure.CaseReserve,
            weights Measure.Payment ((1.0 + history.Years) / 2.0),
            weights Measure.CaseReserve history.Years
        else
            payments, [||], [||]

    member _.Values: Named = values
    member _.Noise(measure: Measure) : Noise = if measure.IsPayment then payments else reserves

    /// How far a cell follows the case reserve of the development before it: w or v.
    member _.Weight(measure: Measure, development: int) : float = (if measure.IsPayment then w else v)[development]

    /// How far it follows its earlier case reserve, which fades by v over each unknown one between them.
    member this.Weight(cell: TrendCell) : float =
        if cell.Earlier < 0 then
            0.0
        else
            let j = history.Development cell.Place
            let mutable weight = this.Weight(cell.Measure, j)

            for between in j - (cell.Place - cell.Earlier) + 1 .. j - 1 do
                weight <- weight * v[between]

            weight

    /// What multiplies a cell's variance: a case reserve holds the news of the unknown ones just before it too.
    member _.Accrual(cell: TrendCell) : float =
        let j = history.Development cell.Place
        let mutable accrual = 1.0

        if cell.Measure.IsCaseReserve then
            for later in (if cell.Earlier < 0 then 1 else j - (cell.Place - cell.Earlier) + 2) .. j do
                accrual <- 1.0 + v[later] * v[later] * accrual

        accrual

// What is observed.

/// The SD of the log of what a tail pays, over the case reserves at its start.
[<Literal>]
let private TailSd = 0.3

/// Known amounts. About a mean μ, (y − μ)/μ is taken to be Gaussian, so negative increments need no special case.
let private amounts (history: History) (measure: Measure) : Block<Process> =
    let known = history.Known measure
    let sums = known |> Array.map (_.Places >> Array.map (history.Cell measure))

    let observe (cells: Process) (k: int) (means: ArraySegment<float>) =
        let noise, amount = cells.Noise measure, known[k].Amount / history.UnitOf measure
        let mutable mean = 0.0
        let mutable variance = 0.0

        for c in 0 .. means.Count - 1 do
            let cell = sums[k][c]
            let own = noise.Variance(history.Development cell.Place, means[c], max 0.0 -amount)
            mean <- mean + means[c]
            variance <- variance + cells.Accrual cell * own

        let precision = mean * mean / variance

        {
            Residual = amount / mean - 1.0
            Precision = precision
            // The Gaussian density of a zero grows without bound as its variance shrinks. So a zero has the Tweedie's
            // mass, exp(-2 precision), of which the residual already supplies a quarter of the exponent.
            Normaliser = if amount = 0.0 then 3.0 * precision else log variance
        }

    {
        Sums = sums
        Weight = (fun cells cell -> cells.Weight cell)
        Observe = observe
    }

/// The oldest origin's tail, with what is open after it, comes to about the mean of its case reserves at its start.
let private tail (history: History) : Block<Process> =
    let oldest =
        history.Cells |> Array.filter (fun place -> history.Origin place = history.Origin history.Cells[0])

    let body, tail = oldest |> Array.splitAt (max 1 (oldest.Length - history.Line.Tail))

    // Each cell wholly follows a case reserve of 1, and so is its own mean over that reserve's.
    let overStart measure place = {
        Measure = measure
        Place = place
        Earlier = Array.last body
        EarlierAmount = history.UnitOf measure / history.UnitOf Measure.CaseReserve
    }

    {
        Sums = [|
            if history.HasCaseReserves && tail.Length > 0 then
                Array.append (Array.map (overStart Measure.Payment) tail) [|
                    overStart Measure.CaseReserve (Array.last tail)
                |]
        |]
        Weight = fun _ _ -> 1.0
        Observe = fun _ _ means -> { Residual = -log(Seq.sum means); Precision = pown TailSd -2; Normaliser = 0.0 }
    }

/// The payments come first.
let blocks (history: History) : Block<Process> array = [|
    amounts history Measure.Payment
    amounts history Measure.CaseReserve
    tail history
|]
