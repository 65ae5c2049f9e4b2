using AutoBalance.Core;
using static System.FormattableString;

namespace AutoBalance.Tests;

/// <summary>
/// A small random book and a random question of it. The seed decides all but the unit of the amounts.
/// </summary>
internal sealed class RandomBook
{
    private const int Size = 5, FirstYear = 2021;

    private readonly Random random;
    private readonly double unit;

    /// <param name="seed">Its remainder chooses a GLM, a written model, or a written model with observed cells.</param>
    /// <param name="unit">Multiplies every amount.</param>
    /// <param name="hasTinyLine">Whether to add a last line of a billionth of the size, which is not booked.</param>
    public RandomBook(int seed, double unit = 1, bool hasTinyLine = false)
    {
        (random, this.unit) = (new(seed), unit);
        var lines = Enumerable.Range(0, random.Next(1, 4))
            .Select(n => (Name: $"line {n}", Level: 1000 * Math.Exp(2 * random.NextDouble()), Decay: Between(0.3, 0.7)))
            .ToList();

        // Above a power of 0, observed cells would take a Markov chain for every question, which is slow.
        var kind = seed % 3;
        var power = kind == 2 ? 0 : OneOf(0, 1.5, 2);
        var rows = from line in lines
                   from i in Enumerable.Range(0, Size)
                   from j in Enumerable.Range(0, Size - i)
                   let amount = unit * line.Level * Math.Pow(line.Decay, j) * Between(0.8, 1.2)
                   select Invariant($"{line.Name},{FirstYear + i},{j + 1},{amount:R}\n");
        using var scratch = new Scratch();
        var claims = TriangleFile.Read(
            scratch.Write("paid.csv", $"line,origin,development,paid\n{string.Concat(rows)}"), new(Amounts.Incremental))
            .Claims;

        var arrays = lines.Concat(hasTinyLine ? [("tiny", 1e-6, 0.5)] : []).Select(line =>
        {
            var means = Enumerable.Range(0, Size)
                .Select(j => Invariant($"{unit * line.Level * Math.Pow(line.Decay, j):R}"));
            return $"{{ name: {line.Name}, mean: {{ by_development: [{string.Join(", ", means)}] }}, cv: 0.2 }}";
        });
        var shares = string.Join(", ", lines.Select(line => $"{line.Name}: 0.2"));
        Model = kind == 0
            ? claims.Fit(new() { Power = Math.Max(1, power) }).Model
            : ModelFile.Parse(Invariant($$"""
                { power: {{power}}, origins: [2021, 2022, 2023, 2024, 2025], developments: {{Size}}, period_months: 12,
                  arrays: [{{string.Join(", ", arrays)}}], basis: total,
                  shocks: [{ name: s, partition: row, share: { {{shares}} } }] }
                """));

        var (isExact, discount, hasMargin) = (seed / 3 % 2 == 0, random.Next(4), Toss());
        DiscountCurve Curve(string? line) => new([(1, Between(-0.01, 0.05)), (9, Between(0, 0.08))]) { Line = line };
        Options = new()
        {
            Levels = OneOf<double[]>([0.9], [0.6, 0.995]),
            Horizon = OneOf(Enum.GetValues<ReserveHorizon>()),
            By = OneOf(Enum.GetValues<ReserveGrouping>()),
            WithinArrays = Toss(),
            Discount = discount == 1 ? Between(-0.01, 0.08) : null,
            Curves = discount switch { 2 => [Curve(null)], 3 => [Curve(null), Curve(lines[0].Name)], _ => [] },
            Earned = random.Next(3) == 0 ? Earned.OfShare(Between(0.8, 1)) : null,
            CostOfCapital = hasMargin ? 0.0475 : null,
            Taper = hasMargin && Toss() ? (0.96, 0.5) : null,
            Given = kind == 2 ? claims : null,
            Method = isExact ? ReserveMethod.Exact : kind == 0 && seed % 4 != 1 ? null : ReserveMethod.Simulation,
            KeepReplicates = !isExact,
            Replicates = 200,
            Seed = seed,
            Booked = [.. lines.SelectMany(line => Book(line.Name, line.Level * line.Decay))],
            ExcessInflation = random.Next(4) switch
            {
                0 => [new(Between(-0.02, 0.1))],
                1 => [new(Between(0, 0.1), lines[0].Name)],
                2 => [new(Curve(null)), new(Between(0, 0.1), lines[^1].Name)],
                _ => [],
            },
        };
    }

    public Model Model { get; }

    public ReserveOptions Options { get; }

    /// <summary>Books nothing, the whole line, or most origins, of which the old ones may be negative.</summary>
    private IEnumerable<BookedReserve> Book(string line, double size) => random.Next(4) switch
    {
        0 => [],
        1 => [new() { Line = line, Reserve = unit * size * Between(2, 4) }],
        _ => Enumerable.Range(0, Size).Where(_ => random.Next(12) > 0).Select(i => new BookedReserve
        {
            Line = line,
            Origin = $"{FirstYear + i}",
            Reserve = unit * size * (i < 3 ? Between(-0.1, 0.3) : Between(1, 2)),
        }),
    };

    private double Between(double low, double high) => double.Lerp(low, high, random.NextDouble());

    private bool Toss() => random.Next(2) == 0;

    private T OneOf<T>(params T[] choices) => choices[random.Next(choices.Length)];
}
