using AutoBalance.Tests;

namespace AutoBalance.Benchmarks;

/// <summary>Back-tests the triangles from several countries that have both amounts. None is a square.</summary>
internal sealed class WorldBacktest : IBenchmark
{
    /// <summary>Each is cut back by so many years, which leaves the smallest five origins.</summary>
    private const int Years = 3;

    public string Name => "backtest-world";

    public void Run()
    {
        var books = PublicClaims.World().Select(book => (Book: book, Size: book.Origins - Years)).Select(x => new Cas(
            PublicClaims.At([x.Book], 1, x.Size, x.Size, x.Size),
            PublicClaims.At([x.Book], 1, x.Size, x.Size, x.Size + Years))).ToList();
        var board = new Scoreboard();
        foreach (var fit in Contender.All)
        {
            var lines = books.SelectMany(book => fit.Run(book).Lines).ToList();
            board.Print(fit, "whole", lines, line => [line.Score]);
            Console.WriteLine(string.Join(", ", lines.Select(line => $"{line.Score.Name} {line.Score.Percentile:F2}")));
        }
    }
}
