namespace AutoBalance.Core

open System
open System.Collections.Generic
open System.Globalization
open System.Text.RegularExpressions

/// How much a message matters.
type Severity =
    /// An account of what was done, such as how a file was read.
    | Note = 0
    /// A limit of the method, which holds however good the data are.
    | Caveat = 1
    /// A doubt about these data or these figures.
    | Warning = 2
    /// The reason for a refusal.
    | Error = 3

/// What one part of a message is.
type PartKind =
    /// Words that are the same each time that the message is given.
    | Words = 0
    /// A name or a number that the message is about. It may be a user's text.
    | Argument = 1
    /// An option, which each front end spells in its own way.
    | Option = 2
    /// A line of the message's file. A front end that wrote the file from a table may name the row instead.
    | Line = 3

/// One part of a message.
[<Sealed>]
type MessagePart private (kind: PartKind, text: string, value: string | null, command: string | null) =

    /// Fixed words.
    static member Words(text: string) : MessagePart = MessagePart(PartKind.Words, text, null, null)

    /// A name or a number. Numbers are spelt the same in every locale, by a .NET format if one is given.
    static member Argument(argument: objnull, format: string | null) : MessagePart =
        let text =
            match argument with
            | :? IFormattable as number -> number.ToString(format, CultureInfo.InvariantCulture)
            | other -> string other

        MessagePart(PartKind.Argument, text, null, null)

    /// An option by its declared name, such as `tail_factor`. The value is one to give it, and the command is named
    /// only if it is not the one that is running.
    static member Option(name: string, value: string | null, command: string | null) : MessagePart =
        MessagePart(PartKind.Option, name, value, command)

    /// A line of the message's file, counted from 1.
    static member Line(number: int64) : MessagePart = MessagePart(PartKind.Line, string number, null, null)

    /// What it is.
    member _.Kind: PartKind = kind

    /// The words, the argument, the option's name or the line's number.
    member _.Text: string = text

    /// For an option: the value to give it, if there is one.
    member _.Value: string | null = value

    /// For an option: the other command that takes it, if there is one.
    member _.Command: string | null = command

    /// The part as plain text. An option is spelt as its flag on the command line.
    override _.ToString() : string =
        match kind with
        | PartKind.Option ->
            let flag = String('-', min 2 text.Length) + text.Replace('_', '-')
            [ command; flag; value ] |> List.choose Option.ofObj |> String.concat " "
        | PartKind.Line -> "line " + text
        | _ -> text

/// What a message is about, and any further options that would fix the problem. Any of these may be unknown.
type internal Context = {
    File: string option
    Line: int option
    Column: int option
    Path: string list
    Array: string option
    Origin: string option
    /// Options that mend it, beside those that its words name.
    Mends: string list
}

