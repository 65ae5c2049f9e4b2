namespace AutoBalance.TriangleFiles.Sheets.ParquetFiles;

/// <summary>Small integers of so many bits, stored as runs of one number between runs of packed numbers.</summary>
internal sealed class Runs(byte[] data, int start, int bits)
{
    private readonly BinaryReader page = new(new MemoryStream(data, start, data.Length - start));
    private long[] numbers = [0];
    private int at, step, left = bits == 0 ? int.MaxValue : 0;

    public int Next()
    {
        while (left == 0)
        {
            (var count, step) = Math.DivRem(page.Read7BitEncodedInt(), 2);
            numbers = page.Bits(bits, step == 0 ? 1 : 8 * count);
            (at, left) = (-step, step == 0 ? count : numbers.Length);
        }

        left--;
        return (int)numbers[at += step];
    }
}
