using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Files;
using AutoBalance.Models;
using AutoBalance.Simulations;
using Microsoft.FSharp.Collections;

namespace AutoBalance.Fits;

/// <summary>Claims that are ready to fit, their lines' priors, and warnings of options that do not apply.</summary>
internal sealed record PreparedClaims(Claims Claims, TrendSettings Trends, List<Message> Warnings);

/// <summary>What a fit starts from: claims less their exclusions, with room for their tails.</summary>
internal static class Preparation
{
    /// <exception cref="InputException">An option does not suit the claims.</exception>
    public static PreparedClaims Prepare(
        Claims claims, FitOptions options, CancellationToken cancellation = default)
    {
        options.CheckLines([.. claims.Lines.Select(line => line.Name)]);
        claims = claims.WithWarnings(options.Warnings.Select(text => Message.OfText(Severity.Warning, text)));
        var means = options.MeansFor(claims.HasCaseReserves);
        var warnings = options.Ignored(means).ToList();
        if (warnings.FindAll(message => message.Severity == Severity.Error) is [_, ..] errors)
            throw InputException.Of(errors);

        (claims, var ofExposure) = WholeExposure.Of(claims, options.Earned, _ => means == FitMeans.Trends);
        warnings.AddRange([.. OfIncurred(claims), .. ofExposure]);
        claims = options.Exclude.Aggregate(claims, (kept, exclusion) => exclusion.ApplyTo(kept));
        claims = claims.With([.. claims.Lines.Select(line => line.WithLargeClaims(
            line.LargeClaims is { } large ? new(large.Paid, large.CaseReserves, options.LargeClaimsCv) : null))]);
        if (!claims.HasLargeClaims && options.LargeClaimsCv != LargeClaims.DefaultCv)
        {
            warnings.Add(Warning(
                "idle-option", $"{Option("large_claims_cv")} has no effect without {Option("large_claims")}."));
        }

        warnings.AddRange(options.Benchmarks.SelectMany(benchmark => benchmark.Hindsight(claims)));
        var trends = new TrendSettings(
            options.Priors.Values, Benchmarks(claims, options), options.TrendCorrelation, options.Seed);
        claims = WithTails(claims, options, trends, warnings, cancellation);
        claims = Indexation.Apply(claims, options.Inflation, withFuture: true);
        return new(claims, trends, [.. warnings, .. Indexation.Warnings(claims, options.Inflation)]);
    }

    /// <summary>Warns of lines whose incurred amounts were read in place of payments.</summary>
    public static IEnumerable<Message> OfIncurred(Claims claims)
    {
        if (claims.Lines.Where(line => line.AreIncurred).Select(line => line.Name).ToList() is [_, ..] names)
        {
            yield return Warning(
                "ibnr-not-reserve",
                $"The amounts of {Figures.Quoted(names)} are incurred claims, so what is shown or saved as the reserve "
                + $"is only the IBNR. It lacks the case reserves: do not book it as the reserve. For that, give the "
                + $"payments to {Option("value")} and these amounts to {Option("incurred")}.").About(names);
        }
    }

    /// <summary>The line of this name, or every line if there is no name.</summary>
    public static Predicate<ClaimLine> Lines(Claims claims, string? name)
    {
        var found = name is null ? null : LineNames.Find([.. claims.Lines.Select(line => line.Name)], name);
        return line => name is null || line.Name == found;
    }

    private static FSharpMap<string, BenchmarkPatterns> Benchmarks(Claims claims, FitOptions options) => new(
        from line in claims.Lines
        let given = For(claims, line, options.Benchmarks, each => each.Line)
        where given.Count > 0
        select Tuple.Create(
            line.Name, Benchmark.Choose(given, line.Name).For(line.Name, claims.Grid, options.Inflation.Count > 0)));

    private static Claims WithTails(
        Claims claims, FitOptions options, TrendSettings trends, List<Message> warnings, CancellationToken cancellation)
    {
        int Unasked(ClaimLine line) => options.Tail > 0
            ? options.Tail
            : Math.Max(0, trends.PriorsOf(line.Name).BorrowedDevelopments - line.LastDevelopment(claims.Grid));
        var asked = claims.Lines.Select(line => (
            Line: line,
            For(claims, line, options.Tails, tail => tail.Line).LastOrDefault(new TailLength(Unasked(line))).Periods))
            .ToList();
        var automatic = asked.FindAll(tail => tail.Periods is null).ToLookup(tail => tail.Line.CaseReserves.Count > 0);
        if (automatic[false].Select(tail => $"'{tail.Line.Name}'").ToList() is [_, ..] names)
        {
            Wording cause =
                $"{Option("tail", "auto")} runs off case reserves, and there are none for {Figures.List(names)}";
            if (!automatic[true].Any())
            {
                throw Refusal(
                    "no-automatic-tail",
                    $"{cause}. Add {Option("incurred")} or {Option("outstanding")}, or give a number of periods.");
            }

            warnings.Add(Warning(
                "no-automatic-tail", $"{cause}, so no tail is added there. Give one as {Option("tail", "LINE:N")}."));
        }

        // An automatic tail is chosen in real terms, so a price index need reach only the end of the one chosen.
        int Automatic(ClaimLine line) => RunOff.tail(
            trends.PriorsOf(line.Name), claims,
            Indexation.Apply(claims.With([line]), options.Inflation, withFuture: false).Lines[0]);
        var workers = new Workers(Math.Clamp(automatic[true].Count(), 1, Environment.ProcessorCount), cancellation);
        int[] lengths = [.. workers.Map(asked, tail => tail.Periods ?? Automatic(tail.Line), 0)];
        return lengths.Max() == 0 ? claims : ClaimsModule.withTails(lengths, claims);
    }

    /// <summary>The values that name a line; or if none does, those for every line.</summary>
    private static List<T> For<T>(Claims claims, ClaimLine line, IEnumerable<T> values, Func<T, string?> lineOf)
    {
        var all = values.Where(value => Lines(claims, lineOf(value))(line)).ToList();
        return all.FindAll(value => lineOf(value) is not null) is [_, ..] own ? own : all;
    }
}
