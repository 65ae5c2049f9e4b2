using System.CommandLine;
using AutoBalance.Core;

namespace AutoBalance.Cli.Parsing;

internal static class EarnedFlag
{
    public static Option<Earned?> Create() => Options.Parsed<Earned>(
        "--earned", "time|SHARE",
        "Reserve only for this share of the last origin's claims; time is the share of its period that has passed.",
        "time, or a share above 0 and at most 1, such as 0.25",
        text => text.Equals("time", StringComparison.OrdinalIgnoreCase) ? Earned.Time
            : Options.ToNumber(text) is > 0 and <= 1 and var share ? Earned.OfShare(share)
            : null);
}
