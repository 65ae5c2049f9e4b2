using System.Text.Json;
using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Valuations;

/// <summary>An earlier valuation, as its folder has it. None of its own inputs is needed.</summary>
internal sealed class PreviousValuation
{
    private readonly string? modelText;

    /// <param name="path">The folder, or its results.json.</param>
    /// <exception cref="InputException">It does not hold a valuation's results that this release can read.</exception>
    public PreviousValuation(string path)
    {
        Folder =
            File.Exists(path) && Path.GetFileName(path) == ResultsFolder.Results ? Path.GetDirectoryName(path)! : path;
        var (results, model) = (Path.Combine(Folder, ResultsFolder.Results), Path.Combine(Folder, ResultsFolder.Model));
        if (!File.Exists(results))
        {
            var cause =
                Directory.Exists(Folder) ? $"The folder has no {ResultsFolder.Results}" : "There is no such folder";
            throw Refusal(
                "no-previous-results",
                $"{cause}. Name the folder that the last valuation wrote. Paths start from this file's folder.", path);
        }

        try
        {
            using var document = JsonDocument.Parse(InputFile.ReadText(results));
            var root = document.RootElement;
            if (root.Integer("version") is not ResultsFolder.Version and var version)
            {
                throw Refusal(
                    "unknown-version",
                    $"These results have version {version}, from a later release. Upgrade AutoBalance.", results);
            }

            var carried = root.GetProperty("carried_forward");
            Date = carried.Optional("calendar") is { } calendar
                ? ValuationDate.Read(calendar)
                : throw Undated("That valuation's");
            (Earned, Unit) = (carried.Number("earned"), root.GetProperty("settings").Optional("unit")?.GetString());
            Lines = [.. carried.Items("lines").Select(line => CarriedForward.Read(line, Date))];
            Settings = Settings.Read(root.GetProperty("settings"));
            modelText = File.Exists(model) && InputFile.ReadText(model) is var text
                && ResultsFolder.Hash(text) == carried.Text("model_sha256")
                ? text
                : null;
        }
        catch (Exception e) when (e is JsonException or KeyNotFoundException or InvalidOperationException
            or FormatException or ArgumentException)
        {
            throw Refusal(
                "damaged-results",
                $"This is not a valuation's results, or it has been edited or cut short. Restore it, or run that "
                + $"valuation again.", results);
        }

        Files = modelText is null ? [results] : [results, model];
    }

    public string Folder { get; }

    /// <summary>Those that were read.</summary>
    public IReadOnlyList<string> Files { get; }

    public ValuationDate Date { get; }

    /// <summary>The share of its last origin that it covered.</summary>
    public double Earned { get; }

    public string? Unit { get; }

    public IReadOnlyList<CarriedLine> Lines { get; }

    /// <summary>Its settings. The files that they name may have changed since, or gone.</summary>
    public Settings Settings { get; }

    public bool Develops => Settings.Develops;

    /// <summary>Its fitted model; null if the folder lacks it, or has another in its place.</summary>
    public FittedModel? Fit() => modelText is null ? null : ModelFile.Parse(modelText).Fitted();

    /// <exception cref="InputException">Today's claims cannot be aligned with it, or are valued earlier.</exception>
    public void CheckPrecedes(Calendar calendar)
    {
        var today = ValuationDate.Of(calendar) ?? throw Undated("Today's");
        if (!today.HasOriginsOf(Date))
        {
            throw Refusal(
                "different-periods",
                $"That valuation's origins, of {Date.Timeline.OriginMonths} months, are not the same periods as "
                + $"today's, of {today.Timeline.OriginMonths}. Give both the same {Option("grain")} and the same "
                + $"year's end.");
        }

        if (today.Month < Date.Month)
        {
            throw Refusal(
                "previous-is-later",
                $"That valuation is at {Date.Words}, which is after this one, at {today.Words}. Name an earlier one, "
                + $"or check {Option("as_of")}.");
        }
    }

    private static InputException Undated(string whose) => Refusal(
        "undated-origins",
        $"{whose} origins have no dates, so the two cannot be aligned. Label the origins as years, quarters or dates.");
}
