using System.Runtime.CompilerServices;
using AutoBalance.Core.Conditional;
using AutoBalance.Sampling;
using AutoBalance.Simulations.Given;

namespace AutoBalance.Simulations;

/// <summary>
/// Consecutive replicates, lent to one thread. Cells are drawn as they are asked for, in any order, so those that
/// nobody asks for cost nothing. Each span has one value for each replicate and lasts until the next call.
/// </summary>
internal sealed class ReplicateBlock
{
    private readonly Engine engine;
    private readonly RandomStream random = new();
    private readonly ArraySegment<double> values;

    /// <summary>
    /// For each variate, its row of <see cref="rows"/>. A shock's or a given cell's is kept; the rest use row 0.
    /// </summary>
    private readonly int[] rowOf;

    /// <summary>For each of the rows from 1 on that the data bear on, its connected set.</summary>
    private readonly List<SetPosterior> setOf = [];

    private readonly VariateDensity? density;

    private readonly ArraySegment<double> rows;
    private readonly bool[] isDrawn;
    private long block;
    private int skipped;

    public ReplicateBlock(Engine engine)
    {
        this.engine = engine;
        var components = engine.Loadings.Component;
        rowOf = new int[components.Length];
        var count = 1;
        foreach (var posterior in engine.Given?.Sets ?? [])
        {
            foreach (var variate in posterior.Set.Variates)
            {
                rowOf[variate] = count++;
                setOf.Add(posterior);
            }
        }

        for (var variate = 0; variate < components.Length; variate++)
        {
            if (components[variate] > 0 && rowOf[variate] == 0)
                rowOf[variate] = count++;
        }

        density = engine.Given is { } given ? new(given.Model.Power) : null;
        rows = VectorLoop.Aligned(count * engine.BlockLength);
        isDrawn = new bool[count];
        values = VectorLoop.Aligned(engine.BlockLength);
    }

    /// <summary>The number of the first replicate, counted from 1.</summary>
    public long First { get; private set; }

    public int Count { get; private set; }

    public void MoveTo(long block, long first, long last)
    {
        var before = block * engine.BlockLength;
        this.block = block;
        First = Math.Max(first, before + 1);
        skipped = (int)(First - before - 1);
        Count = (int)Math.Min(last - before, engine.BlockLength) - skipped;
        Array.Clear(isDrawn);
    }

    /// <summary>A cell's values, by its position in the model's cells. One that overflows is not finite.</summary>
    [MethodImpl(VectorLoop.Hot)]
    public Span<double> Cell(int cell)
    {
        var loadings = engine.Loadings;
        var total = values.AsSpan();
        var (entry, end) = (loadings.Start[cell], loadings.Start[cell + 1]);

        if (engine.Given?.Amounts[cell] is { } observed and not double.NaN)
        {
            total.Fill(observed);
            return total.Slice(skipped, Count);
        }

        // The first three terms go in one pass, since storing the total costs more than adding to it.
        if (end - entry >= 3)
        {
            Combine(
                total,
                loadings.Loading[entry], Row(loadings.Variate[entry++]),
                loadings.Loading[entry], Row(loadings.Variate[entry++]),
                loadings.Loading[entry], Row(loadings.Variate[entry++]));
        }
        else
        {
            total.Fill(loadings.Fixed[cell]);
        }

        for (; entry < end; entry++)
            VectorLoop.AddMultiple(total, loadings.Loading[entry], Row(loadings.Variate[entry]));
        return total.Slice(skipped, Count);
    }

    /// <summary>A standard variate's draws.</summary>
    [MethodImpl(VectorLoop.Inline)]
    public ReadOnlySpan<double> Variate(int variate) => Row(variate).Slice(skipped, Count);

    [MethodImpl(VectorLoop.Hot)]
    private static void Combine(
        Span<double> totals, double a, Span<double> xs, double b, Span<double> ys, double c, Span<double> zs)
    {
        var total = totals.Vectors();
        var x = xs.Vectors()[..total.Length];
        var y = ys.Vectors()[..total.Length];
        var z = zs.Vectors()[..total.Length];
        for (var i = 0; i < total.Length; i++)
            total[i] = x[i] * a + y[i] * b + z[i] * c;
        for (var i = total.Length * VectorLoop.Lanes; i < totals.Length; i++)
            totals[i] = xs[i] * a + ys[i] * b + zs[i] * c;
    }

    [MethodImpl(VectorLoop.Inline)]
    private Span<double> Row(int variate)
    {
        var row = rowOf[variate];
        var draws = rows.AsSpan(row * values.Count, values.Count);
        if (!isDrawn[row] && row > 0 && row <= setOf.Count)
            Draw(setOf[row - 1]);
        else if (!isDrawn[row])
            engine.Draw(variate, block, random, draws);
        isDrawn[row] = row > 0;
        return draws;
    }

    private void Draw(SetPosterior posterior)
    {
        var first = rowOf[posterior.Set.Variates[0]];
        engine.Draw(posterior, block, random, density!, rows.AsSpan(first * values.Count));
        Array.Fill(isDrawn, true, first, posterior.Set.Variates.Length);
    }
}
