namespace AutoBalance.TriangleFiles.Sheets.ParquetFiles;

/// <summary>
/// Reads Parquet's RLE/bit-packing hybrid, which stores small integers of <paramref name="bits"/> bits each. A run is
/// either one number repeated, or groups of eight packed numbers. Its header is a count, with the kind of run in the
/// lowest bit.
/// </summary>
internal sealed class Runs(ArraySegment<byte> data, int bits)
{
    /// <summary>The most numbers to unpack at once, since one run may fill a page. It is a multiple of eight.</summary>
    private const int Batch = 1024;

    private readonly BinaryReader page = Encodings.Reader(data);
    private long[] numbers = [0];

    // The step through numbers is 0 for a repeated number, and 1 for packed ones.
    private int at, step, left = bits == 0 ? int.MaxValue : 0;
    private long stillPacked;

    public int Next()
    {
        while (left == 0)
        {
            var count = 0;
            if (stillPacked == 0)
            {
                (count, step) = Math.DivRem(page.Read7BitEncodedInt(), 2);
                stillPacked = 8L * count * step;
            }

            numbers = page.Bits(bits, step == 0 ? 1 : (int)Math.Min(stillPacked, Batch));
            stillPacked = Math.Max(0, stillPacked - Batch);
            (at, left) = (-step, step == 0 ? count : numbers.Length);
        }

        left--;
        return (int)numbers[at += step];
    }
}
