namespace AutoBalance.Core

open System

/// A part of a specification: where it is, and what messages call it.
type internal Site = {
    Path: string list
    /// Such as "the cv of array 'motor'".
    Name: string
    /// The array that it belongs to, if it belongs to just one.
    ArrayName: string option
} with

    static member Array(position: int, array: ClaimArray) : Site = {
        Path = [ "arrays"; string position ]
        Name = $"array '{array.Name}'"
        ArrayName = Some array.Name
    }

    static member Shock(position: int, shock: Shock) : Site = {
        Path = [ "shocks"; string position ]
        Name = $"shock '{shock.Name}'"
        ArrayName = None
    }

    /// The value of one of its keys.
    member this.Key(key: string) : Site = { this.Under key with Name = $"the {key} of {this.Name}" }

    /// What a multiple, share or coefficient says of one array.
    member this.For(array: string) : Site = {
        Path = this.Path @ [ array ]
        Name = $"{this.Name} for '{array}'"
        ArrayName = Some array
    }

    /// One of its keys, which messages call by the site's own name.
    member this.Under(key: string) : Site = { this with Path = this.Path @ [ key ] }

    /// One of its entries, which messages call by the site's own name.
    member this.At(position: int) : Site = this.Under(string position)

    /// An error that points here. Its sentence is the site's name, followed by the predicate.
    member this.Error(code: string, predicate: FormattableString) : Message =
        let subject = string (Char.ToUpperInvariant this.Name[0]) + this.Name[1..]
        (Say.error code $"{subject} {predicate}").Under(this.Path).About(Option.toObj this.ArrayName, null)

    /// The same as a warning.
    member this.Warning(code: string, predicate: FormattableString) : Message =
        this.Error(code, predicate).WithSeverity Severity.Warning
