using Parquet.Meta;
using Physical = Parquet.Meta.Type;

namespace AutoBalance.TriangleFiles.Sheets.ParquetFiles;

/// <summary>
/// Decodes a page's data, as the Parquet format's Encodings.md describes. Padding may follow the values.
/// </summary>
internal static class Encodings
{
    /// <summary>
    /// The most values in a block of the delta encoding. Writers use 128 to 2,048, so a far larger number means that
    /// the file is damaged, and would fill the memory.
    /// </summary>
    private const int MaxBlock = 1 << 20;

    /// <summary>
    /// Each value's bytes, in the form of the plain encoding. The page has at most <paramref name="most"/> values.
    /// </summary>
    public static IEnumerable<byte[]> Values(ArraySegment<byte> data, Encoding encoding, SchemaElement field, int most)
    {
        var page = Reader(data);
        var width = field.Type switch
        {
            Physical.INT32 or Physical.FLOAT => 4,
            Physical.INT64 or Physical.DOUBLE => 8,
            Physical.INT96 => 12,
            _ => field.TypeLength ?? 0,
        };
        return (encoding, field.Type) switch
        {
            _ when data is [] => [],
            (Encoding.PLAIN, Physical.BOOLEAN) => page.Bits(1, most).Select(BitConverter.GetBytes),
            (Encoding.RLE, Physical.BOOLEAN) => Enumerable.Repeat(new Runs(data[4..], 1), most)
                .Select(runs => BitConverter.GetBytes(runs.Next())),
            (Encoding.PLAIN, _) => Plain(data, field.Type == Physical.BYTE_ARRAY ? null : width),
            (Encoding.DELTA_BINARY_PACKED, _) => Deltas(page, most).Select(n => BitConverter.GetBytes(n)[..width]),
            (Encoding.DELTA_LENGTH_BYTE_ARRAY, _) => Deltas(page, most).Select(length => page.Take((int)length)),
            (Encoding.DELTA_BYTE_ARRAY, _) => Suffixed(page, most),
            (Encoding.BYTE_STREAM_SPLIT, _) => Enumerable.Range(0, data.Count / width).Select(Gather),
            _ => throw Unknown(field, $"the encoding {encoding}"),
        };

        byte[] Gather(int index)
        {
            var value = new byte[width];
            for (var i = 0; i < width; i++)
                value[i] = data[index + i * (data.Count / width)];
            return value;
        }
    }

    public static InputException Unknown(SchemaElement field, string what) => Refusal("unsupported-parquet",
        $"Column {Phrase.Quote(field.Name)} has {what}, which is not read. Save it again with pyarrow or DuckDB.");

    public static BinaryReader Reader(ArraySegment<byte> data) =>
        new(new MemoryStream(data.Array!, data.Offset, data.Count));

    public static byte[] Take(this BinaryReader reader, int count) =>
        count <= reader.Left() ? reader.ReadBytes(count) : throw new EndOfStreamException();

    /// <summary>A variable-length integer in zigzag encoding, where 0, 1, 2, 3 stand for 0, -1, 1, -2.</summary>
    public static long Signed(this BinaryReader reader)
    {
        var number = reader.Read7BitEncodedInt64();
        return (number >>> 1) ^ -(number & 1);
    }

    /// <summary>
    /// Reads <paramref name="count"/> bit-packed numbers, or fewer if the page ends first: some writers leave out the
    /// padding of the last group.
    /// </summary>
    public static long[] Bits(this BinaryReader page, int bits, int count)
    {
        var numbers = new long[bits == 0 ? count : Math.Min(count, 8 * page.Left() / bits)];
        var data = new byte[((long)bits * numbers.Length + 7) / 8 + 16];
        page.ReadExactly(data.AsSpan(..^16));
        var mask = bits < 64 ? (1L << bits) - 1 : -1;
        for (long i = 0, at = 0; i < numbers.Length; i++, at += bits)
            numbers[i] = mask & (long)(BitConverter.ToUInt128(data, (int)(at / 8)) >> (int)(at % 8));
        return numbers;
    }

    public static long Left(this BinaryReader reader) => reader.BaseStream.Length - reader.BaseStream.Position;

    /// <summary>
    /// The plain encoding. If values have no fixed width, each is preceded by its length in four bytes.
    /// </summary>
    private static IEnumerable<byte[]> Plain(ArraySegment<byte> data, int? width)
    {
        ArgumentOutOfRangeException.ThrowIfZero(width ?? 1);
        for (var at = 0; at < data.Count;)
        {
            var (start, length) = width is { } each ? (at, each) : (at + 4, BitConverter.ToInt32(data[at..]));
            yield return data.AsSpan(start, length).ToArray();
            at = start + length;
        }
    }

    /// <summary>
    /// DELTA_BINARY_PACKED: a first value, then blocks of differences between neighbours. A block has its least
    /// difference, then each difference's excess over that, bit-packed in miniblocks.
    /// </summary>
    private static List<long> Deltas(BinaryReader page, int most)
    {
        var (size, parts, count) = (page.Read7BitEncodedInt(), page.Read7BitEncodedInt(), page.Read7BitEncodedInt());
        if (count > most || size > MaxBlock)
            throw new InvalidDataException();

        List<long> numbers = [page.Signed()];
        while (numbers.Count < count)
        {
            var least = page.Signed();
            foreach (var bits in page.Take(parts).TakeWhile(_ => numbers.Count < count))
            {
                foreach (var excess in page.Bits(bits, size / parts).Take(count - numbers.Count))
                    numbers.Add(numbers[^1] + least + excess);
            }
        }

        return numbers;
    }

    /// <summary>
    /// DELTA_BYTE_ARRAY: each value is stored as the length of the prefix that it shares with the one before, and the
    /// rest of its bytes.
    /// </summary>
    private static IEnumerable<byte[]> Suffixed(BinaryReader page, int most)
    {
        byte[] value = [];
        foreach (var (kept, added) in Deltas(page, most).Zip(Deltas(page, most)))
            yield return value = [.. value[..(int)kept], .. page.Take((int)added)];
    }
}
