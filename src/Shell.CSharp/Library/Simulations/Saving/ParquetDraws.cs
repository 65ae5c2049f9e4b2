using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using AutoBalance.Core;
using AutoBalance.ModelFiles;
using AutoBalance.Sampling;
using Parquet;
using Parquet.Schema;

namespace AutoBalance.Simulations.Saving;

/// <summary>Writes draws as Parquet, with the run's record in the file's metadata.</summary>
internal sealed class ParquetDraws(DrawTable table)
{
    /// <summary>
    /// About how many values a row group holds. The footer stays in memory, so groups must not be tiny.
    /// </summary>
    private const int GroupValues = 1 << 21;

    /// <summary>Puts one run of rows into a column.</summary>
    private delegate void Filler<T>(DrawTable.Run run, Span<T> rows);

    /// <summary>Waits on the pool, where a caller's synchronisation context cannot deadlock it.</summary>
    public static void Write(DrawTable table, Stream stream) =>
        Task.Run(() => new ParquetDraws(table).WriteAsync(stream)).GetAwaiter().GetResult();

    private static Column Of<T>(DataField field, Filler<T> fill) where T : struct
    {
        T[]? buffer = null;
        return new(field, (group, page) =>
        {
            buffer ??= new T[page.Rows];
            var row = 0;
            foreach (var run in page.Runs)
            {
                fill(run, buffer.AsSpan(row, run.Count));
                row += run.Count;
            }

            return group.WriteAsync<T>(field, buffer.AsMemory(0, row));
        });
    }

    private async Task WriteAsync(Stream stream)
    {
        var columns = Columns();
        using var record = new MemoryStream();
        table.Record.WriteJson(record);

        await using var writer = await ParquetWriter.CreateAsync(new(columns.Select(column => column.Field)), stream);
        writer.CustomMetadata = new Dictionary<string, string>
        {
            ["autobalance"] = Encoding.UTF8.GetString(record.ToArray()),
        };
        foreach (var page in table.Pages(Math.Max(1, GroupValues / columns.Count)))
        {
            // Not disposed on failure: that would report the missing columns in place of the cause.
            var group = writer.CreateRowGroup();
            foreach (var column in columns)
                await column.Write(group, page);
            group.Dispose();
        }
    }

    private List<Column> Columns()
    {
        var (grid, names) = (table.Model.Grid, DrawTable.LabelColumns);
        return
        [
            Of<long>(new DataField<long>(names[0]), (run, rows) => rows.Fill(run.Replicate.Number)),
            Text(names[1], cell => cell.Array),
            Periods(names[2], grid.Origins, cell => cell.Origin),
            Periods(names[3], grid.Developments, cell => cell.Development),
            ByCell(new DataField<int>(names[4]), cell => grid.Calendar(cell.Origin, cell.Development)),
            ByCell(new DataField<bool>(names[5]), cell => grid.IsObserved(cell.Origin, cell.Development)),
            .. table.AmountColumns.Select((name, column) =>
                Of<double>(new DataField<double>(name), (run, rows) => FillAmounts(run, column, rows))),
        ];
    }

    /// <summary>Labels that are all integers are stored as such, as a CSV reader would take them.</summary>
    private Column Periods(string name, IReadOnlyList<string> labels, Func<Cell, int> period)
    {
        var culture = CultureInfo.InvariantCulture;
        var numbers = labels.Select(label => int.TryParse(label, culture, out var number) ? number : 0).ToArray();
        return numbers.Select(number => number.ToString(culture)).SequenceEqual(labels)
            ? ByCell(new DataField<int>(name), cell => numbers[period(cell) - 1])
            : Text(name, cell => labels[period(cell) - 1]);
    }

    private Column Text(string name, Func<Cell, string> text) =>
        ByCell(new DataField<string>(name, nullable: false), cell => text(cell).AsMemory());

    /// <summary>A column that is the same in every replicate.</summary>
    private Column ByCell<T>(DataField field, Func<Cell, T> value) where T : struct
    {
        var values = Array.ConvertAll(table.Positions, position => value(table.Model.Cells[position]));
        return Of<T>(field, (run, rows) => values.AsSpan(run.Start, run.Count).CopyTo(rows));
    }

    [MethodImpl(VectorLoop.Hot)]
    private void FillAmounts(DrawTable.Run run, int column, Span<double> rows)
    {
        for (var i = 0; i < rows.Length; i++)
            rows[i] = DrawTable.Amount(run.Replicate, table.Positions[run.Start + i], column);
    }

    private sealed record Column(DataField Field, Func<ParquetRowGroupWriter, DrawTable.Page, Task> Write);
}
