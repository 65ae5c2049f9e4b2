// Bayesian inference for one line. It finds the posterior modes, runs the chains of Chain.fs until they have converged,
// and thins them to the draws that a model keeps. SampledLine.fs collects the result.
namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// What is fixed before a line's chains start. None of it depends on random numbers.
[<NoEquality; NoComparison>]
type internal Setup = {
    /// The line, with its terms aligned to those of the lines that are fitted with it.
    Line: LineModel
    /// The central values of the hyperparameters. The likelihood is linearised about the effects' mode given these.
    Centre: float array
    /// Whether the searches for that centre and that mode both converged.
    Converged: bool
    /// The linearised model of only the effects on which observations depend. The chains use this.
    Past: WorkingModel
    /// The design of the future payments.
    Future: CellDesign
    /// The map from the chains' coordinates to the hyperparameters'.
    Whitening: Whitening
    /// The predictive variance of the reserve at the centre, in the line's unit.
    Variance: float
    /// For each coordinate, how much the log of that variance rises over a tenth of a prior SD. `draws` stratifies by
    /// it.
    LogVarianceSlopes: float array
}

/// The convergence diagnostics of a line's chains.
type internal ChainDiagnostics = {
    /// The number of states after the warm-up, over all chains.
    Steps: int
    /// The worst R-hat and the worst effective size, among the hyperparameters and the reserve.
    Mixing: Mixing
    /// The Monte Carlo standard error of the reserve, as a share of its prediction error.
    MonteCarloError: float
}

/// A line's chains so far.
[<NoEquality; NoComparison>]
type internal Run = {
    Setup: Setup
    Proposals: Proposal array
    /// Each chain's states, warm-up included.
    Chains: State array array
    /// For each group, how many updates a chain has made of it, on average.
    Updates: float array
    /// `None` until the chains are past their warm-up.
    Diagnostics: ChainDiagnostics option
}

