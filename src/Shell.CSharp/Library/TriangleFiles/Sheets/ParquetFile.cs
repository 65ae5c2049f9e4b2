using AutoBalance.Files;
using Parquet;
using Parquet.Schema;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>Reads a Parquet file as a sheet whose first row is the columns' names.</summary>
internal static class ParquetFile
{
    public static Sheet Read(InputFile file) => Sheet.Streamed(file.Path, Rows(file));

    /// <summary>Holds one row group at a time, and of that only the columns that are asked for.</summary>
    private static IEnumerable<SheetRow> Rows(InputFile file)
    {
        var reader = Wait(file, () => ParquetReader.CreateAsync(file.Seekable()));
        var fields = reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray).ToList();
        var line = 1;
        yield return new SheetRow(line, fields.Count, column => SheetCell.Of(fields[column].Name));

        var buffers = new Array?[fields.Count];
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            var (columns, row) = (new Func<int, SheetCell>?[fields.Count], 0);
            Func<int, SheetCell> cell = column => (columns[column] ??= Load(column))(row);
            for (; row < group.RowCount; row++)
                yield return new SheetRow(++line, fields.Count, cell);

            Func<int, SheetCell> Load(int column) =>
                Wait(file, () => new Column(group, fields[column], buffers, column).Read());
        }
    }

    /// <summary>Waits on the pool, where a caller's synchronisation context cannot deadlock it.</summary>
    private static T Wait<T>(InputFile file, Func<Task<T>> read)
    {
        try
        {
            return Task.Run(read).GetAwaiter().GetResult();
        }
        catch (Exception e) when (e is not (InputException or OutOfMemoryException))
        {
            throw new InputException(
                $"This Parquet file cannot be read. Check that the export finished. {e.Message}", file.Path);
        }
    }

    /// <summary>One column of a row group, read into the buffer that the last group left.</summary>
    private sealed class Column(ParquetRowGroupReader group, DataField field, Array?[] buffers, int index)
    {
        public Task<Func<int, SheetCell>> Read() => Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Boolean => Read<bool>(),
            TypeCode.SByte => Read<sbyte>(),
            TypeCode.Byte => Read<byte>(),
            TypeCode.Int16 => Read<short>(),
            TypeCode.UInt16 => Read<ushort>(),
            TypeCode.Int32 => Read<int>(),
            TypeCode.UInt32 => Read<uint>(),
            TypeCode.Int64 => Read<long>(),
            TypeCode.UInt64 => Read<ulong>(),
            TypeCode.Single => Read<float>(),
            TypeCode.Double => Read<double>(),
            TypeCode.Decimal => Read<decimal>(),
            TypeCode.DateTime => Read<DateTime>(),
            _ when field.ClrType == typeof(DateOnly) => Read<DateOnly>(),
            _ when field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>) =>
                Read<ReadOnlyMemory<char>>(),
            _ => Task.FromResult<Func<int, SheetCell>>(_ => SheetCell.Of($"({field.ClrType.Name})")),
        };

        private async Task<Func<int, SheetCell>> Read<T>() where T : struct
        {
            if (field.IsNullable)
            {
                var optional = Buffer<T?>();
                await group.ReadAsync(field, optional);
                return row => SheetCell.Of(optional.Span[row]);
            }

            var values = Buffer<T>();
            await group.ReadAsync(field, values);
            return row => SheetCell.Of(values.Span[row]);
        }

        private Memory<T> Buffer<T>()
        {
            if (buffers[index] is not T[] buffer || buffer.Length < group.RowCount)
                buffers[index] = buffer = new T[group.RowCount];
            return buffer.AsMemory(0, (int)group.RowCount);
        }
    }
}
