namespace AutoBalance.Core

open System.Numerics

/// Sums of many complex exponentials, in vector instructions: a search for a quantile takes the same sums many times.
module internal ExponentialSums =

    /// So many values in vectors, the last one filled with zeros.
    let inline pack (count: int) ([<InlineIfLambda>] value: int -> float) : Vector<float> array =
        let lanes = Vector<float>.Count
        let values = Array.zeroCreate<float>(count + lanes)

        for k in 0 .. count - 1 do
            values[k] <- value k

        Array.init ((count + lanes - 1) / lanes) (fun k -> Vector<float>(values, k * lanes))

    let private parts (values: Complex array) =
        pack values.Length (fun k -> values[k].Real), pack values.Length (fun k -> values[k].Imaginary)

    /// For each series of coefficients a, the real part of Σ a[j] exp(-s × points[j]), as a function of s.
    let sums (points: Complex array) (series: Complex array array) : float -> float array =
        let xs, ys = parts points
        let reals, imaginaries = series |> Array.map parts |> Array.unzip

        fun s ->
            let totals = Array.create series.Length Vector<float>.Zero

            for j in 0 .. xs.Length - 1 do
                let struct (sine, cosine) = Vector.SinCos(ys[j] * s)
                let size = Vector.Exp(xs[j] * -s)

                for n in 0 .. totals.Length - 1 do
                    totals[n] <- totals[n] + size * (reals[n][j] * cosine + imaginaries[n][j] * sine)

            totals |> Array.map Vector.Sum
