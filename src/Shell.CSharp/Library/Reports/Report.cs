using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reports;
using AutoBalance.Results;
using AutoBalance.Tables;

namespace AutoBalance;

/// <summary>Makes reports.</summary>
public static class ModelReporting
{
    /// <summary>The model's reserve, fit, balance and shares, to save as a page or a workbook.</summary>
    /// <param name="model">The model.</param>
    /// <param name="title">The heading.</param>
    /// <param name="options">
    /// How to find the reserve. Its seed also draws the forecast fans, and the simulation that the heat maps show.
    /// </param>
    /// <param name="cancellation">Stops the calculation.</param>
    /// <exception cref="InputException">An option is out of range, or does not suit the model.</exception>
    public static Report Report(
        this Model model, string title, ReserveOptions? options = null, CancellationToken cancellation = default) =>
        new(model, model.Fitted(), title, options ?? new(), cancellation);

    /// <summary>As for its model, with the fit's own posterior.</summary>
    /// <exception cref="InputException">An option is out of range, or does not suit the model.</exception>
    public static Report Report(
        this FittedModel fit, string title, ReserveOptions? options = null, CancellationToken cancellation = default) =>
        new(fit.Model, fit, title, options ?? new(), cancellation);

    /// <summary>A title that names the model's lines, such as "Claims reserve: motor and liability".</summary>
    public static string ReportTitle(this Model model) => $"Claims reserve: {Figures.List(model.Lines.Names)}";
}

/// <summary>A model's results, as one self-contained HTML page or as an Excel workbook.</summary>
public sealed class Report
{
    private readonly Lazy<string> page;

    /// <summary>The reserves are worked out, unless the caller has them as <paramref name="horizons"/>.</summary>
    internal Report(
        Model model, FittedModel? fit, string title, ReserveOptions options, CancellationToken cancellation,
        Horizons? horizons = null)
    {
        fit = fit?.WithEarned(options.Earned);
        model = fit?.Model ?? model;
        (Model, Fit, Title, Seed) = (model, fit, title, options.Seed ?? Simulation.NewSeed());
        Verdict = model.Check();
        Horizons = horizons ?? new(model, fit, options with { Seed = Seed }, cancellation);
        Review = fit?.Review(options with { Seed = Seed, Progress = null }, cancellation);
        FitTables = fit is { IsCurrent: true } ? new(fit) : null;
        Simulation = Reserve.Given?.Simulate(1, Seed, CancellationToken.None)
            ?? model.Simulate(1, Seed, CancellationToken.None);
        page = new(() => Page.Of(this).ToString());
    }

    /// <summary>The page's HTML, which needs no network and no scripts.</summary>
    public string Text => page.Value;

    /// <summary>The seed that reproduces it.</summary>
    public long Seed { get; }

    /// <summary>The verdict that it shows.</summary>
    public Verdict Verdict { get; }

    /// <summary>The reserve that it shows.</summary>
    public Reserve Reserve => Horizons.Asked;

    /// <summary>For a fitted model, the same reserve at the other horizon; null if it has none.</summary>
    public Reserve? OtherHorizon => Horizons.Other;

    /// <summary>The warnings of the reserve at both horizons, and then their caveats.</summary>
    public IReadOnlyList<Message> Diagnostics => [.. Horizons.Diagnostics];

    /// <summary>The warnings among those, as text.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Texts(Severity.Warning);

    /// <summary>The fit beside its claims; null unless the model holds them.</summary>
    public FitReview? Review { get; }

    internal Model Model { get; }

    internal Horizons Horizons { get; }

    internal bool IsBooked => Reserve.Booked.Count > 0;

    internal string Title { get; }

    /// <summary>Null if the model was not fitted.</summary>
    internal FittedModel? Fit { get; }

    /// <summary>Null too if it has been edited since.</summary>
    internal FitRecordTables? FitTables { get; }

    /// <summary>One replicate, whose realised shares are shown.</summary>
    internal Simulation Simulation { get; }

    /// <summary>Writes a workbook if the name ends in .xlsx, and otherwise the page; whole or not at all.</summary>
    /// <exception cref="InputException">The path cannot be written to, or a table is too large for Excel.</exception>
    public void Save(string path, CancellationToken cancellation = default)
    {
        if (IsWorkbook(path))
            OutputFile.Write(path, stream => WorkbookFormat.Write(stream, ReportSheets.Of(this)), cancellation);
        else
            OutputFile.WriteText(path, writer => writer.Write(Text), cancellation);
    }

    /// <summary>What <c>report</c> prints once it has saved this to <paramref name="path"/>.</summary>
    public ResultTables ToTables(string path)
    {
        Entry[] row = [Entry.Data("file", path), Entry.Data("seed", Seed), Entry.Data("balanced", Verdict.Balanced)];
        var advice = IsWorkbook(path) ? "" : " Open it in a browser.";
        var saved = Paragraph.Line($"Wrote {path} with {Option("seed")} {Seed}.{advice}");
        return new ResultTables([new Prose(new(Verdict.Summary), saved)], () => Record.Of(row), () => Tidy.Of(row))
            .With(Diagnostics);
    }

    private static bool IsWorkbook(string path) => path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase);
}
