using AutoBalance.Core;
using AutoBalance.Developments;
using AutoBalance.Files;
using AutoBalance.Fits;
using AutoBalance.Reserving;

namespace AutoBalance.Valuations;

/// <summary>Makes plans. It does each piece of work once, however many scenarios need it.</summary>
internal sealed class Planner(Mistakes mistakes, Keyed keyed, CancellationToken cancellation)
{
    private const string Claims = Settings.Claims, Develop = Settings.Develop, Fit = Settings.Fit,
        Reserve = Settings.Reserve;

    private readonly Dictionary<string, object> done = [];

    /// <summary>The claims of the first plan, even if its other sections have mistakes.</summary>
    public Claims? FirstClaims { get; private set; }

    /// <summary>Null if the settings have a mistake, which is then among the <c>mistakes</c>.</summary>
    public Plan? Make(Settings written, string? scenario)
    {
        var all = written.WithDefaults();
        T? Attempt<T>(string section, Func<Settings, T> work) where T : class =>
            mistakes.Attempt(all, scenario, section, work);

        var reading = Attempt(Claims, ForFit);
        FirstClaims ??= scenario is null ? reading?.Claims : null;
        if (reading is null)
        {
            Attempt(Develop, settings => DevelopOptions.Declarations.Read(settings.Given(Develop)));
            Attempt(Fit, FitOptionsOf);
            Attempt(Reserve, ReserveOptionsOf);
            return null;
        }

        var developed = Attempt(
            Develop,
            settings => Once(settings.Signature(Claims, settings.Develops ? Develop : Fit), () => Developed(settings)));
        var fit = Attempt(
            Fit, settings => Once(
                $"{settings.Signature(Claims, Fit)} {reading.Claims.Lines[0].Exposure.Count}",
                () => Prepared(settings, reading.Claims)));
        var reserve =
            Attempt(Reserve, settings => Asked(ReserveOptionsOf(settings), fit?.Claims.Claims ?? reading.Claims));
        return developed is null || fit is null || reserve is null
            ? null
            : new(scenario, all, reading, developed, fit, reserve);
    }

    public static FitOptions FitOptionsOf(Settings settings) => FitOptions.Declarations.Read(settings.Given(Fit)) with
    {
        Sources = [.. settings.In(Claims, "files").Select(each => each.Text)],
    };

    private static ReserveOptions ReserveOptionsOf(Settings settings) =>
        ReserveOptions.Declarations.Read(settings.Given(Reserve));

    /// <summary>
    /// Asks the reserve's question of a stand-in that has the claims' cells, so that a curve which is too short or a
    /// line that is misspelt is refused before the fit.
    /// </summary>
    private static ReserveOptions Asked(ReserveOptions options, Claims claims)
    {
        var grid = claims.Grid;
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

        SampledReserve.Replicates(
            Questions.Ask(standIn.Build(), options with { Horizon = ReserveHorizon.OneYear }).Question, options);
        return options;
    }

    private T Once<T>(string key, Func<T> work) where T : class =>
        (T)(done.TryGetValue(key = $"{typeof(T).Name} {key}", out var known) ? known : done[key] = work());

    /// <summary>
    /// The claims, read with the exposure that <paramref name="ofExposure"/> names if that names any.
    /// </summary>
    private (TriangleReading Reading, DevelopOptions Options) Read(
        Settings settings, DevelopOptions options, List<Setting> ofExposure)
    {
        string[] paths = [.. settings.In(Claims, "files").Select(each => each.Resolved)];
        if (paths.Length == 0)
            throw Refusal(
                "missing-key",
                $"There are no claims to value. Write 'claims: {{ files: [claims.csv], cumulative: true }}'.");

        TriangleReading Anew(TriangleOptions how)
        {
            var read = TriangleFile.Read(paths, how);
            return read.With(
                new(read.Claims.Calendar, [.. read.Claims.Lines], [.. read.Diagnostics.Select(keyed.WithPaths)]));
        }

        var (files, given) = (
            settings.Signature(Claims),
            settings.In(Claims).Where(each => ofExposure.TrueForAll(own => own.Key != each.Key)));
        return options.ReadBy(
            paths,
            TriangleOptions.Declarations.Read(
                given.Concat(ofExposure).ToLookup(each => each.Key, each => each.Resolved)),
            how => Once(
                $"{files} {how.Exposure} {how.ExposureBasis} {how.ReadsLossRatios} {Takes.Spell(how.OtherColumns)}",
                () => Anew(how)));
    }

    /// <summary>
    /// The claims, without an exposure that lies in the table by origin, which only <c>develop</c> reads.
    /// </summary>
    private TriangleReading ForFit(Settings settings)
    {
        var isApart = (
            settings.In(Develop, "by_origin").FirstOrDefault(), settings.In(Claims, "exposure").FirstOrDefault()) is (
                { } table, { } column)
            && OriginColumn.Read(table.Resolved, column.Text) is not null;
        return Read(
            settings, new() { ByOrigin = isApart ? settings.In(Develop, "by_origin").First().Resolved : null },
            []).Reading;
    }

    private DevelopedClaims Developed(Settings settings)
    {
        var earned = settings.Develops
            ? null
            : FitOptions.Declarations.Read(settings.Where(each => each.Key == "earned").Given(Fit)).Earned;
        var (reading, options) = Read(
            settings, DevelopOptions.Declarations.Read(settings.Given(Develop)),
            [.. settings.In(Develop).Where(each => Settings.OfExposure.Contains(each.Key))]);
        var development = reading.Claims.Develop(settings.Develops ? options : new() { Earned = earned });
        var unbooked = development.Lines.Where(line => settings.Develops && line.Total.Reserve is null).Select(line =>
            Error("no-reserve-to-book", $"'{line.Name}' has no reserve to book: {line.Total.Cause!.Value}.")
                .About(line.Name, null)).ToList();
        return unbooked.Count == 0 ? new(reading, development) : throw InputException.Of(unbooked);
    }

    private PlannedFit Prepared(Settings settings, Claims claims)
    {
        var options = FitOptionsOf(settings);
        return new(options, Preparation.Prepare(claims, options, cancellation));
    }
}
