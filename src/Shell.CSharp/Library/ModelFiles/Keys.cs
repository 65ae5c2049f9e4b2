namespace AutoBalance.ModelFiles;

/// <summary>The keys of model file format 1.</summary>
internal static class Keys
{
    public const int Version = 1;

    public static readonly string[] Model =
    [
        "power", "origins", "developments", "arrays", "shocks", "basis", "developments_per_origin", "valuation",
        "period_months", "fit", "version", "$schema",
    ];

    public static readonly string[] Array = ["name", "mean", "cv"];

    public static readonly string[] Reach = ["arrays", "multiple", "share", "coefficient"];

    public static readonly string[] Shock = ["name", "partition", "cv", "mean", .. Reach];

    public static readonly string[] Surface =
        ["level", "growth", "by_origin", "by_development", "by_calendar", "cells", "file"];

    public static readonly string[] Partition = ["base", "split_origins_after", "split_developments_after", "labels"];
}
