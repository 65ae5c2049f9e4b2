using System.IO.Compression;
using K4os.Compression.LZ4;
using Parquet.Meta;

namespace AutoBalance.TriangleFiles.Sheets.ParquetFiles;

/// <summary>A column, read a page at a time. Numbered fields are those of parquet.thrift.</summary>
internal sealed record StoredColumn(Stream File, SchemaElement Field, List<RowGroup> Groups, int Leaf)
{
    /// <summary>Some writers put a whole row group in one page, and the collector would let several pile up.</summary>
    private const int LargePageBytes = 4_000_000;

    public bool IsNested =>
        Field is { Type: null } or { NumChildren: > 0 } or { RepetitionType: FieldRepetitionType.REPEATED };

    public bool IsEncrypted => Groups.Exists(group => group.Columns[Leaf].CryptoMetadata is not null);

    private bool IsOptional => Field.RepetitionType != FieldRepetitionType.REQUIRED;

    /// <summary>Each row's value, made from its plain bytes. An entry of a dictionary is made once.</summary>
    public IEnumerable<T> Values<T>(Func<byte[], T> make, T missing)
    {
        foreach (var group in Groups)
        {
            var chunk = group.Columns[Leaf].MetaData!;
            var (offset, dictionary) = (chunk.DataPageOffset, Array.Empty<T>());
            if (chunk.DictionaryPageOffset is > 0 and var start && (start < offset || offset == 0))
                offset = start;

            for (var left = group.NumRows; left != 0;)
            {
                var page = ReadPage(chunk.Codec, ref offset);
                var indices = page is { Encoding: Encoding.PLAIN_DICTIONARY or Encoding.RLE_DICTIONARY, Data: not [] }
                    ? new Runs(page.Data, 1, page.Data[0])
                    : null;
                var values = indices is null ? Encodings.Values(page.Data, page.Encoding, Field, page.Count) : [];
                if (page.IsDictionary)
                {
                    dictionary = [.. values.Take(page.Count).Select(make)];
                    continue;
                }

                ArgumentOutOfRangeException.ThrowIfNegative(left -= page.Count);
                var levels = IsOptional ? new Runs(page.Levels, 0, 1) : null;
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

    private Page ReadPage(CompressionCodec codec, ref long offset)
    {
        File.Position = offset;
        var reader = new BinaryReader(File);
        var header = Header(reader);
        if (header["2"] >= LargePageBytes)
            GC.Collect();

        var (size, stored) = (header["2"], reader.Take(header["3"]));
        offset = File.Position;

        if ((PageType)header["1"] == PageType.DICTIONARY_PAGE)
            return new(header["7.1"], Encoding.PLAIN, [], Unpack(stored, codec, size), IsDictionary: true);
        if ((PageType)header["1"] == PageType.DATA_PAGE_V2)
        {
            var (first, end) = (header["8.6"], header["8.6"] + header["8.5"]);
            var isCompressed = header.GetValueOrDefault("8.7", 1) == 1;
            var data = isCompressed ? Unpack(stored[end..], codec, size - end) : stored[end..];
            return new(header["8.1"], (Encoding)header["8.4"], stored[first..end], data);
        }

        var (count, encoding, both) = (header["5.1"], (Encoding)header["5.2"], Unpack(stored, codec, size));
        if (!IsOptional)
            return new(count, encoding, [], both);
        if ((Encoding)header["5.3"] != Encoding.RLE)
            throw Encodings.Unknown(Field, $"the encoding {(Encoding)header["5.3"]}");

        var split = 4 + BitConverter.ToInt32(both);
        return new(count, encoding, both[4..split], both[split..]);
    }

    /// <summary>The integers and truths of a structure in Thrift's compact protocol, by field.</summary>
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

    private byte[] Unpack(byte[] packed, CompressionCodec codec, int size)
    {
        if (codec == CompressionCodec.UNCOMPRESSED || size == 0)
            return packed;

        var bytes = new byte[size];
        var count = codec switch
        {
            CompressionCodec.SNAPPY => Snappier.Snappy.Decompress(packed, bytes),
            CompressionCodec.GZIP => Fill(new GZipStream(new MemoryStream(packed), CompressionMode.Decompress)),
            CompressionCodec.BROTLI => Fill(new BrotliStream(new MemoryStream(packed), CompressionMode.Decompress)),
            CompressionCodec.ZSTD => Fill(new ZstdSharp.DecompressionStream(new MemoryStream(packed))),
            CompressionCodec.LZ4_RAW => LZ4Codec.Decode(packed, bytes),

            // Writers disagree on what this older name means, and Hadoop's framing is not read.
            CompressionCodec.LZ4 when LZ4Codec.Decode(packed, bytes) == size => size,
            _ => throw Encodings.Unknown(Field, $"the compression {codec}"),
        };
        return count == size ? bytes : throw new InvalidDataException();

        int Fill(Stream stream)
        {
            using var source = stream;
            return source.ReadAtLeast(bytes, size);
        }
    }

    /// <summary>The levels say which of its rows have values, and the data hold those alone.</summary>
    private sealed record Page(int Count, Encoding Encoding, byte[] Levels, byte[] Data, bool IsDictionary = false);
}
