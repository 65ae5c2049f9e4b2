namespace AutoBalance.Core

/// Numbers and lists as messages show them.
module internal Words =

    /// A number in a message: enough digits to tell two values apart, in any culture.
    let number (value: float) : string = value.ToString("G11", System.Globalization.CultureInfo.InvariantCulture)

    /// A value with thousands separators, and as many decimals as would show `scale` to four significant digits.
    let rounded (scale: float) (value: float) : string =
        let size = abs scale

        let format =
            if abs value >= 1e15 || (0.0 < size && size < 1e-5) then "0.000e+0"
            elif size > 0.0 then $"N{max 0 (3 - int (floor (log10 size)))}"
            else "N0"

        let text = value.ToString(format, System.Globalization.CultureInfo.InvariantCulture)
        if text |> Seq.exists (fun c -> '1' <= c && c <= '9') then text else text.TrimStart '-'

    /// An amount in a message, where no column needs its trailing zeros.
    let amount (value: float) : string =
        let text = rounded value value
        if text.Contains '.' && not (text.Contains 'e') then text.TrimEnd('0').TrimEnd '.' else text

    /// Lists the first `shown` of `count` names, as in "a, b and 3 more". If all are shown, the last two are joined by
    /// `last` instead of `separator`.
    let first (shown: int) (separator: string) (last: string) (count: int) (names: string seq) : string =
        match names |> Seq.truncate shown |> Seq.toList with
        | listed when count > shown -> $"{String.concat separator listed} and {count - shown} more"
        | [] -> ""
        | [ only ] -> only
        | listed -> $"{String.concat separator listed[.. listed.Length - 2]}{last}{List.last listed}"

    /// The first few of many names, and how many more there are.
    let some (count: int) (names: string seq) : string = first 5 ", " " and " count names
