using AutoBalance.Core;

namespace AutoBalance.Tests;

public class PublicTriangleFitTests
{
    /// <summary>From R's glm with statmod's Tweedie family, by tests/reference/make/glm.R.</summary>
    [DataFact]
    public void Without_shocks_the_classic_triangles_give_Rs_figures()
    {
        foreach (var (name, power, reserve, dispersion, error) in new[]
        {
            ("GenIns", 1.0, 18680855.6119243, 52601.361511468, 2945646.2310414),
            ("GenIns", 1.5, 18393240.4771694, 73.1485906960471, 2760441.43859124),
            ("UKMotor", 1.2, 28624.8215038802, 4.70573878852132, 1724.12395052475),
            ("MW2014", 2.0, 24513.2564525935, 0.728923603993977, 10813.9245268776),
            ("liab_GeneralLiab", 1.0, 6155261.28594, 3774.02483372, 444911.560055),
        })
        {
            var record = Source.Public($"wide/{name}.csv")
                .Fit(new() { Power = power, Shocks = FitShocks.None }).Record;
            Assert.Equal(1, record.Total.Reserve / reserve, 1e-6);
            Assert.Equal(1, record.Arrays[0].Dispersion / dispersion, 1e-6);
            Assert.Equal(1, record.Total.PredictionError / error, 1e-6);
        }
    }

    /// <summary>
    /// The reserve is the sum of R ChainLadder's for the two lines. No published figure checks the total's error:
    /// those of Braun (2004) and of Merz and Wüthrich (2008) come from models of another kind.
    /// </summary>
    [DataFact]
    public void Two_lines_that_move_together_have_an_error_between_independence_and_full_correlation()
    {
        var record = Source.Public("long/liab.csv").Fit().Record;
        var first = record.Arrays[0].Prediction.PredictionError;
        var second = record.Arrays[1].Prediction.PredictionError;
        Assert.Equal(6_155_261.286 + 2_063_612.483, record.Total.Reserve, 0.01);
        Assert.InRange(record.Total.PredictionError, 1.01 * double.Hypot(first, second), 0.99 * (first + second));
    }

    [DataFact]
    public void Every_CAS_triangle_is_fitted_as_the_chain_ladder_or_refused_with_its_cause()
    {
        var chosen = File.ReadLines(Path.Combine(Repository.Data!, "cas/meyers-2019-paid-results.csv")).Skip(1)
            .Select(row => row.Split(',')).Select(row => (row[0], row[1])).ToHashSet();
        var options = new TriangleOptions(Amounts.Cumulative)
        {
            Values = ["CumPaidLoss"],
            Arrays = ["GRCODE"],
            AsOf = "1997",
        };
        var count = 0;

        foreach (var business in new[] { "comauto", "medmal", "othliab", "ppauto", "prodliab", "wkcomp" })
        {
            var all = TriangleFile.Read(Path.Combine(Repository.Data!, $"cas/{business}_pos.csv"), options).Triangles;
            foreach (var line in all.Lines)
            {
                count++;
                try
                {
                    var fit = new Triangles(all.Grid, [line]).Fit();
                    Assert.Equal(ChainLadder(line), fit.Record.Total.Reserve, 1e-5);
                    Assert.True(fit.Model.Check().Balanced && double.IsFinite(fit.Record.Total.PredictionError));
                    chosen.Remove((business, line.Name));
                }
                catch (InputException refusal)
                {
                    Assert.Matches("no claims|factor is (zero|infinite)|no measurable error", refusal.Message);
                }
            }
        }

        Assert.Equal(779, count);
        Assert.Empty(chosen);
    }

    private static double ChainLadder(Triangle line)
    {
        var rows = line.Cells.Chunk(10)
            .Select(row => row.Where(cell => cell.IsIncrement).Select(cell => cell.amount).ToArray());
        double Factor(int j)
        {
            var reaching = rows.Where(row => row.Length > j).ToList();
            var (before, after) = (reaching.Sum(row => row[..j].Sum()), reaching.Sum(row => row[..(j + 1)].Sum()));
            return before == after ? 1 : after / before;
        }

        return rows.Where(row => row.Sum() != 0).Sum(row =>
            row.Sum() * (Enumerable.Range(row.Length, 10 - row.Length).Aggregate(1.0, (f, j) => f * Factor(j)) - 1));
    }
}
