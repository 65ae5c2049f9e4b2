using System.Globalization;
using Parquet;
using Parquet.Schema;

namespace AutoBalance.Files;

/// <summary>A column of a Parquet file, and how to write its part of a page of rows.</summary>
internal sealed record ParquetColumn<TPage>(DataField Field, Func<ParquetRowGroupWriter, TPage, Task> Write);

/// <summary>How every Parquet file is written: a row group for each page.</summary>
internal static class ParquetTable
{
    /// <summary>
    /// About how many values a row group holds. The footer stays in memory, so they must not be tiny.
    /// </summary>
    public const int GroupValues = 1 << 21;

    /// <summary>Waits on the pool, where a caller's synchronisation context cannot deadlock it.</summary>
    public static void Write<TPage>(
        Stream stream, IReadOnlyList<ParquetColumn<TPage>> columns, IEnumerable<TPage> pages, string? record = null) =>
        Task.Run(async () =>
        {
            var schema = new ParquetSchema(columns.Select(column => column.Field));
            await using var writer = await ParquetWriter.CreateAsync(schema, stream);
            if (record is not null)
                writer.CustomMetadata = new Dictionary<string, string> { ["autobalance"] = record };
            foreach (var page in pages)
            {
                // Not disposed on failure: that would report the missing columns in place of the cause.
                var group = writer.CreateRowGroup();
                foreach (var column in columns)
                    await column.Write(group, page);
                group.Dispose();
            }
        }).GetAwaiter().GetResult();

    /// <summary>
    /// Labels that are all integers are stored as such, as a CSV reader would take them; else null.
    /// </summary>
    public static int[]? Integers(IReadOnlyList<string> labels)
    {
        var culture = CultureInfo.InvariantCulture;
        var numbers = labels.Select(label => int.TryParse(label, culture, out var number) ? number : 0).ToArray();
        return numbers.Select(number => number.ToString(culture)).SequenceEqual(labels) ? numbers : null;
    }
}
