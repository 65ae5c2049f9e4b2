namespace AutoBalance.Core.Trends

open System
open AutoBalance.Core

/// What is settled about a line before its chains start. None of it depends on random numbers.
[<NoEquality; NoComparison>]
type internal Setup = {
    /// The hyperparameters about whose mode the observations are linearised.
    Centre: float array
    /// Whether that mode, and the hyperparameters that give it, were found.
    Converged: bool
    /// The observations of the effects that they reach, about that mode.
    Past: Working
    /// The same, of all the effects.
    Whole: Working
    Future: Cells
    /// The variance of the reserve at the centre, in the line's unit.
    Variance: float
    /// How its logarithm grows along each coordinate.
    Widening: float array
}

/// A line's chains so far.
[<NoEquality; NoComparison>]
type internal Run = {
    Setup: Setup
    Proposals: Proposal array
    /// Each chain's states, warm-up included.
    Chains: State array array
}

/// How far a line's chains can be trusted.
type internal Diagnostics = {
    /// The states that were kept, over all chains.
    Steps: int
    /// The worst of the hyperparameters' and the reserve's.
    Mixing: Mixing
    /// The Monte Carlo standard error of the reserve, as a share of its prediction error.
    Error: float
}

/// Samples a line's hyperparameters in rounds. The caller runs each round's chains, and gives them their normals.
module internal Inference =

    [<Literal>]
    let Chains = 4

    /// The draws that a model keeps.
    [<Literal>]
    let Kept = 100

    /// The chains run until their R-hat is below this, their effective size above it, and the reserve's error below it.
    /// Two seeds then differ by 5% of the prediction error, which is 3.5 standard errors, once in 2,000 fits.
    let private goal: Diagnostics = { Steps = 0; Mixing = { RHat = 1.03; EffectiveSize = 250.0 }; Error = 0.01 }

    /// The steps of each chain that are dropped, and the fewest in a round.
    [<Literal>]
    let private WarmUp = 30

    /// Newton's method has settled when its step is shorter than this many SDs. It gets so many steps.
    [<Literal>]
    let private Settled = 0.5

    [<Literal>]
    let private MaxNewtonSteps = 20

    /// Four digits keep a model file readable, and are far finer than the posterior.
    let private rounded: float array -> float array = Array.map (Digits.round 4)

    /// The variance of the reserve, to first order.
    let private variance (working: Working) (future: Cells) (values: float array) : float =
        let line, solver = working.Line, Solver working.Observer
        let given, gradient = line.Process values, Dense(line.Design.Size, 1)
        solver.Solve(working, given) |> ignore
        let parts = future.Parts(given, solver.Effects())
        parts |> Array.iteri (fun part mean -> future.Rows.AddToColumn(part, mean, gradient, 0))
        Dense.solveLower solver.Root gradient
        let cell place mean = given.Noise(Measure.Payment).Variance(line.History.Development place, mean)

        Array.sumBy (fun x -> x * x) gradient.Values
        + Array.sum (Array.map2 cell line.History.Future (future.Means parts))

    /// Finds the centre of the hyperparameters and the mode of the means in turn, since each depends on the other.
    let start (line: TrendLine) : Run =
        let past, future = Observer(line, line.Past), line.Payments line.History.Future

        let rec settle (proposals: Proposal array) (logs: float array) (steps: int) =
            let mode = Mode.find past (line.Process(line.At(Proposal.centre proposals))) logs
            let target = Target(Working(past, mode.Logs), future)

            let improve (all: Proposal array) (k: int) =
                let better, lengths = Proposal.improve target.Density (Proposal.centre all) all[k]
                (lengths[better.Heaviest], Array.max lengths), Array.updateAt k better all

            let lengths, better = Array.mapFold improve proposals (Array.init proposals.Length id)
            let isSettled = lengths |> Array.forall (fst >> (>) Settled)

            // A lighter mode may yet prove the heavier, but is not waited for long.
            let isOver = steps >= MaxNewtonSteps / 3 || lengths |> Array.forall (snd >> (>) Settled)

            if (isSettled && isOver && steps > 1) || steps = MaxNewtonSteps then
                better, isSettled
            else
                settle better mode.Logs (steps + 1)

        let proposals, settled = settle (Proposal.initial line.Hyperparameters) (Mode.start past) 1
        let point = Proposal.centre proposals
        let centre = rounded (line.At point)
        let mode = Mode.find past (line.Process centre) (Mode.start past)
        let whole = Working(Observer(line, line.Design), mode.Logs)
        let central = variance whole future centre

        let widening k =
            let nudged = point |> Array.mapi (fun x z -> if x = k then z + 0.1 else z)
            log (variance whole future (line.At nudged) / central)

        {
            Setup = {
                Centre = centre
                Converged = settled && mode.Converged
                Past = Working(past, mode.Logs)
                Whole = whole
                Future = future
                Variance = central
                Widening = Array.init centre.Length widening
            }
            Proposals = proposals
            Chains = Array.create Chains [||]
        }

    /// Each chain's states after its warm-up, which is a fifth of a long chain.
    let private sample (run: Run) : State array array =
        run.Chains |> Array.map (fun chain -> chain[max WarmUp (chain.Length / 5) ..])

    let diagnose (run: Run) : Diagnostics =
        let chains = sample run
        let mixing (figure: State -> float) = Mixing.ofChains (chains |> Array.map (Array.map figure))
        let reserves, ofReserve = chains |> Array.collect (Array.map _.Reserve), mixing _.Reserve
        let between = MathNet.Numerics.Statistics.ArrayStatistics.Variance reserves

        {
            Steps = reserves.Length
            Mixing =
                Mixing.worst (ofReserve :: List.init run.Setup.Centre.Length (fun k -> mixing (fun s -> s.Point[k])))
            Error =
                if between > 0.0 then
                    sqrt (between / (between + run.Setup.Variance) / ofReserve.EffectiveSize)
                else
                    0.0
        }

    /// Whether chains that missed their goal are still good enough to pass without a warning.
    let isTolerable (found: Diagnostics) : bool =
        found.Mixing.RHat <= Mixing.MaxRHat && found.Mixing.EffectiveSize >= 100.0 && found.Error <= 0.02

    /// The most steps of a chain. A group's move costs the cube of the effects, so a large line gets fewer. Chains that
    /// are tolerable stop sooner, which keeps a fit of 10 × 10 within a second.
    let private budget (run: Run) (found: Diagnostics) : int =
        let moves = 4e10 / pown (float run.Setup.Past.Observer.Design.Size) 3

        int (Math.Clamp(moves, 1000.0, (if isTolerable found then 3000.0 else 12000.0)))
        / run.Proposals.Length

    /// The steps that each chain should take next; 0 once they have met the goal, or used up their budget.
    let nextSteps (run: Run) : int =
        match run.Chains[0].Length with
        | 0 -> WarmUp
        | WarmUp -> 3 * WarmUp
        | length ->
            let now = diagnose run

            let shortfall =
                max (pown (now.Error / goal.Error) 2) (goal.Mixing.EffectiveSize / now.Mixing.EffectiveSize)

            if shortfall <= 1.0 && now.Mixing.RHat <= goal.Mixing.RHat then
                0
            else
                let wanted = max WarmUp (int (float length * min 0.5 (shortfall - 0.9)))
                Math.Clamp(budget run now - length, 0, wanted)

    /// One chain's next states: one for each array of `Chain.normalsPerStep` normals.
    let advance (run: Run) (chain: int) (normals: float array seq) : State array =
        Chain.run (Target(run.Setup.Past, run.Setup.Future)) run.Proposals (Array.tryLast run.Chains[chain]) normals

    /// Adds a round's states, and fits the proposals to them.
    let extend (run: Run) (round: State array array) : Run =
        let chains = Array.map2 Array.append run.Chains round
        let points = chains |> Array.collect (fun chain -> chain[chain.Length / 5 ..] |> Array.map _.Point)

        {
            run with
                Chains = chains
                Proposals = Array.map (Proposal.adapt points) run.Proposals
        }

    /// The draws to keep: one from each stratum of the reserve's variance, so that few give its spread well.
    let draws (run: Run) : float array array =
        let line = run.Setup.Past.Line
        let points = sample run |> Array.collect (Array.map _.Point)
        let width (k: int) = Array.fold2 (fun sum x y -> sum + x * y) 0.0 points[k] run.Setup.Widening
        let ranked = Array.init points.Length id |> Array.sortBy width

        Array.init Kept (fun stratum -> ranked[(2 * stratum + 1) * points.Length / (2 * Kept)])
        |> Array.sort
        |> Array.map (fun k -> rounded (line.At points[k]))

    /// The posterior mean of each of the line's payments, in its unit, from all the chains' states.
    let means (run: Run) : float array =
        let line, states = run.Setup.Past.Line, Array.concat (sample run)
        let cells, sums = line.Payments line.History.Cells, Array.zeroCreate line.History.Cells.Length

        // A chain that rejects a move repeats its state.
        let mutable means = [||]

        for k in 0 .. states.Length - 1 do
            if k = 0 || not (obj.ReferenceEquals(states[k], states[k - 1])) then
                let given = line.Process(line.At states[k].Point)
                means <- cells.Means(cells.Parts(given, states[k].Effects))

            Dense.addMultiple (Span sums) (1.0 / float states.Length) (Span means)

        sums
