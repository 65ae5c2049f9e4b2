namespace AutoBalance.Core

module internal Result =

    /// Every value, or else every error.
    let all (results: Result<'T, 'Error> array) : Result<'T array, 'Error list> =
        let errors =
            results
            |> Array.choose (function
                | Error error -> Some error
                | Ok _ -> None)

        if errors.Length = 0 then Ok(Array.choose Result.toOption results) else Error(List.ofArray errors)
