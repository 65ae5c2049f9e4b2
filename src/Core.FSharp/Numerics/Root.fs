namespace AutoBalance.Core

open System

/// Where a rising function crosses zero. The function may jump, and the bracket may span every order of magnitude.
module internal Root =

    /// Newton's method needs fewer steps than this where it suits. After them it gets only one step in three.
    [<Literal>]
    let private NewtonSteps = 12

    /// The double that has as many doubles between it and each end, so that 64 halvings close any bracket.
    let private middle (low: float) (high: float) : float =
        let rank (x: float) = int64 (sign x) * BitConverter.DoubleToInt64Bits(abs x)
        // The mean of the two ranks, without overflow.
        let rank = (rank low >>> 1) + (rank high >>> 1) + (rank low &&& rank high &&& 1L)
        float (sign rank) * BitConverter.Int64BitsToDouble(abs rank)

    /// `probe` gives the function's value, or 0 if that is close enough, and Newton's next point.
    /// Bisection takes over where Newton's method strays or crawls. At a jump, the result is the jump's place.
    let find (probe: float -> struct (float * float)) (low: float) (high: float) (start: float) : float =
        let rec search step low high x =
            let struct (value, next) = probe x

            let low, high =
                if value = 0.0 then low, high
                elif value < 0.0 then x, high
                else low, x

            let isInside = low < next && next < high
            let halfway = middle low high

            if value = 0.0 then (if isInside then next else x)
            elif halfway <= low || halfway >= high then high
            elif isInside && (step < NewtonSteps || step % 3 = 0) then search (step + 1) low high next
            else search (step + 1) low high halfway

        search 0 low high (if low < start && start < high then start else middle low high)
