using System.IO.Compression;
using K4os.Compression.LZ4;
using Parquet.Meta;

namespace AutoBalance.TriangleFiles.Sheets.ParquetFiles;

/// <summary>
/// A column of a Parquet file, read a page at a time. A key such as "5.1" is a path of field numbers in
/// parquet.thrift's PageHeader: 1 is the page's type, 2 and 3 are its unpacked and stored sizes, and 5, 7 and 8 are the
/// headers of a data page, a dictionary page and a version-2 data page.
/// </summary>
internal sealed record StoredColumn(Stream File, SchemaElement Field, List<RowGroup> Groups, int Leaf)
{
    public bool IsNested =>
        Field is { Type: null } or { NumChildren: > 0 } or { RepetitionType: FieldRepetitionType.REPEATED };

    public bool IsEncrypted => Groups.Exists(group => group.Columns[Leaf].CryptoMetadata is not null);

    private bool IsOptional => Field.RepetitionType != FieldRepetitionType.REQUIRED;

    /// <summary>
    /// Each row's value, which <paramref name="make"/> makes from its bytes. For a column with a dictionary, that is
    /// called once for each entry, and not for each row.
    /// </summary>
    public IEnumerable<T> Values<T>(Func<byte[], T> make, T missing)
    {
        var (stored, unpacked) = (new PageBuffer(), new PageBuffer());
        foreach (var group in Groups)
        {
            var chunk = group.Columns[Leaf].MetaData!;
            var (offset, dictionary) = (chunk.DataPageOffset, Array.Empty<T>());
            if (chunk.DictionaryPageOffset is > 0 and var start && (start < offset || offset == 0))
                offset = start;

            for (var left = group.NumRows; left != 0;)
            {
                var page = ReadPage(chunk.Codec, ref offset, stored, unpacked);
                var indices = page is { Encoding: Encoding.PLAIN_DICTIONARY or Encoding.RLE_DICTIONARY, Data: not [] }
                    ? new Runs(page.Data[1..], page.Data[0])
                    : null;
                var values = indices is null ? Encodings.Values(page.Data, page.Encoding, Field, page.Count) : [];
                if (page.IsDictionary)
                {
                    dictionary = [.. values.Take(page.Count).Select(make)];
                    continue;
                }

                ArgumentOutOfRangeException.ThrowIfNegative(left -= page.Count);
                var levels = IsOptional ? new Runs(page.Levels, 1) : null;
                using var plain = values.GetEnumerator();
                for (var row = 0; row < page.Count; row++)
                {
                    yield return levels?.Next() == 0 ? missing
                        : indices is not null ? dictionary[indices.Next()]
                        : plain.MoveNext() ? make(plain.Current)
                        : throw new EndOfStreamException();
                }
            }
        }
    }

    private Page ReadPage(CompressionCodec codec, ref long offset, PageBuffer storedBuffer, PageBuffer unpacked)
    {
        File.Position = offset;
        var reader = new BinaryReader(File);
        var header = Header(reader);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(header["3"], reader.Left());
        var (size, stored, none) = (header["2"], storedBuffer.Take(header["3"]), ArraySegment<byte>.Empty);
        File.ReadExactly(stored);
        offset = File.Position;

        if ((PageType)header["1"] == PageType.DICTIONARY_PAGE)
            return new(header["7.1"], Encoding.PLAIN, none, Unpack(stored, codec, size, unpacked), IsDictionary: true);
        if ((PageType)header["1"] == PageType.DATA_PAGE_V2)
        {
            var (first, end) = (header["8.6"], header["8.6"] + header["8.5"]);
            var isCompressed = header.GetValueOrDefault("8.7", 1) == 1;
            var data = isCompressed ? Unpack(stored[end..], codec, size - end, unpacked) : stored[end..];
            return new(header["8.1"], (Encoding)header["8.4"], stored[first..end], data);
        }

        var (count, encoding, both) = (header["5.1"], (Encoding)header["5.2"], Unpack(stored, codec, size, unpacked));
        if (!IsOptional)
            return new(count, encoding, none, both);
        if ((Encoding)header["5.3"] != Encoding.RLE)
            throw Encodings.Unknown(Field, $"the encoding {(Encoding)header["5.3"]}");

        var split = 4 + BitConverter.ToInt32(both);
        return new(count, encoding, both[4..split], both[split..]);
    }

    /// <summary>
    /// Reads a page's header, in Thrift's compact protocol. It gives each integer and boolean by its path of field
    /// numbers.
    /// </summary>
    private static Dictionary<string, int> Header(BinaryReader reader)
    {
        var fields = new Dictionary<string, int>();
        Read("");
        return fields;

        void Read(string path)
        {
            const int True = 1, False = 2, Int16 = 4, Int64 = 6, Binary = 8, Struct = 12, MaxPath = 32;
            for (var id = 0L; reader.ReadByte() is not 0 and var head;)
            {
                id = head < 16 ? reader.Signed() : id + head / 16;
                if (head % 16 is Struct && path.Length < MaxPath)
                {
                    Read($"{path}{id}.");
                }
                else
                {
                    fields[$"{path}{id}"] = (head % 16) switch
                    {
                        True => 1,
                        False => 0,
                        >= Int16 and <= Int64 => (int)reader.Signed(),
                        Binary => reader.Take(reader.Read7BitEncodedInt()).Length,
                        _ => throw new InvalidDataException(),
                    };
                }
            }
        }
    }

    private ArraySegment<byte> Unpack(ArraySegment<byte> packed, CompressionCodec codec, int size, PageBuffer buffer)
    {
        if (codec == CompressionCodec.UNCOMPRESSED || size == 0)
            return packed;

        var (bytes, source) = (buffer.Take(size), Encodings.Reader(packed).BaseStream);
        var count = codec switch
        {
            CompressionCodec.SNAPPY => Snappier.Snappy.Decompress(packed.AsSpan(), bytes.AsSpan()),
            CompressionCodec.GZIP => Fill(new GZipStream(source, CompressionMode.Decompress)),
            CompressionCodec.BROTLI => Fill(new BrotliStream(source, CompressionMode.Decompress)),
            CompressionCodec.ZSTD => Fill(new ZstdSharp.DecompressionStream(source)),
            CompressionCodec.LZ4_RAW => LZ4Codec.Decode(packed, bytes),

            // Under the older name LZ4, some writers store raw blocks, which are read. Others add Hadoop's framing,
            // which is not.
            CompressionCodec.LZ4 when LZ4Codec.Decode(packed, bytes) == size => size,
            _ => throw Encodings.Unknown(Field, $"the compression {codec}"),
        };
        return count == size ? bytes : throw new InvalidDataException();

        int Fill(Stream stream)
        {
            using (stream)
                return stream.ReadAtLeast(bytes, size);
        }
    }

    /// <summary>
    /// A page's bytes, which are valid until the next page is read. The definition levels say which rows are not null,
    /// and the data hold the values of only those rows.
    /// </summary>
    private sealed record Page(
        int Count, Encoding Encoding, ArraySegment<byte> Levels, ArraySegment<byte> Data, bool IsDictionary = false);

    /// <summary>
    /// Memory that each page of a column uses in turn. Some writers put a million rows in one page, and a new array for
    /// each would pile up between garbage collections.
    /// </summary>
    private sealed class PageBuffer
    {
        private byte[] bytes = [];

        public ArraySegment<byte> Take(int count)
        {
            // An eighth to spare saves growing again for a page that is slightly larger.
            if (count > bytes.Length)
                bytes = new byte[count + count / 8];
            return new(bytes, 0, count);
        }
    }
}
