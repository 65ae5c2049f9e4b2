namespace AutoBalance.Core

open System.Collections.Generic

/// Something wrong with an input, or worth a warning.
type Problem = {
    /// Where it is: the model file's keys and list positions (from 0) that lead there, such as arrays, 1, cv.
    /// It is empty where the problem has no one place.
    Path: IReadOnlyList<string>
    /// The cause and the mend.
    Message: string
}

module internal Problem =

    let at (path: string list) (message: string) : Problem = { Path = List.toArray path; Message = message }

    /// A number in a message: enough digits to tell two values apart, in any culture.
    let number (value: float) : string = value.ToString("G11", System.Globalization.CultureInfo.InvariantCulture)

    /// An amount of money in a message.
    let amount (value: float) : string =
        let format = if 1000.0 <= abs value && abs value < 1e15 then "N0" else "G4"
        (value + 0.0).ToString(format, System.Globalization.CultureInfo.InvariantCulture)

    /// The first few of many names, and how many more there are.
    let some (count: int) (names: string seq) : string =
        let shown = 5

        match names |> Seq.truncate shown |> Seq.toList with
        | listed when count > shown -> $"""{String.concat ", " listed} and {count - shown} more"""
        | [] -> ""
        | [ only ] -> only
        | listed -> $"""{String.concat ", " listed[.. listed.Length - 2]} and {List.last listed}"""

    /// Every value, or else every error.
    let all (results: Result<'T, 'Error> array) : Result<'T array, 'Error list> =
        let errors =
            results
            |> Array.choose (function
                | Error error -> Some error
                | Ok _ -> None)

        if errors.Length = 0 then Ok(Array.choose Result.toOption results) else Error(List.ofArray errors)
