using AutoBalance.Backtests;
using AutoBalance.Core;
using AutoBalance.Files;
using Microsoft.FSharp.Collections;

namespace AutoBalance;

/// <summary>Fits what was known at a valuation, and scores the forecast against what happened afterwards.</summary>
public static class Backtesting
{
    /// <summary>Back-tests triangle files, which are cut back to <see cref="TriangleOptions.AsOf"/>.</summary>
    /// <exception cref="InputException">A file or an option is at fault, or no line can be scored.</exception>
    public static Backtest Run(
        IEnumerable<string> paths, TriangleOptions reading, BacktestOptions? options = null,
        CancellationToken cancellation = default)
    {
        if (reading.AsOf is null)
            throw Refusal("no-valuation", $"Say which valuation to go back to, such as {Option("as_of", "2020")}.");

        options = Checked(options);
        if (options.Each)
        {
            var read = TriangleFile.ReadEach(paths, reading);
            options.Fit.CheckLines([.. read.Select(line => line.Name)]);
            var lines = read.Select(line => new Case(
                line.Name,
                () => line.Refusal is { } refusal ? throw refusal : new(line.Reading!.Claims, line.Uncut!.Claims)));
            return Apart([.. lines], options, cancellation);
        }

        var files = new TriangleFiles.ClaimFiles(paths, reading);
        var (known, later) = (files.Together(reading), files.Together(reading.Uncut));
        return known.Claims.Backtest(later.Claims, options, cancellation) with { Notes = known.Notes };
    }

    /// <summary>Back-tests triangles as their claims are back-tested.</summary>
    /// <exception cref="InputException">An option is invalid, the periods differ, or no line can be scored.</exception>
    public static Backtest Backtest(
        this Triangles known, Triangles later, BacktestOptions? options = null,
        CancellationToken cancellation = default) =>
        // Only the increments of the later triangles are read, so they need not pass a fit's checks.
        known.ToClaims().Backtest(
            new Claims(
                Calendar.Of(later.Grid), [.. later.Lines.Select(line => line.ToLine())], FSharpList<Message>.Empty),
            options, cancellation);

    /// <summary>Back-tests claims against later ones. Lines are matched by name, and periods by label.</summary>
    /// <exception cref="InputException">An option is invalid, the periods differ, or no line can be scored.</exception>
    public static Backtest Backtest(
        this Claims known, Claims later, BacktestOptions? options = null, CancellationToken cancellation = default)
    {
        options = Checked(options);
        options.Fit.CheckLines([.. known.Lines.Select(line => line.Name)]);
        return options.Each
            ? Apart(
                [.. known.Lines.Select(line => new Case(line.Name, () => new(known.With([line]), later)))],
                options, cancellation)
            : Trial.Run(new(known, later), options, cancellation);
    }

    private static BacktestOptions Checked(BacktestOptions? options)
    {
        options = BacktestOptions.Declarations.Check(options ?? new());
        FitOptions.Declarations.Check(options.Fit);
        return options;
    }

    /// <summary>Scores each line alone, and gathers the results.</summary>
    private static Backtest Apart(List<Case> cases, BacktestOptions options, CancellationToken cancellation)
    {
        var (lines, refused, warnings) = (new List<BacktestLine>(), new List<RefusedLine>(), new List<Message>());
        foreach (var (done, (name, open)) in cases.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                var result = Trial.Run(
                    open(), options with { Progress = null, Fit = options.Fit.For(name) }, cancellation);
                lines.AddRange(result.Lines);
                warnings.AddRange(result.Diagnostics.Select(warning =>
                    (warning.Names(name) ? warning : warning.After($"'{name}': ")).About(name, warning.Origin)));
            }
            catch (InputException refusal)
            {
                refused.Add(new(name, refusal.Diagnostics));
            }
            catch (OverflowException overflow)
            {
                refused.Add(new(name, Error("overflow", $"{overflow.Message}")));
            }

            options.Progress?.Report((done + 1.0) / cases.Count);
        }

        Message[] diagnostics = [.. warnings, .. refused.SelectMany(line => line.Diagnostics)];
        return lines.Count > 0
            ? new(options) { Lines = lines, Refused = refused, Diagnostics = diagnostics }
            : throw InputException.Of(refused.SelectMany(line => line.Diagnostics).DistinctBy(each => each.ToString()));
    }

    /// <summary>A line to score alone. Opening it throws if the reader refused it.</summary>
    private sealed record Case(string Name, Func<Hindsight> Open);
}
