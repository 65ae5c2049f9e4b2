using System.Runtime.CompilerServices;
using AutoBalance.Core;
using AutoBalance.Sampling;

namespace AutoBalance;

/// <summary>One simulated set of arrays. Its lists follow the order of the model's cells.</summary>
public sealed class Replicate
{
    private readonly double[] draws;

    /// <summary>Each cell's amount, where it was given, which its parts would give only to rounding.</summary>
    private readonly double[]? observed;

    internal Replicate(Model model, long number, double[] draws, double[]? observed) =>
        (Model, Number, this.draws, this.observed) = (model, number, draws, observed);

    /// <summary>The model that it was drawn from.</summary>
    public Model Model { get; }

    /// <summary>Its number, counted from 1.</summary>
    public long Number { get; }

    /// <summary>Each cell's value.</summary>
    /// <exception cref="OverflowException">A value is too large for a double.</exception>
    public IReadOnlyList<double> Values => field ??= Tabulate(Value);

    /// <summary>One cell's value.</summary>
    /// <exception cref="KeyNotFoundException">The model has no such cell.</exception>
    public double this[Cell cell] =>
        Model.IndexOf(cell) is >= 0 and var position
            ? Value(position)
            : throw new KeyNotFoundException(
                $"The model has no cell in {cell.Array} at origin {cell.Origin}, development {cell.Development}.");

    /// <summary>
    /// What one of the model's <c>ComponentNames</c> adds to each cell. A fixed amount counts as idiosyncratic.
    /// </summary>
    /// <exception cref="KeyNotFoundException">The model has no such component.</exception>
    public IReadOnlyList<double> Component(string name)
    {
        var component = Model.ComponentNames.ToList().IndexOf(name);
        return component >= 0
            ? Tabulate(cell => Part(cell, component))
            : throw new KeyNotFoundException(
                $"The model has no component '{name}'. It has {string.Join(", ", Model.ComponentNames)}.");
    }

    /// <summary>Adds in the order of <see cref="Simulations.ReplicateBlock.Cell"/>, to agree to the bit.</summary>
    [MethodImpl(VectorLoop.Hot)]
    internal double Value(int cell)
    {
        if (observed is not null && !double.IsNaN(observed[cell]))
            return observed[cell];

        var loadings = Model.Loadings;
        var total = loadings.Fixed[cell];
        for (var entry = loadings.Start[cell]; entry < loadings.Start[cell + 1]; entry++)
            total += loadings.Loading[entry] * draws[loadings.Variate[entry]];
        return Amount.Checked(total);
    }

    [MethodImpl(VectorLoop.Hot)]
    internal double Part(int cell, int component)
    {
        var loadings = Model.Loadings;
        for (var entry = loadings.Start[cell]; entry < loadings.Start[cell + 1]; entry++)
        {
            if (loadings.Component[loadings.Variate[entry]] == component)
                return Amount.Checked(loadings.Loading[entry] * draws[loadings.Variate[entry]]);
        }

        return component == 0 ? loadings.Fixed[cell] : 0;
    }

    private IReadOnlyList<double> Tabulate(Func<int, double> amount)
    {
        var amounts = new double[Model.Cells.Count];
        for (var cell = 0; cell < amounts.Length; cell++)
            amounts[cell] = amount(cell);
        return Array.AsReadOnly(amounts);
    }
}
