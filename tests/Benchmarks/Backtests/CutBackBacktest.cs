using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>Back-tests triangles that are not squares, by cutting each back by some numbers of years.</summary>
internal abstract class CutBackBacktest(string file, params int[] cuts) : IBenchmark
{
    public string Name => $"backtest-{file}";

    public void Run()
    {
        var books = (
            from book in PublicClaims.Several(file)
            from years in cuts
            let size = book.Origins - years
            let cut = book with { Name = $"{book.Name}-{years}" }
            select new Cas(
                PublicClaims.At([cut], 1, size, size, size), PublicClaims.At([cut], 1, size, size, size + years)))
            .ToList();
        var board = new Scoreboard();
        foreach (var fit in Contender.All)
        {
            var lines = books.SelectMany(book => Scored(fit, book)).ToList();
            board.Print(fit, "whole", lines, line => [line.Score]);
            Console.WriteLine(string.Join(", ", lines.Select(line => $"{line.Score.Name} {line.Score.Percentile:F2}")));
        }
    }

    private static IEnumerable<BacktestLine> Scored(Contender fit, Cas book)
    {
        try
        {
            return fit.Run(book).Lines;
        }
        catch (InputException refusal)
        {
            Console.WriteLine($"  Refused: {refusal.Message}");
            return [];
        }
    }
}

/// <summary>Triangles from several countries. Three years less leaves the smallest five origins.</summary>
internal sealed class WorldBacktest() : CutBackBacktest("world", 3);

/// <summary>Swiss Re's and a Czech insurer's yearly triangles, to 2023.</summary>
internal sealed class RecentBacktest() : CutBackBacktest("recent", 2, 4, 6);
