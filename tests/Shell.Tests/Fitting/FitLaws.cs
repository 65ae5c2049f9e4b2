using AutoBalance.Core;

namespace AutoBalance.Tests;

/// <summary>What must hold of random books, under random combinations of <c>fit</c>'s options.</summary>
public sealed class FitLaws
{
    private const int Books = 12, Size = 7;

    private static readonly Lazy<(Book Book, FittedModel Fit)[]> Cases = new(() =>
        [.. Enumerable.Range(0, Books).Select(Book.Of).Select(book => (book, book.Fit()))]);

    [Fact]
    public void Origins_add_up_to_lines_and_lines_to_the_total() => ForAll((_, fit) =>
    {
        var origins = fit.Origins.ToLookup(origin => origin.Array, origin => origin.Prediction.Reserve);
        Assert.All(fit.Record.Arrays, line => Near.Equal(line.Prediction.Reserve, origins[line.Name].Sum(), 1e-9));
        Near.Equal(fit.Record.Total.Reserve, fit.Record.Arrays.Sum(line => line.Prediction.Reserve), 1e-9);
    });

    [Fact]
    public void The_fit_its_file_and_its_reserve_agree() => ForAll((_, fit) =>
    {
        var saved = ModelFile.Parse(ModelFile.ToYaml(fit.Model)).Fitted()!;
        var exact = saved.Reserve(new() { Method = ReserveMethod.Exact, Levels = [0.5] }).Total;

        Assert.True(saved.IsCurrent && saved.Model.Check().Balanced);
        Near.Equal(fit.Record.Total.Reserve, exact.Mean.Value, 1e-9);
        Near.Equal(fit.Record.Total.ProcessSd, exact.Sd.Value, 1e-9);
    });

    /// <summary>Without an umbrella it matches exactly. One is kept only if it moves the errors little.</summary>
    [Fact]
    public void A_line_alone_matches_itself_in_company() => ForAll((book, fit) =>
    {
        var hasUmbrella = fit.Model.ShockNames.Contains("umbrella-cell");
        var most = !hasUmbrella ? 1.001 : book.Options.Means == FitMeans.Glm ? 2 : 1.25;
        var alone = (book with { Lines = book.Lines[..1] }).Fit();

        Assert.All(alone.Origins.Zip(fit.Origins).Where(origin => origin.First.Prediction.Reserve > 0), origin =>
        {
            var (own, beside) = (origin.First.Prediction, origin.Second.Prediction);
            Near.Equal(own.Reserve, beside.Reserve, 1e-9);
            Assert.InRange(beside.PredictionError / own.PredictionError, 1 / most, most);
        });
    });

    /// <summary>Under an umbrella even a tiny line has a say in the pattern of CVs, so none is fitted.</summary>
    [Fact]
    public void An_immaterial_line_moves_nothing() => ForAll((book, _) =>
    {
        book = book with { Options = book.Options with { Shocks = FitShocks.ArrayDiagonal } };
        var (tiny, without) = (book.Lines[1].Times(1e-9), (book with { Lines = book.Lines[..1] }).Fit().Record.Total);
        var with = (book with { Lines = [book.Lines[0], tiny] }).Fit().Record.Total;

        Near.Equal(without.Reserve, with.Reserve, 1e-6);
        Near.Equal(without.PredictionError, with.PredictionError, 1e-4);
    });

    [Fact]
    public void More_paid_in_an_excluded_cell_moves_no_reserve() => ForAll((book, _) =>
    {
        book = book with { Options = book.Options with { Exclude = [Exclusion.Parse($"a:cell={Size - 2}:2")] } };
        var larger = book.Lines[0] with { Paid = (double[,])book.Lines[0].Paid.Clone() };
        larger.Paid[Size - 3, 1] += 10_000;

        Assert.Equal(book.Fit().Record.Total, (book with { Lines = [larger, book.Lines[1]] }).Fit().Record.Total);
    });

    [Fact]
    public void A_large_loss_in_the_part_year_never_lowers_the_reserve() => ForAll((book, fit) =>
    {
        var larger = book.Lines[0] with { Paid = (double[,])book.Lines[0].Paid.Clone() };
        larger.Paid[Size - 1, 0] *= 3;
        var after = (book with { Lines = [larger, book.Lines[1]] }).Fit().Record.Arrays[0].Prediction;
        var before = fit.Record.Arrays[0].Prediction;

        // A trends fit has a Monte Carlo error, and a loss that it discounts still changes its chains. Beside
        // unchanged case reserves, a larger payment is also evidence of faster settlement.
        var allowed = book.Lines[0].Open is null ? 0.1 * before.PredictionError : 0.05 * before.Reserve;
        Assert.True(after.Reserve >= before.Reserve - allowed, $"{before} fell to {after}");
    });

    private static void ForAll(Action<Book, FittedModel> law) =>
        Assert.All(Enumerable.Range(0, Books), seed => law(Cases.Value[seed].Book, Cases.Value[seed].Fit));

    private sealed record Line(string Name, double[,] Paid, double[,]? Open)
    {
        public Line Times(double factor) => new(
            Name, MadeClaims.Square(Size, (i, j) => factor * Paid[i, j]),
            Open is null ? null : MadeClaims.Square(Size, (i, j) => factor * Open[i, j]));
    }

    /// <summary>Two lines. A third of the books are fitted by the GLM, and a third have case reserves.</summary>
    private sealed record Book(Line[] Lines, FitOptions Options)
    {
        public static Book Of(int seed)
        {
            var random = new Random(seed);
            T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
            var common = MadeClaims.Square(Size, (_, _) => random.NextDouble() - 0.5);
            Line Line(string name, bool hasCaseReserves)
            {
                var (decay, shared) = (Any(0.4, 0.6, 0.8), Any(0, 0.3));
                double Amount(int i, int j) =>
                    1000 * Math.Pow(decay, j) * (0.9 + 0.2 * random.NextDouble() + shared * common[i, j]);
                var open = MadeClaims.Square(Size, (i, j) => Amount(i, j) * decay / (1 - decay));
                return new(name, MadeClaims.Square(Size, Amount), hasCaseReserves ? open : null);
            }

            return new([Line("a", seed % 3 == 2), Line("b", seed % 6 == 2)], new()
            {
                Means = seed % 3 == 0 ? FitMeans.Glm : FitMeans.Trends,
                Tail = Any(0, 3),
                Tails = Any<TailLength[]>([], [new(1, "a")]),
                Earned = Any<Earned?>(null, Earned.OfShare(0.75)),
                Shocks = Any<FitShocks?>(null, null, FitShocks.None),
                IsCompared = false,
            });
        }

        public FittedModel Fit()
        {
            var known = MadeClaims.Known([.. Lines.Select(line => line.Paid)]).ToClaims();
            return known.Lines.Zip(Lines, (line, own) => line.WithName(own.Name)
                .WithCaseReserves(own.Open?.Cast<double>() ?? [])).ToClaims(known.Grid).Fit(Options);
        }
    }
}
