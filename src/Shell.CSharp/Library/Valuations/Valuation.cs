using System.Collections.Concurrent;
using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Reserving.Futures;
using AutoBalance.Valuations;

namespace AutoBalance;

/// <summary>A whole valuation: what is booked, its risk, its scenarios, and the movement since the last.</summary>
public sealed class Valuation
{
    /// <summary>A fit takes about as long as this many scenarios' draws. It serves only to report progress.</summary>
    private const double FitWork = 2;

    internal Valuation(ValuationFile file, IProgress<double>? progress, CancellationToken cancellation)
    {
        File = file;
        var planned = file.Plans.Select(plan => plan.Fit).Distinct().ToList();
        var refits = file.Previous is { Develops: false };
        var (work, done) = (FitWork * (planned.Count + (refits ? 1 : 0)) + file.Plans.Count + 1, 0.0);
        var whole = new Draws(0, 0) { Progress = progress, Cancellation = cancellation };
        Draws Job(double size) => whole.Between(done / work, (done += size) / work);

        var finished = planned.Count > 1 || refits ? new ConcurrentDictionary<(object, long), Run>() : null;
        FittedModel Fit(PlannedFit fit, IProgress<double>? told) =>
            Fitting.Fit(fit.Claims, fit.Options, new(fit.Options.Seed, told, cancellation) { Finished = finished });

        var fits = new Dictionary<PlannedFit, FittedModel>();
        ValuationFigures Figures(Plan plan)
        {
            if (!fits.TryGetValue(plan.Fit, out var fit))
                fits[plan.Fit] = fit = file.Mistakes.Do(plan, Settings.Fit, () => Fit(plan.Fit, Job(FitWork).Progress));
            return file.Mistakes.Do(plan, Settings.Reserve, () => new ValuationFigures(plan, fit, Job(1)));
        }

        List<ValuationFigures> all = [.. file.Plans.Select(Figures)];
        (Base, Scenarios) = (all[0], all[1..]);
        var movements = file.Previous is null ? null : new Movements(file, Base, fit => Fit(fit, null), cancellation);
        Movement = movements?.Result;

        Diagnostics = [.. ValuationDiagnostics.Of(Base, Scenarios, movements?.Warnings ?? []).Select(file.Keyed.Of)];
        progress?.Report(1);
    }

    /// <summary>The file's title, or else one that names the lines.</summary>
    public string Title => File.Title ?? Base.Fit.Model.ReportTitle();

    /// <summary>The valuation's own figures.</summary>
    public ValuationFigures Base { get; }

    /// <summary>Each scenario's, in the file's order.</summary>
    public IReadOnlyList<ValuationFigures> Scenarios { get; }

    /// <summary>What moved since the previous valuation; null if the file names none.</summary>
    public ValuationMovement? Movement { get; }

    /// <summary>The warnings of every step, and then the caveats. They name the valuation file's keys.</summary>
    public IReadOnlyList<Message> Diagnostics { get; }

    /// <summary>The file that it came from.</summary>
    public ValuationFile File { get; }

    internal Calendar Calendar => Base.Plan.Reading.Claims.Calendar;

    /// <summary>What <c>run</c> prints. Its JSON form is <c>results.json</c>.</summary>
    public ResultTables ToTables() => new ValuationTables(this).All();

    /// <summary>
    /// Writes report.html, report.xlsx, model.yaml, booked.csv and results.json into a folder: all of them, or none.
    /// The same inputs give the same bytes.
    /// </summary>
    /// <exception cref="InputException">As for <see cref="ValuationFile.CheckOutput"/>.</exception>
    public void Save(string folder, CancellationToken cancellation = default) =>
        ResultsFolder.Write(folder, this, cancellation);
}
