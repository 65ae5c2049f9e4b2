using AutoBalance.Core;
using AutoBalance.Core.Conditional;
using AutoBalance.Reserving.Futures;

namespace AutoBalance.Reserving;

/// <summary>The distributions of a question's sums, with the parameters known.</summary>
internal class ExactSums
{
    private readonly Dictionary<CellGroup, WeightedSum> sums = [];

    public ExactSums(Question question) => Question = question;

    public Question Question { get; }

    public WeightedSum Total => this[Question.Total];

    /// <summary>What share of the total's variance each of the model's components causes.</summary>
    public virtual IReadOnlyList<double> VarianceShares => Total.VarianceShares;

    public WeightedSum this[CellGroup group]
    {
        get
        {
            lock (sums)
                return sums.TryGetValue(group, out var sum) ? sum : sums[group] = Of(group);
        }
    }

    /// <summary>The total's measures, and its TVaR's allocation to the groups.</summary>
    public virtual Allocation Allocate(double level) => Total.Allocate(level, Question.Groups.Select(x => this[x]));

    public virtual double? Correlation(CellGroup a, CellGroup b) => this[a].Correlation(this[b]);

    protected virtual WeightedSum Of(CellGroup group) => Question.Exact(group);
}

/// <summary>
/// The distributions of a question's sums, given observed cells. Each is taken as normal, which is exact at p = 0. At
/// any other power, only the means, variances and covariances may be used.
/// </summary>
internal sealed class ConditionalSums(Question question, ConditionalMoments moments) : ExactSums(question)
{
    private readonly YearUpdate? update = question.YearEnd is { } end ? ConditionalSource.Update(moments, end) : null;

    public override IReadOnlyList<double> VarianceShares => moments.VarianceShares(Loadings(Question.Total));

    /// <summary>A normal part gets its mean + Cov(part, total) / Var(total) × (TVaR - total's mean).</summary>
    public override Allocation Allocate(double level)
    {
        var (measures, total) = (Total.Risk(level), moments.WithVariates(Loadings(Question.Total)));
        Estimate Part(CellGroup group)
        {
            var slope = Total.Sd > 0 ? ConditionalMoments.Between(Loadings(group), total) / Total.Sd / Total.Sd : 0;
            return new(
                this[group].Mean + slope * (measures.Tvar.Value - Total.Mean), Math.Abs(slope) * measures.Tvar.Error);
        }

        return new(measures, Array.ConvertAll(Question.Groups, Part));
    }

    public override double? Correlation(CellGroup a, CellGroup b) => this[a].Sd > 0 && this[b].Sd > 0
        ? Math.Clamp(moments.Covariance(Loadings(a), Loadings(b)) / this[a].Sd / this[b].Sd, -1, 1)
        : null;

    protected override WeightedSum Of(CellGroup group) => WeightedSum.Normal(
        Question.Model, group.Cells.Sum(cell => Question.Weights[cell] * moments.Means[cell]) + Question.Fixed(group),
        moments.Sd(Loadings(group)));

    private Dictionary<int, double> Loadings(CellGroup group) =>
        update?.Sum(group.Cells, Question.Weights) ?? moments.Sum(group.Cells, cell => Question.Weights[cell]);
}
