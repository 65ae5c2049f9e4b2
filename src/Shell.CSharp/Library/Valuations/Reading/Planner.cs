using AutoBalance.Core;
using AutoBalance.Developments;
using AutoBalance.Reserving;
using Microsoft.FSharp.Collections;

namespace AutoBalance.Valuations;

/// <summary>Makes plans. It does each piece of work once, however many scenarios need it.</summary>
internal sealed class Planner(Mistakes mistakes, Keyed keyed, CancellationToken cancellation)
{
    private readonly Dictionary<string, TriangleReading> readings = [];
    private readonly Dictionary<string, DevelopedClaims> developments = [];
    private readonly Dictionary<(TriangleReading, string), PlannedFit> fits = [];

    /// <summary>The valuation's own claims, even if its other sections have mistakes.</summary>
    public Claims? BaseClaims { get; private set; }

    public static FitOptions FitOptionsOf(Settings settings) =>
        FitOptions.Declarations.Read(settings.Given(Settings.Fit)) with
        {
            Sources = [.. settings.In(Settings.Claims, "files").Select(each => each.Text)],
        };

    /// <summary>Null if the settings have a mistake, which is then among the <c>mistakes</c>.</summary>
    public Plan? Make(Settings written, string? scenario)
    {
        var all = written.WithDefaults();
        T? Attempt<T>(string section, Func<Settings, T> work) where T : class =>
            mistakes.Attempt(all, scenario, section, work);

        if (Attempt(Settings.Claims, ForFit) is not { } reading)
        {
            // Without claims, the other sections can still be checked by themselves.
            Attempt(Settings.Develop, DevelopOptionsOf);
            Attempt(Settings.Fit, FitOptionsOf);
            Attempt(Settings.Reserve, ReserveOptionsOf);
            return null;
        }

        BaseClaims ??= scenario is null ? reading.Claims : null;
        var developed = Attempt(Settings.Develop, Developed);
        var fit = Attempt(Settings.Fit, settings => Prepared(settings, reading));
        var reserve = Attempt(Settings.Reserve, settings => Asked(settings, fit?.Claims.Claims ?? reading.Claims));
        return developed is null || fit is null || reserve is null
            ? null
            : new(scenario, all, reading, developed, fit, reserve);
    }

    private static DevelopOptions DevelopOptionsOf(Settings settings) =>
        DevelopOptions.Declarations.Read(settings.Given(Settings.Develop));

    private static ReserveOptions ReserveOptionsOf(Settings settings) =>
        ReserveOptions.Declarations.Read(settings.Given(Settings.Reserve));

    private static T Once<TKey, T>(Dictionary<TKey, T> done, TKey key, Func<T> work) where TKey : notnull =>
        done.TryGetValue(key, out var known) ? known : done[key] = work();

    /// <summary>
    /// Asks the reserve's question of a stand-in that has the claims' cells, so that a curve which is too short or a
    /// line that is misspelt is refused before the fit.
    /// </summary>
    private static ReserveOptions Asked(Settings settings, Claims claims)
    {
        var (options, grid) = (ReserveOptionsOf(settings), claims.Grid);
        var standIn = new ModelBuilder(1, grid.Origins, grid.Developments)
        {
            DevelopmentsPerOrigin = grid.DevelopmentsPerOrigin,
            Valuation = Math.Min(grid.Valuation, grid.Calendars),
            PeriodMonths = grid.PeriodMonths,
        };
        foreach (var line in claims.Lines)
        {
            var means = line.Cells.Select(cell => cell.IsAbsent ? null : (double?)1).Chunk(grid.Developments.Count);
            standIn.AddArray(line.Name, Surface.Cells(means), Surface.Constant(1));
        }

        var question = Questions.Ask(standIn.Build(), options with { Horizon = ReserveHorizon.OneYear }).Question;
        SampledReserve.Replicates(question, options);
        return options;
    }

    /// <summary>Reads the claims as <c>develop</c> would, where its <paramref name="own"/> settings prevail.</summary>
    private (TriangleReading Reading, DevelopOptions Options) Read(
        Settings settings, DevelopOptions options, params List<Setting> own)
    {
        string[] paths = [.. settings.In(Settings.Claims, "files").Select(each => each.Resolved)];
        if (paths.Length == 0)
        {
            throw Refusal(
                "missing-key",
                $"There are no claims to value. Write 'claims: {{ files: [claims.csv], cumulative: true }}'.");
        }

        TriangleReading Anew(TriangleOptions how)
        {
            var read = TriangleFile.Read(paths, how);
            var warnings = read.Diagnostics.Select(keyed.WithPaths);
            return read.With(new(read.Claims.Calendar, [.. read.Claims.Lines], ListModule.OfSeq(warnings)));
        }

        // These are all that a development's options change in how the claims are read.
        string Key(TriangleOptions how) => string.Join(
            '\0', settings.Signature(Settings.Claims), how.Exposure, how.ExposureBasis, how.ReadsLossRatios,
            Takes.Spell(how.OtherColumns));
        var given = settings.In(Settings.Claims).Where(each => !own.Exists(other => other.Key == each.Key)).Concat(own);
        var reading = TriangleOptions.Declarations.Read(given.ToLookup(each => each.Key, each => each.Resolved));
        return options.ReadBy(paths, reading, how => Once(readings, Key(how), () => Anew(how)));
    }

    /// <summary>The claims, without an exposure that lies in the table by origin, which only develop reads.</summary>
    private TriangleReading ForFit(Settings settings)
    {
        var table = settings.In(Settings.Develop, "by_origin").FirstOrDefault()?.Resolved;
        var column = settings.In(Settings.Claims, "exposure").FirstOrDefault()?.Text;
        var isApart = table is not null && column is not null && OriginColumn.Read(table, column) is not null;
        return Read(settings, new() { ByOrigin = isApart ? table : null }).Reading;
    }

    private DevelopedClaims Developed(Settings settings) =>
        Once(developments, $"{settings.Develops} {settings.Signature(Settings.Claims, Settings.Develop)}", () =>
        {
            var own = settings.In(Settings.Develop).Where(each => Settings.OfExposure.Contains(each.Key));
            var (reading, options) = Read(settings, DevelopOptionsOf(settings), [.. own]);
            var development = reading.Claims.Develop(options);
            List<Message> unbooked =
            [
                .. from line in development.Lines
                   where settings.Develops && line.Total.Reserve is null
                   let cause = line.Total.Cause!.Value
                   select Error("no-reserve-to-book", $"'{line.Name}' has no reserve to book: {cause}."),
            ];
            return unbooked.Count == 0 ? new(reading, development) : throw InputException.Of(unbooked);
        });

    private PlannedFit Prepared(Settings settings, TriangleReading reading) => Once(
        fits, (reading, settings.Signature(Settings.Fit)),
        () => PlannedFit.Of(FitOptionsOf(settings), reading.Claims, cancellation));
}