/// Adaptive MCMC in rounds. After `start`, the caller repeats three calls until `nextSteps` gives 0: `nextSteps`,
/// `advance` for each chain, and `extend`. It supplies the threads and the random numbers.
module internal Inference =

    /// Four is the usual number from which to judge convergence.
    [<Literal>]
    let Chains = 4

    /// The number of draws that a model keeps. Each costs a Cholesky factorisation whenever the model is used.
    [<Literal>]
    let KeptDraws = 100

    /// The chains run until R-hat and the Monte Carlo error are below these, and the effective size is above. The
    /// difference between two seeds' reserves then has an SD of at most 1.4% of the prediction error, and exceeds 5% of
    /// it in about one fit in 2,000.
    let private goal: ChainDiagnostics = {
        Steps = 0
        Mixing = { RHat = 1.03; EffectiveSize = 250.0 }
        MonteCarloError = 0.01
    }

    /// The steps that are dropped from the start of each chain. It is also the usual least length of a round.
    [<Literal>]
    let private WarmUp = 30

    /// Every group is updated in at least this share of the steps.
    [<Literal>]
    let private MinFrequency = 0.2

    /// Newton's method has converged when its step is shorter than this many SDs, which is close enough for a proposal.
    [<Literal>]
    let private NewtonTolerance = 0.5

    /// Newton's method finds all the mixed derivatives once in this many steps.
    [<Literal>]
    let private TurningInterval = 4

    /// A line with this many observations is large. Its posterior is narrow, so that the precisions λ keep moving its
    /// mode by about an SD, and Newton's method is given twice the tolerance. It is also near enough to a Gaussian for
    /// `Whitening`, which would hinder a small line's chains from moving between modes.
    [<Literal>]
    let private LargeLine = 300

    /// If it has not converged after this many steps, the chains start anyway, and the fit warns.
    [<Literal>]
    let private MaxNewtonSteps = 20

    /// Four digits keep a model file readable, and are far finer than the posterior.
    let private rounded: float array -> float array = Array.map (Digits.round 4)

    /// The predictive variance of the reserve at these hyperparameters: the effects' part, by the delta method, plus
    /// the future cells' own variances.
    let private variance (working: WorkingModel) (future: CellDesign) (values: float array) : float =
        let line, solver = working.Line, EffectsSolver working.Observations
        let given, gradient = line.Distribution values, Dense(line.Design.Size, 1)
        solver.Solve(working, given) |> ignore
        let parts = future.Parts(given, solver.Effects())
        parts |> Array.iteri (fun part mean -> future.Rows.AddToColumn(part, mean, gradient, 0))
        Dense.solveLower solver.Cholesky gradient
        let cell place mean = given.Variance(Measure.Payment).At(line.History.Development place, mean)

        Dense.squaredNorm gradient.Values
        + Array.sum (Array.map2 cell line.History.Future (future.Means parts))

    /// Prepares a line's chains. It alternates a search for the effects' mode with a Newton step for each group of
    /// hyperparameters, since each depends on the other. The chains are those of the line alone, so that its company
    /// cannot change their paths, even by rounding.
    let start (aligned: LineModel) : Run =
        let line = aligned.Alone
        let past, future = ObservationDesign(line, line.Past), line.Payments line.History.Future
        let plain, isLarge = Whitening.none line.Hyperparameters.Length, past.Count >= LargeLine
        let tolerance = if isLarge then 2.0 * NewtonTolerance else NewtonTolerance

        let rec settle (proposals: Proposal array) (working: WorkingModel) (steps: int) =
            let target = Target(working, future, plain)

            let improve (all: Proposal array) (n: int) =
                // The mixed derivatives cost most. Only a variance function needs them at every step.
                let turnsAxes = all[n].Group.IsVariance || (steps + 1) % TurningInterval = 0
                let better, lengths = Proposal.newtonStep turnsAxes target.LogDensity (Proposal.centre all) all[n]
                (lengths[better.Dominant], Array.max lengths), Array.updateAt n better all

            let lengths, better = Array.mapFold improve proposals (Array.init proposals.Length id)
            let isSettled = lengths |> Array.forall (fst >> (>) tolerance)

            // In each group's proposal, the component with the largest weight must converge. Another might yet overtake
            // it, so the others are waited for too, but only for a third of `MaxNewtonSteps`.
            let isOver = steps >= MaxNewtonSteps / 3 || lengths |> Array.forall (snd >> (>) tolerance)

            if (isSettled && isOver && steps > 2) || steps = MaxNewtonSteps then
                better, working.Lambdas, isSettled
            else
                let given = line.Distribution(line.At(Proposal.centre better))
                let mode = Mode.refine past working.Lambdas given working.Logs
                settle better (Outliers.reweigh given (WorkingModel(past, working.Lambdas, mode.Logs))) (steps + 1)

        let proposals, lambdas, settled =
            settle (Proposal.initial line.Hyperparameters) (Outliers.atMedians past) 1

        let point = Proposal.centre proposals
        let centre = rounded (line.At point)
        let mode = Mode.find past lambdas (line.Distribution centre)
        let whole = WorkingModel(ObservationDesign(line, line.Design), lambdas, mode.Logs)
        let central, working = variance whole future centre, WorkingModel(past, lambdas, mode.Logs)

        let logVarianceSlope n =
            let nudged = point |> Array.mapi (fun other z -> if other = n then z + 0.1 else z)
            log (variance whole future (line.At nudged) / central)

        {
            Setup = {
                Line = aligned
                Centre = centre
                Converged = settled && mode.Converged
                Past = working
                Whitening =
                    if isLarge then Whitening.find (Target(working, future, plain).LogDensity) proposals else plain
                Future = future
                Variance = central
                LogVarianceSlopes = Array.init centre.Length logVarianceSlope
            }
            Proposals = proposals
            Chains = Array.create Chains [||]
            Updates = Array.zeroCreate proposals.Length
            Diagnostics = None
        }

    /// The same chains, for a line with the same `Key` that is fitted in other company.
    let reuse (aligned: LineModel) (run: Run) : Run = { run with Setup = { run.Setup with Line = aligned } }

    /// Each chain's states after its warm-up. An independence sampler forgets its start at its first accepted moves.
    let private sample (run: Run) : State array array = run.Chains |> Array.map (fun chain -> chain[WarmUp..])

    /// The diagnostics of the states after the warm-up. With B the variance of the reserve between states, the Monte
    /// Carlo error is √(B / effective size), and the prediction error is taken as √(B + `Setup.Variance`).
    /// It also gives each group's least effective size.
    let private diagnose (run: Run) : ChainDiagnostics * float array =
        let chains = sample run
        let mixing (figure: State -> float) = Mixing.ofChains (chains |> Array.map (Array.map figure))
        let ofPoints = Array.init run.Setup.Centre.Length (fun n -> mixing _.Position.Point[n])
        let reserves, ofReserve = chains |> Array.collect (Array.map _.Reserve), mixing _.Reserve
        let between = MathNet.Numerics.Statistics.ArrayStatistics.Variance reserves

        {
            Steps = reserves.Length
            Mixing = Mixing.worst (ofReserve :: List.ofArray ofPoints)
            MonteCarloError =
                if between > 0.0 then
                    sqrt (between / (between + run.Setup.Variance) / ofReserve.EffectiveSize)
                else
                    0.0
        },
        run.Proposals
        |> Array.map (fun group -> group.Coordinates |> Array.map (fun n -> ofPoints[n].EffectiveSize) |> Array.min)

    /// How many times longer the chains must be to meet the goal for the reserve, as errors fall with the root of the
    /// length.
    let private reserveShortfall (found: ChainDiagnostics) : float =
        pown (found.MonteCarloError / goal.MonteCarloError) 2

    /// Whether chains that missed their goal are still good enough to pass without a warning.
    let isTolerable (found: ChainDiagnostics) : bool =
        found.Mixing.RHat <= Mixing.MaxRHat
        && found.Mixing.EffectiveSize >= 100.0
        && found.MonteCarloError <= 0.02

    /// The most steps that a chain may yet take. An update of one group costs about the cube of the number of effects,
    /// so a chain gets 4e10 / effects³ updates, but at least 1,000. Tolerable chains get at most 3,000, which keeps a
    /// fit of 10 × 10 within a second. The others get twice as many, up to 12,000, and are charged only for those that
    /// they make.
    let private budget (run: Run) (found: ChainDiagnostics) : int =
        let updates = max 1000.0 (4e10 / pown (float run.Setup.Past.Observations.Design.Size) 3)

        if isTolerable found then
            int (min 3000.0 updates) / run.Proposals.Length - run.Chains[0].Length
        else
            int ((min 12000.0 (2.0 * updates) - Array.sum run.Updates) / (run.Proposals |> Array.sumBy _.Frequency))

    /// The steps that each chain should take next; 0 once they have met the goal, or used up their budget.
    let nextSteps (run: Run) : int =
        match run.Chains[0].Length, run.Diagnostics with
        | 0, _ -> WarmUp
        | _, None -> 3 * WarmUp
        | length, Some now ->
            let shortfall = max (reserveShortfall now) (goal.Mixing.EffectiveSize / now.Mixing.EffectiveSize)

            if shortfall <= 1.0 && now.Mixing.RHat <= goal.Mixing.RHat then
                0
            else
                // Aim a tenth beyond that, but grow by at most a quarter, so that the proposals adapt on the way.
                let wanted = max WarmUp (int (float length * min 0.25 (shortfall - 0.9)))
                Math.Clamp(budget run now, 0, wanted)

    /// One chain's next states: one for each array of `Chain.normalsPerStep` normals.
    let advance (run: Run) (chain: int) (normals: float array seq) : State array =
        Chain.run
            (Target(run.Setup.Past, run.Setup.Future, run.Setup.Whitening))
            run.Proposals
            (Array.tryLast run.Chains[chain])
            normals

    /// Each group's frequency for the next round. The group that gains least effective size from an update is updated
    /// at every step, and the others only so often that they keep up with it. If it is the reserve that needs more
    /// steps, all are updated at every step.
    let private frequencies (run: Run) (found: ChainDiagnostics) (sizes: float array) : float array =
        let costs = Array.map2 (/) run.Updates sizes

        if reserveShortfall found > goal.Mixing.EffectiveSize / found.Mixing.EffectiveSize then
            Array.create costs.Length 1.0
        else
            costs
            |> Array.map (fun cost -> if cost > 0.0 then Math.Clamp(cost / Array.max costs, MinFrequency, 1.0) else 1.0)

    /// Adds a round's states to the chains, and refits the proposals to the last four fifths of all the states.
    let extend (run: Run) (round: State array array) : Run =
        let chains = Array.map2 Array.append run.Chains round

        let points =
            chains
            |> Array.collect (fun chain -> chain[chain.Length / 5 ..] |> Array.map _.Position.Coordinates)

        let longer = {
            run with
                Chains = chains
                Proposals = Array.map (Proposal.adapt points) run.Proposals
                Updates =
                    (run.Updates, run.Proposals)
                    ||> Array.map2 (fun count group -> count + group.Frequency * float round[0].Length)
        }

        if chains[0].Length <= WarmUp then
            longer
        else
            let found, sizes = diagnose longer
            let scheduled (group: Proposal) frequency = { group with Frequency = frequency }

            {
                longer with
                    Proposals = Array.map2 scheduled longer.Proposals (frequencies longer found sizes)
                    Diagnostics = Some found
            }

    /// The draws to keep, by stratified sampling. The states are ranked by a linear approximation to the log variance
    /// of the reserve, and cut into equal strata, of which each gives its middle state. So a few draws represent the
    /// reserve's spread well.
    let draws (run: Run) : float array array =
        let line = run.Setup.Past.Line
        let points = sample run |> Array.collect (Array.map _.Position.Point)
        let logVariance (n: int) = Dense.dot points[n] run.Setup.LogVarianceSlopes
        let ranked = Array.init points.Length id |> Array.sortBy logVariance

        Array.init KeptDraws (fun stratum -> ranked[(2 * stratum + 1) * points.Length / (2 * KeptDraws)])
        |> Array.sort
        |> Array.map (fun n -> rounded (line.At points[n]))

    /// The mean of each of the line's payments, past and future, in its unit. It is taken at the effects' posterior
    /// mean, and averaged over all the states after the warm-up.
    let means (run: Run) : float array =
        let line, states = run.Setup.Past.Line, Array.concat (sample run)
        let cells, sums = line.Payments line.History.Cells, Array.zeroCreate line.History.Cells.Length

        // A step that moves nothing repeats its state, whose means need not be worked out again.
        let mutable means = [||]

        for n, state in Array.indexed states do
            if n = 0 || not (obj.ReferenceEquals(state, states[n - 1])) then
                means <-
                    cells.Means(cells.Parts(line.Distribution(line.At state.Position.Point), state.Position.Effects))

            Dense.addMultiple (Span sums) (1.0 / float states.Length) (Span means)

        sums
