using System.Runtime.CompilerServices;
using System.Text;
using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Sampling;
using Parquet.Schema;
using Column = AutoBalance.Files.ParquetColumn<AutoBalance.Simulations.Saving.DrawTable.Page>;

namespace AutoBalance.Simulations.Saving;

/// <summary>Writes draws as Parquet, with the run's record in the file's metadata.</summary>
internal sealed class ParquetDraws(DrawTable table)
{
    /// <summary>Puts one run of rows into a column.</summary>
    private delegate void Filler<T>(DrawTable.Run run, Span<T> rows);

    public static void Write(DrawTable table, Stream stream)
    {
        var columns = new ParquetDraws(table).Columns();
        using var record = new MemoryStream();
        table.Record.WriteJson(record);
        var pages = table.Pages(Math.Max(1, ParquetTable.GroupValues / columns.Count));
        ParquetTable.Write(stream, columns, pages, Encoding.UTF8.GetString(record.ToArray()));
    }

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

    private Column Periods(string name, IReadOnlyList<string> labels, Func<Cell, int> period) =>
        ParquetTable.Integers(labels) is { } numbers
            ? ByCell(new DataField<int>(name), cell => numbers[period(cell) - 1])
            : Text(name, cell => labels[period(cell) - 1]);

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
}