/// A note, a caveat, a warning or the reason for a refusal. Choose among messages by their codes: words may change.
[<Sealed>]
type Message private (code: string, severity: Severity, parts: MessagePart array, context: Context) =
    static let none = {
        File = None
        Line = None
        Column = None
        Path = []
        Array = None
        Origin = None
        Mends = []
    }

    let texts (kind: PartKind) = [|
        for part in parts do
            if part.Kind = kind then
                part.Text
    |]

    /// A message that has no place yet.
    new(code: string, severity: Severity, parts: MessagePart seq) = Message(code, severity, Seq.toArray parts, none)

    /// A message of which only the text is known, because a file or a caller gave it as a string. Its code is "text".
    static member OfText(severity: Severity, text: string) : Message =
        Message("text", severity, [ MessagePart.Argument(text, null) ])

    /// What kind of message it is, such as "unearned-claims". A code stays the same from release to release.
    member _.Code: string = code

    /// How much it matters.
    member _.Severity: Severity = severity

    /// The pieces of its text, which gives the cause and the remedy, for a front end to put together.
    member _.Parts: IReadOnlyList<MessagePart> = Array.AsReadOnly parts

    /// The names and numbers that it is about, in order.
    member _.Arguments: IReadOnlyList<string> = texts PartKind.Argument

    /// The names of the options that mend it.
    member _.Options: IReadOnlyList<string> =
        List.distinct (List.ofArray (texts PartKind.Option) @ context.Mends)

    /// The file that it is about.
    member _.File: string | null = Option.toObj context.File

    /// The line in that file, counted from 1.
    member _.Line: Nullable<int> = Option.toNullable context.Line

    /// The column in that line, counted from 1.
    member _.Column: Nullable<int> = Option.toNullable context.Column

    /// The model file's keys and list positions (from 0) that lead to it, such as arrays, 1, cv.
    member _.Path: IReadOnlyList<string> = context.Path

    /// The line of business that it is about, if it is about just one.
    member _.Array: string | null = Option.toObj context.Array

    /// The label of the origin that it is about, if it is about just one.
    member _.Origin: string | null = Option.toObj context.Origin

    /// The cause and the remedy, with options spelt as on the command line.
    member _.Text: string = parts |> Array.map string |> String.concat ""

    /// The same message at a place in a file.
    member _.At(file: string | null, line: Nullable<int>, column: Nullable<int>) : Message =
        let file, line, column = Option.ofObj file, Option.ofNullable line, Option.ofNullable column
        Message(code, severity, parts, { context with File = file; Line = line; Column = column })

    /// The same message, about a line of business and perhaps one origin.
    member _.About(array: string | null, origin: string | null) : Message =
        Message(code, severity, parts, { context with Array = Option.ofObj array; Origin = Option.ofObj origin })

    /// The same code, severity and place with another text, such as the old one with a line's name put before it.
    member _.WithParts(parts: MessagePart seq) : Message = Message(code, severity, Seq.toArray parts, context)

    /// The same message at another severity, as when one line's refusal does not stop the others.
    member _.WithSeverity(severity: Severity) : Message = Message(code, severity, parts, context)

    /// The same message, which these options mend too, although its words do not name them.
    member _.MendedBy(options: string seq) : Message =
        Message(code, severity, parts, { context with Mends = context.Mends @ List.ofSeq options })

    /// Whether only its text is known.
    member internal _.IsText: bool = (code = "text")

    member internal _.Under(path: string seq) : Message =
        Message(code, severity, parts, { context with Path = List.ofSeq path })

    member private this.Identity = code, severity, this.Text, context

    /// The form that editors recognise: `file:line:column: text`.
    override this.ToString() : string =
        match List.choose id [ context.File; Option.map string context.Line; Option.map string context.Column ] with
        | [] -> this.Text
        | place -> String.concat ":" place + ": " + this.Text

    /// Messages are equal if their codes, severities, texts and places are, and the options given to `MendedBy`.
    override this.Equals(other: objnull) : bool =
        match other with
        | :? Message as other -> this.Identity = other.Identity
        | _ -> false

    override this.GetHashCode() : int = hash this.Identity

/// Makes messages from interpolated strings, whose holes become the arguments.
module internal Say =

    let private hole = Regex @"\{\{|\}\}|\{(\d+)(?::([^}]*))?\}"

    let private words (text: string) : MessagePart list = if text = "" then [] else [ MessagePart.Words text ]

    /// A hole may hold an option, another interpolated string or a whole message, and those keep their parts.
    let rec parts (text: FormattableString) : MessagePart list = [
        let mutable next = 0

        for found in hole.Matches text.Format do
            yield! words text.Format[next .. found.Index - 1]
            next <- found.Index + found.Length

            if not found.Groups[1].Success then
                MessagePart.Words found.Value[..0]
            else
                match text.GetArgument(int found.Groups[1].Value) with
                | :? MessagePart as part -> part
                | :? FormattableString as inner -> yield! parts inner
                | :? Message as inner -> yield! inner.Parts
                | argument -> MessagePart.Argument(argument, found.Groups[2].Value)

        yield! words text.Format[next..]
    ]

    let private say (severity: Severity) (code: string) (text: FormattableString) : Message =
        Message(code, severity, parts text)

    let error (code: string) (text: FormattableString) : Message = say Severity.Error code text
    let warning (code: string) (text: FormattableString) : Message = say Severity.Warning code text
    let caveat (code: string) (text: FormattableString) : Message = say Severity.Caveat code text

    /// An option by its declared name.
    let option (name: string) : MessagePart = MessagePart.Option(name, null, null)

    /// An option with a value to give it.
    let optionWith (name: string) (value: string) : MessagePart = MessagePart.Option(name, value, null)

    /// Says which line of business a message is about.
    let about (array: string) (message: Message) : Message = message.About(array, message.Origin)

    /// The same message in other words, which may hold the message itself.
    let reworded (text: FormattableString) (message: Message) : Message = message.WithParts(parts text)

    let mendedBy (options: string list) (message: Message) : Message = message.MendedBy options

    /// Says where in a model file a message points.
    let under (path: string list) (message: Message) : Message = message.Under path
