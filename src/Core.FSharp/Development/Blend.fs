namespace AutoBalance.Core

open System
open System.Globalization
open System.Text.RegularExpressions

/// One way to estimate an origin's ultimate.
[<RequireQualifiedAccess>]
type internal Technique =
    | Developed of basis: DevelopmentBasis * method: DevelopmentMethod
    /// The loss ratio times the exposure, whatever the claims so far.
    | ExpectedLossRatio
    /// The user's own ultimate, of the claims that are earned, with any large claims.
    | Own of ultimate: float

    /// As a user writes it, such as "paid-chain-ladder".
    member this.Name: string =
        let hyphenated (name: string) = Regex.Replace(name, "(?<=.)(?=[A-Z])", "-").ToLowerInvariant()

        match this with
        | Developed(basis, method) -> hyphenated (basis.ToString() + method.ToString())
        | ExpectedLossRatio -> "expected-loss-ratio"
        | Own ultimate -> ultimate.ToString CultureInfo.InvariantCulture

    member this.NeedsLossRatio: bool =
        match this with
        | Developed(_, method) ->
            method = DevelopmentMethod.BornhuetterFerguson || method = DevelopmentMethod.Benktander
        | other -> other.IsExpectedLossRatio

    member this.NeedsExposure: bool =
        match this with
        | Developed(_, method) -> method <> DevelopmentMethod.ChainLadder
        | other -> other.IsExpectedLossRatio

    /// All that have a name, in the order of an exhibit's columns.
    static member Named: Technique array = [|
        for method in Enum.GetValues<DevelopmentMethod>() do
            for basis in Enum.GetValues<DevelopmentBasis>() do
                Developed(basis, method)

        ExpectedLossRatio
    |]

/// What is selected for an origin: a weighted mean of one or more techniques' ultimates.
type internal Blend = {
    Parts: (float * Technique) list
} with

    static member Of(technique: Technique) : Blend = { Parts = [ 1.0, technique ] }

    member this.Techniques: Technique list = List.map snd this.Parts

    /// The form that `Blend.parse` reads.
    member this.Name: string =
        match this.Parts with
        | [ _, only ] -> only.Name
        | parts ->
            parts
            |> List.map (fun (weight, part) -> weight.ToString CultureInfo.InvariantCulture + " " + part.Name)
            |> String.concat " + "

module internal Blend =

    /// Weights must add up to 1 within this, so that thirds may be typed as 0.3333. They are then scaled to do so.
    [<Literal>]
    let private Tolerance = 5e-4

    /// A plus sign, unless it is that of an exponent: R writes 100000 as 1e+05.
    let private plus = Regex @"(?<![0-9][eE])\+"

    let private weighted = Regex @"^(?<weight>[0-9.]+)\s*((?<percent>%)\s*\*?|\*|\s)\s*(?<rest>\S.*)$"

    let private number (text: string) : float option =
        match Double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture) with
        | true, value when Double.IsFinite value -> Some value
        | _ -> None

    let private refuse (cause: FormattableString) : Result<'T, Message> =
        Error(Say.error "bad-value" cause |> Say.mendedBy [ "select" ])

    let private technique (text: string) : Result<Technique, Message> =
        let names, name = Technique.Named |> Array.map _.Name, text.ToLowerInvariant()

        match Array.tryFindIndex ((=) name) names, number text with
        | Some found, _ -> Ok Technique.Named[found]
        | _, Some ultimate -> Ok(Technique.Own ultimate)
        | _ when Array.contains ("paid-" + name) names ->
            refuse $"'{text}' does not say what is developed. Write paid-{name} or incurred-{name}."
        | _ when Seq.exists Char.IsLetter text -> refuse $"There is no estimate '{text}'. {Spelling.suggest text names}"
        | _ -> refuse $"'{text}' is not an estimate. Write an ultimate with no thousands separator, such as 12500.5."

    let private part (text: string) : Result<float * Technique, Message> =
        let found = weighted.Match text

        // "12 500" is an amount with a thousands separator, and not a weight of 12.
        match number found.Groups["weight"].Value, found.Groups["percent"].Success with
        | Some weight, isPercent when isPercent || weight <= 1.0 ->
            technique found.Groups["rest"].Value
            |> Result.map (fun part -> (if isPercent then weight / 100.0 else weight), part)
        | _ -> technique text |> Result.map (fun part -> 1.0, part)

    /// Reads a technique's name, an ultimate, or a sum such as "0.5 paid-chain-ladder + 0.5 incurred-benktander".
    let parse (text: string) : Result<Blend, Message> =
        match plus.Split text |> Array.map (fun each -> part (each.Trim())) |> Result.all with
        | Error faults -> Error faults.Head
        | Ok parts ->
            match Array.sumBy fst parts with
            | total when abs (total - 1.0) > Tolerance ->
                refuse $"The weights of '{text}' add up to {Words.number total}. Make them add up to 1."
            | total ->
                let scale = if abs (total - 1.0) < 1e-12 then 1.0 else total

                Ok {
                    Parts = [
                        for weight, part in parts do
                            if weight > 0.0 then
                                weight / scale, part
                    ]
                }
