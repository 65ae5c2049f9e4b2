namespace AutoBalance.Core

open System
open System.Collections.Generic

/// A cheap stand-in for a smooth function that is dear and is wanted at very many points. It is made of Chebyshev
/// series on intervals, each built when it is first needed, so it serves one calculation.
module internal Interpolant =

    /// A function on [-1, 1].
    [<NoEquality; NoComparison>]
    type private Piece =
        | Series of coefficients: float array
        | Halves of left: Lazy<Piece> * right: Lazy<Piece>

    /// The values that make one series. More would mean fewer intervals, but a longer sum at every use.
    [<Literal>]
    let private Nodes = 14

    /// A series that fails after so many halvings is fitting the function's own rounding, and is as good as any.
    [<Literal>]
    let private MaxHalvings = 10

    let private chebyshev (f: float -> float) : float array =
        let angles = Array.init Nodes (fun j -> Math.PI * (float j + 0.5) / float Nodes)
        let values = Array.map (cos >> f) angles

        Array.init Nodes (fun k ->
            let sum = Array.sum (Array.map2 (fun angle value -> value * cos (float k * angle)) angles values)
            (if k = 0 then 1.0 else 2.0) * sum / float Nodes)

    /// A series is good enough when its last two terms are: one alone may vanish by symmetry.
    let rec private build (tolerance: float) (halvings: int) (f: float -> float) : Piece =
        let series = chebyshev f
        let half centre = lazy (build tolerance (halvings + 1) (fun x -> f (centre + 0.5 * x)))

        if abs series[Nodes - 1] + abs series[Nodes - 2] > tolerance && halvings < MaxHalvings then
            Halves(half -0.5, half 0.5)
        else
            Series series

    let rec private evaluate (piece: Piece) (x: float) : float =
        match piece with
        | Halves(left, _) when x < 0.0 -> evaluate left.Value (2.0 * x + 1.0)
        | Halves(_, right) -> evaluate right.Value (2.0 * x - 1.0)
        | Series series ->
            // Clenshaw's recurrence.
            let mutable next = 0.0
            let mutable afterNext = 0.0

            for k in Nodes - 1 .. -1 .. 1 do
                let current = series[k] - afterNext + 2.0 * x * next
                afterNext <- next
                next <- current

            series[0] - afterNext + x * next

    /// Stands in for f to about an absolute tolerance. Intervals start with this width, and are halved as need be.
    let create (width: float) (tolerance: float) (f: float -> float) : float -> float =
        let pieces = Dictionary<int, Piece>()

        fun x ->
            let interval = int (floor (x / width))
            let mutable piece = Unchecked.defaultof<Piece>

            if not (pieces.TryGetValue(interval, &piece)) then
                piece <- build tolerance 0 (fun y -> f (width * (float interval + 0.5 * (y + 1.0))))
                pieces[interval] <- piece

            evaluate piece (2.0 * (x / width - float interval) - 1.0)
