using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Files;
using AutoBalance.Models;

namespace AutoBalance;

/// <summary>
/// The trends fit of a similar book, such as the market's total, from which a line borrows its patterns. If the fit has
/// several lines, a line borrows from the one of its own name.
/// </summary>
public sealed record Benchmark
{
    private readonly Calendar calendar;
    private readonly (BenchmarkPatterns Patterns, bool IsReal)[] lines;

    /// <param name="fit">A fit by the trends model, which holds its claims.</param>
    /// <param name="line">The line that borrows; null for every line that has no benchmark of its own.</param>
    /// <exception cref="InputException">It is not such a fit, or has been edited since.</exception>
    public Benchmark(FittedModel fit, string? line = null)
        : this(fit, line, null)
    {
    }

    private Benchmark(FittedModel? fit, string? line, string? file)
    {
        (Line, File) = (line, file);
        if (fit is not { Method: TrendsMethod })
        {
            throw Fault(
                "bad-benchmark",
                $"A benchmark must be a trends fit. Make one with {Option("means", "trends")} and {Option("out")}.");
        }

        if (!fit.IsCurrent)
            throw Fault("bad-benchmark", $"The benchmark has been edited since it was fitted. Fit it again.");

        calendar = fit.Model.Calendar;
        lines = Array.ConvertAll(
            ((TrendsEstimator)fit.Estimator.ResultValue).Posteriors.Lines,
            posterior => (Benchmarking.patterns(posterior), posterior.History.Line.PriceIndex is not []));
    }

    /// <summary>The line that borrows; null for every line that has no benchmark of its own.</summary>
    public string? Line { get; init; }

    /// <summary>The file that it came from, for messages.</summary>
    public string? File { get; }

    private string[] Names => Array.ConvertAll(lines, each => each.Patterns.Name);

    /// <summary>Reads a model file.</summary>
    /// <exception cref="InputException">It does not hold a trends fit, or has been edited since.</exception>
    public static Benchmark Load(string path, string? line = null) => new(ModelFile.Load(path).Fitted(), line, path);

    /// <summary>
    /// Of the benchmarks that are for a line, the only one; or else the one that has a line of its name.
    /// </summary>
    /// <exception cref="InputException">That leaves several, or none.</exception>
    internal static Benchmark Choose(List<Benchmark> given, string line) =>
        (given.Count == 1 ? given : given.FindAll(each => LineNames.Find(each.Names, line) is not null)) is [var only]
            ? only
            : throw given[^1].Fault(
                "several-benchmarks",
                $"'{line}' has {given.Count} benchmarks to choose from. Give each line one, as in "
                + $"{Option("benchmark", "LINE:MODEL")}.");

    /// <summary>Warns if the benchmark knows of what came after these claims' valuation.</summary>
    internal IEnumerable<Message> Hindsight(Claims claims)
    {
        if (calendar.ValuationDate > claims.Calendar.ValuationDate)
        {
            yield return Warning(
                "benchmark-valued-later",
                $"The benchmark is valued later than the claims, so a back-test with it has hindsight. For a fair "
                + $"one, fit it with the same {Option("as_of")}.").At(File, null, null);
        }
    }

    /// <summary>The patterns that a line borrows.</summary>
    /// <param name="line">The line's name.</param>
    /// <param name="own">Its grid.</param>
    /// <param name="isReal">Whether it is fitted in real terms.</param>
    /// <exception cref="InputException">The benchmark has no such line, or does not suit it.</exception>
    internal BenchmarkPatterns For(string line, Grid own, bool isReal)
    {
        var (names, grid) = (Names, calendar.Grid);
        if ((names is [var only] ? only : LineNames.Find(names, line)) is not { } name)
        {
            throw Fault(
                "line-without-benchmark",
                $"The benchmark has no line '{line}', only {Figures.Quoted(names)}. To borrow from one of those, "
                + $"fit it alone. If '{line}' should not borrow, name those that should: "
                + $"{Option("benchmark", "LINE:MODEL")}.");
        }

        if ((grid.AssumedMonths, grid.DevelopmentsPerOrigin) != (own.AssumedMonths, own.DevelopmentsPerOrigin))
        {
            throw Fault(
                "benchmark-of-other-grain",
                $"The benchmark has {Periods(grid)}, and '{line}' has {Periods(own)}. A pattern holds only for its own "
                + $"periods, so give both the same {Option("grain")} and {Option("development_grain")}.");
        }

        var found = lines[Array.IndexOf(names, name)];
        return found.IsReal == isReal ? found.Patterns : throw Fault(
            "benchmark-in-other-terms",
            $"Only one of the benchmark and '{line}' is in real terms, so their patterns differ by inflation. Fit both "
            + $"with {Option("inflation")}, or neither.");
    }

    private static string Periods(Grid grid) =>
        $"origins of {Figures.Plain(grid.AssumedMonths * grid.DevelopmentsPerOrigin)} months and developments of "
        + Figures.Plain(grid.AssumedMonths);

    private InputException Fault(string code, Wording wording) =>
        InputException.Of(Error(code, wording).At(File, null, null).MendedBy(["benchmark"]));
}
