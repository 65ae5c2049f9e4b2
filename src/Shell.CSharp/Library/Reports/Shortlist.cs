namespace AutoBalance.Reports;

/// <summary>Where to find what a page leaves out.</summary>
internal static class Shortlist
{
    /// <summary>The workbook that a valuation writes beside its page.</summary>
    public const string Beside = "report.xlsx";

    /// <summary>The command whose workbook has every row.</summary>
    public static string Workbook => $"{Option("out", "FILE.xlsx", command: "report")}";
}

/// <summary>The first or the largest few of many things, so that a large model's page stays readable.</summary>
internal sealed class Shortlist<T>(IEnumerable<T> items, int limit, Func<T, double>? size = null)
{
    private readonly List<T> all = [.. items];

    /// <summary>They keep their order.</summary>
    public IReadOnlyList<T> Shown => field ??=
    [
        .. all.Index().OrderByDescending(each => size?.Invoke(each.Item)).Take(limit)
            .OrderBy(each => each.Index).Select(each => each.Item),
    ];

    /// <summary>Says how many are left out, if any are, and which command or file has them all.</summary>
    public Html Note(string things, string command) => Html.If(all.Count > limit, $"""
        <p class="note">This shows {(size is null ? "" : "the largest ")}{limit} of the {all.Count} {things}.
        <code>{(command == Shortlist.Beside ? "" : "autobalance ")}{command}</code> gives them all.</p>
        """);
}
