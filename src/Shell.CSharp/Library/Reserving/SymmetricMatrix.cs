namespace AutoBalance.Reserving;

/// <summary>Works out each pair once, so that a matrix is exactly symmetric.</summary>
internal static class SymmetricMatrix
{
    public static TEntry[][] Of<T, TEntry>(T[] items, Func<T, T, TEntry> entry, CancellationToken cancellation)
    {
        var matrix = Array.ConvertAll(items, _ => new TEntry[items.Length]);
        for (var i = 0; i < items.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var j = 0; j <= i; j++)
                matrix[i][j] = matrix[j][i] = entry(items[i], items[j]);
        }

        return matrix;
    }
}
