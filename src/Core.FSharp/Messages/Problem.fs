namespace AutoBalance.Core

open System.Collections.Generic

/// A view of a `Message` as a record: something wrong with an input, or worth a warning.
type Problem = {
    /// Where it is: the model file's keys and list positions (from 0) that lead there, such as arrays, 1, cv.
    /// It is empty where the problem has no one place.
    Path: IReadOnlyList<string>
    /// The cause and the remedy.
    Message: string
}

module internal Problem =

    let ofMessage (message: Message) : Problem = { Path = Seq.toArray message.Path; Message = message.Text }

    /// Turns a result's messages into the `Problem` records that the public functions return.
    let view (result: Result<'T, Message list>) : Result<'T, Problem list> = Result.mapError (List.map ofMessage) result
