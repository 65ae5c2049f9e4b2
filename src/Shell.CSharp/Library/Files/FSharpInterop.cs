using AutoBalance.Core;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace AutoBalance.Files;

/// <summary>Converts between the core's results and options and what C# callers expect.</summary>
internal static class FSharpInterop
{
    public static T OrThrow<T>(this FSharpResult<T, FSharpList<Message>> result) =>
        result.IsOk ? result.ResultValue : throw InputException.Of(result.ErrorValue);

    public static FSharpOption<T>? Option<T>(T? value) where T : struct =>
        value is { } some ? FSharpOption<T>.Some(some) : null;

    public static FSharpOption<T>? Option<T>(T? value) where T : class =>
        value is null ? null : FSharpOption<T>.Some(value);
}
