using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Reports;
using AutoBalance.Tables;

namespace AutoBalance;

/// <summary>Makes reports.</summary>
public static class ModelReporting
{
    /// <summary>The model's balance, reserve, correlations and shares on one page.</summary>
    /// <param name="model">The model.</param>
    /// <param name="title">The page's heading.</param>
    /// <param name="options">
    /// How to find the reserve. Its seed also draws the simulation that the heat maps show.
    /// </param>
    /// <param name="cancellation">Stops the calculation.</param>
    /// <exception cref="InputException">An option is out of range, or does not suit the model.</exception>
    public static Report Report(
        this Model model, string title, ReserveOptions? options = null, CancellationToken cancellation = default) =>
        new(model, title, options ?? new(), cancellation);
}

/// <summary>One self-contained HTML page, which needs no network and no scripts.</summary>
public sealed class Report
{
    internal Report(Model model, string title, ReserveOptions options, CancellationToken cancellation)
    {
        Seed = options.Seed ?? Simulation.NewSeed();
        Verdict = model.Check();
        Reserve = model.Reserve(options with { Seed = Seed }, cancellation);
        Text = Page(title, model.Simulate(1, Seed, cancellation)).ToString();
    }

    /// <summary>The page's HTML.</summary>
    public string Text { get; }

    /// <summary>The seed that reproduces it.</summary>
    public long Seed { get; }

    /// <summary>The verdict that it shows.</summary>
    public Verdict Verdict { get; }

    /// <summary>The reserve that it shows.</summary>
    public Reserve Reserve { get; }

    /// <summary>Writes the page, whole or not at all.</summary>
    public void Save(string path, CancellationToken cancellation = default) =>
        OutputFile.WriteText(path, writer => writer.Write(Text), cancellation);

    /// <summary>What <c>report</c> prints once it has saved this to <paramref name="path"/>.</summary>
    public ResultTables ToTables(string path)
    {
        Entry[] row = [Entry.Data("file", path), Entry.Data("seed", Seed), Entry.Data("balanced", Verdict.Balanced)];
        var saved = Paragraph.Line($"Wrote {path} with --seed {Seed}. Open it in a browser.");
        return new([new Prose(new(Verdict.Summary), saved)], () => Record.Of(row), () => Tidy.Of(row));
    }

    private Html Page(string title, Simulation simulation)
    {
        var model = simulation.Model;
        var (map, reserve) = (new CellMap(model), new ReserveSection(Reserve));
        var warnings = new Shortlist<Problem>(model.Warnings, 6);
        return $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{title} – AutoBalance</title><style>{Html.Trusted(Product.Resource("report.css"))}</style></head>
            <body><header><p class="kicker">Common shock claim model</p><h1>{title}</h1>
            <p class="outline">{Outline(model)}</p>
            <p class="verdict {(Verdict.Balanced ? "balanced" : "unbalanced")}">{Verdict.Summary}</p>
            {reserve.Headlines()}
            {Html.Faults([.. Reserve.Warnings, .. warnings.Shown.Select(warning => warning.Message)])}
            {warnings.Note("warnings", "check")}
            </header><main>
            {BalanceSection.Render(model.Grid, Verdict)}
            {reserve.Render()}
            {FitSummary.Render(model)}
            {new ShareSection(model, Verdict, map).Render(simulation.Single())}
            {ClassSection.Render(model, Verdict, map)}
            {DependenceSection.Render(model, Reserve, map)}
            </main><footer>
            <p>Made by AutoBalance {Product.Version} with seed {Seed} (sampler version {Simulation.SamplerVersion}).
            The same model, options and <code>--seed {Seed}</code> reproduce this page.
            Model hash: <code>{simulation.ModelHash}</code></p>
            <p>The models are those of Taylor and Vu (2023), <cite>Auto-balanced common shock claim models</cite>,
            Annals of Actuarial Science.</p>
            </footer></body></html>

            """;
    }

    private static string Outline(Model model)
    {
        var grid = model.Grid;
        return string.Join(" · ",
            Figures.Count(model.ArrayNames.Count, "array"),
            $"{Figures.Count(grid.Origins.Count, "origin")} ({grid.Origins[0]} to {grid.Origins[^1]})",
            Figures.Count(grid.Developments.Count, "development"),
            Figures.Count(model.ShockNames.Count, "shock"),
            $"Tweedie power {Figures.Plain(model.Power)}");
    }
}
