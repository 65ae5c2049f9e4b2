using AutoBalance.Core;
using AutoBalance.Files;
using Microsoft.FSharp.Collections;

namespace AutoBalance;

/// <summary>
/// Builds a model in C#. Its members mirror the model file's keys; <see cref="Build"/> validates them.
/// </summary>
public sealed class ModelBuilder
{
    private readonly List<ClaimArray> arrays = [];
    private readonly List<Shock> shocks = [];
    private readonly double power;
    private readonly Periods origins;
    private readonly Periods developments;

    /// <summary>A model with so many origins and developments, labelled from 1.</summary>
    public ModelBuilder(double power, int origins, int developments) =>
        (this.power, this.origins, this.developments) =
            (power, Periods.NewCount(origins), Periods.NewCount(developments));

    /// <summary>A model with labelled origins and developments.</summary>
    public ModelBuilder(double power, IEnumerable<string> origins, IEnumerable<string> developments) =>
        (this.power, this.origins, this.developments) =
        (power, Periods.NewLabels(ListModule.OfSeq(origins)), Periods.NewLabels(ListModule.OfSeq(developments)));

    /// <summary>What the arrays' means and CVs describe.</summary>
    public Basis Basis { get; init; }

    /// <summary>How many development periods make one origin period.</summary>
    public int DevelopmentsPerOrigin { get; init; } = 1;

    /// <summary>
    /// The last observed calendar period, counted from 1; by default the one that ends the last origin.
    /// </summary>
    public int? Valuation { get; init; }

    /// <summary>The length of a development period in months, which discounting needs.</summary>
    public double? PeriodMonths { get; init; }

    /// <summary>Adds a line of business. Its CV may be left out where a multiple or a share determines it.</summary>
    public ModelBuilder AddArray(string name, Surface mean, Surface? cv = null)
    {
        arrays.Add(new(name, mean, FSharpInterop.Option(cv)));
        return this;
    }

    /// <summary>Adds a shock with its own CV, on the named arrays or else on all.</summary>
    public ModelBuilder AddShock(
        string name, Partition partition, Surface cv, IEnumerable<string>? arrays = null, Surface? mean = null) =>
        Add(name, partition, arrays is null ? Reach.All : Reach.NewArrays(ListModule.OfSeq(arrays)), cv, mean);

    /// <summary>
    /// Adds a shock with the paper's C or K for each array that it hits. It needs the idiosyncratic basis.
    /// </summary>
    public ModelBuilder AddShockByMultiple(
        string name, Partition partition, IEnumerable<(string Array, double Multiple)> multiples,
        Surface? cv = null, Surface? mean = null) =>
        Add(name, partition, Reach.NewMultiples(Pairs(multiples)), cv, mean);

    /// <summary>Adds a shock with its share of each array that it hits. It needs the total basis.</summary>
    public ModelBuilder AddShockByShare(
        string name, Partition partition, IEnumerable<(string Array, double Share)> shares,
        Surface? cv = null, Surface? mean = null) =>
        Add(name, partition, Reach.NewShares(Pairs(shares)), cv, mean);

    /// <summary>
    /// Adds a shock with free mixture constants for each array that it hits. It needs the idiosyncratic basis.
    /// </summary>
    public ModelBuilder AddShockByCoefficient(
        string name, Partition partition, IEnumerable<(string Array, Surface Coefficient)> coefficients,
        Surface cv, Surface? mean = null) =>
        Add(name, partition, Reach.NewCoefficients(Pairs(coefficients)), cv, mean);

    /// <summary>The validated model.</summary>
    /// <exception cref="InputException">The model is not valid. It lists the problems.</exception>
    public Model Build() => ModelModule.validate(new Specification(
        power, origins, developments, DevelopmentsPerOrigin, FSharpInterop.Option(Valuation),
        FSharpInterop.Option(PeriodMonths), Basis, ListModule.OfSeq(arrays), ListModule.OfSeq(shocks), null)).OrThrow();

    private static FSharpList<Tuple<string, T>> Pairs<T>(IEnumerable<(string, T)> pairs) =>
        ListModule.OfSeq(pairs.Select(pair => pair.ToTuple()));

    private ModelBuilder Add(string name, Partition partition, Reach reach, Surface? cv, Surface? mean)
    {
        shocks.Add(new(name, partition, mean ?? Surface.Constant(1), FSharpInterop.Option(cv), reach));
        return this;
    }
}
