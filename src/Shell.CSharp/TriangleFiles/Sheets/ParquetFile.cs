using AutoBalance.Files;
using Parquet;
using Parquet.Schema;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>Reads a Parquet file as a sheet whose first row is the columns' names.</summary>
internal static class ParquetFile
{
    /// <summary>The rows between collections of garbage, which are slow beside a small row group.</summary>
    private const int CollectedRows = 500_000;

    public static Sheet Read(InputFile file) => Sheet.Streamed(file.Path, Rows(file));

    /// <summary>Holds one row group at a time, and of that only the columns that are asked for.</summary>
    private static IEnumerable<SheetRow> Rows(InputFile file)
    {
        var reader = Wait(file, () => ParquetReader.CreateAsync(file.Seekable()));
        var fields = reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray).ToList();
        var (line, collections) = (1, 0);
        yield return new SheetRow(line, fields.Count, column => SheetCell.Of(fields[column].Name));

        var buffers = new Array?[2 * fields.Count];
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            // The last group's text and pages are garbage, and the collector would let several groups' pile up.
            if (line / CollectedRows > collections)
            {
                Array.ForEach(buffers, buffer => Array.Clear(buffer ?? Array.Empty<int>()));
                GC.Collect();
                collections = line / CollectedRows;
            }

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
            // The values come packed, without the nulls, and a level for each row says whether it has one.
            var (values, places) = (Buffer<T>(2 * index), Buffer<int>(2 * index + 1));
            await group.ReadRawAsync(field, values, field.IsNullable ? places : (Memory<int>?)null, null);
            for (int row = 0, count = 0; row < places.Length; row++)
                places.Span[row] = !field.IsNullable || places.Span[row] == field.MaxDefinitionLevel ? count++ : -1;

            var spell = Speller<T>();
            return row => places.Span[row] is >= 0 and var place ? spell(values.Span[place]) : SheetCell.Blank;
        }

        /// <summary>A list repeats few days, so each is spelt once.</summary>
        private static Func<T, SheetCell> Speller<T>() where T : struct
        {
            var days = new Dictionary<int, SheetCell>();
            return value => value switch
            {
                DateTime time => Day(DateOnly.FromDateTime(time)),
                DateOnly day => Day(day),
                ReadOnlyMemory<char> text => SheetCell.Of(text.ToString()),
                _ => SheetCell.Of(value),
            };

            SheetCell Day(DateOnly day) =>
                days.TryGetValue(day.DayNumber, out var cell) ? cell : days[day.DayNumber] = SheetCell.Of(day);
        }

        private Memory<T> Buffer<T>(int slot)
        {
            if (buffers[slot] is not T[] buffer || buffer.Length < group.RowCount)
                buffers[slot] = buffer = new T[group.RowCount];
            return buffer.AsMemory(0, (int)group.RowCount);
        }
    }
}
