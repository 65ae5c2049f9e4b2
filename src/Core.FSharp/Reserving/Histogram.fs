namespace AutoBalance.Core

/// One bar of a histogram.
type Bin = {
    /// Its lower edge.
    From: float
    /// Its upper edge, which it includes.
    To: float
    /// The probability between the edges. The first bar includes its lower edge too.
    Probability: float
} with

    /// The mean density across the bar.
    member this.Density: float = this.Probability / (this.To - this.From)

module internal Histogram =

    /// The probability that is left out at each end.
    [<Literal>]
    let Margin = 0.0005

    /// About `count` equal bins from `low` to `high`. Where the distribution lives on a lattice of this step, each
    /// holds equally many of its points, or the bars would alternate in height.
    let ofCdf (count: int) (step: float) (low: float) (high: float) (cdf: float -> float) : Bin array =
        let rough = (high - low) / float count
        let width = if step > 0.0 then ceil (rough / step) * step else rough
        let start = low - 0.5 * step

        // There are no bins if they would be too narrow for a double to tell their edges apart.
        if not (width > 1e-14 * abs high) then
            [||]
        else
            // Rounding must not add a bar.
            let edges =
                Array.init (1 + int (ceil ((high - start) / width - 1e-9))) (fun k -> start + float k * width)

            // The first bar is measured from just below its lower edge, so that it includes any atom on that edge.
            let below = edges |> Array.mapi (fun k edge -> cdf (if k = 0 then edge - 1e-3 * width else edge))

            Array.init (edges.Length - 1) (fun k -> {
                From = edges[k]
                To = edges[k + 1]
                Probability = max 0.0 (below[k + 1] - below[k])
            })
