namespace AutoBalance.Core

/// A model's lines of business. Each array is one, except that a fit puts a line's known large claims in an array of
/// their own, after all the lines. Reserves count such an array with its line.
[<Sealed>]
type internal Lines(arrays: string array, record: FitRecord option) =
    static let nameOfLarge (line: string) = line + " (large claims)"

    /// The line whose large claims an array holds. The fit's record lists every line, so a user's own line is never
    /// taken for large claims, whatever its name.
    let owner (name: string) =
        record
        |> Option.filter (fun record -> record.Arrays |> Seq.forall (fun line -> line.Name <> name))
        |> Option.bind (fun _ -> arrays |> Array.tryFindIndex (fun line -> nameOfLarge line = name))

    let owners =
        Seq.rev arrays
        |> Seq.map owner
        |> Seq.takeWhile Option.isSome
        |> Seq.choose id
        |> Seq.rev
        |> Seq.toArray

    let count = arrays.Length - owners.Length

    /// The name of the array that holds a line's large claims.
    static member NameOfLarge(line: string) : string = nameOfLarge line

    member _.Count: int = count
    member val Names: string array = Array.take count arrays

    member _.HasLargeClaims: bool = owners.Length > 0

    /// The line that an array belongs to.
    member _.Of(array: int) : int = if array < count then array else owners[array - count]

    /// The array of a line's large claims, or none.
    member _.LargeOf(line: int) : int array = [|
        for k in 0 .. owners.Length - 1 do
            if owners[k] = line then
                count + k
    |]
