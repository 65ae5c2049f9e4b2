using System.Buffers;
using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Text;
using AutoBalance.Files;
using AutoBalance.Sampling;

namespace AutoBalance.Simulations.Saving;

/// <summary>Writes draws as <see cref="Csv"/> would, but spells the pages on all threads.</summary>
internal sealed class CsvDraws
{
    private const int PageBytes = 1 << 20;

    /// <summary>Room for a replicate's number, a calendar period and their commas.</summary>
    private const int CounterBytes = 32;

    private readonly DrawTable table;

    /// <summary>Each label as a field, with the comma before it.</summary>
    private readonly byte[][] arrays, origins, developments, observed;

    private readonly int maxRowBytes;

    private CsvDraws(DrawTable table)
    {
        static byte[][] Fields(IEnumerable<object> labels) =>
            [.. labels.Select(label => Encoding.UTF8.GetBytes("," + Csv.Field(label)))];

        this.table = table;
        arrays = Fields(table.Model.ArrayNames);
        origins = Fields(table.Model.Grid.Origins);
        developments = Fields(table.Model.Grid.Developments);
        observed = Fields([false, true]);
        maxRowBytes = CounterBytes + table.AmountColumns.Length * (ShortestDecimal.Room + 1)
            + new[] { arrays, origins, developments, observed }.Sum(fields => fields.Max(field => field.Length));
    }

    public static void Write(DrawTable table, Stream stream)
    {
        var header = DrawTable.LabelColumns.Concat(table.AmountColumns).Select(Csv.Field);
        stream.Write(Encoding.UTF8.GetBytes(string.Join(',', header) + "\n"));

        var csv = new CsvDraws(table);
        var pages = table.Pages(Math.Max(1, PageBytes / csv.maxRowBytes));
        foreach (var text in table.Workers.Map(pages, csv.Spell, PageBytes))
        {
            stream.Write(text);
            ArrayPool<byte>.Shared.Return(text.Array!);
        }
    }

    [MethodImpl(VectorLoop.Hot)]
    private ArraySegment<byte> Spell(DrawTable.Page page)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(page.Rows * maxRowBytes);
        var rest = buffer.AsSpan();
        var (layout, grid) = (table.Model.Layout, table.Model.Grid);
        foreach (var (replicate, start, count) in page.Runs)
        {
            foreach (var position in table.Positions.AsSpan(start, count))
            {
                var cell = layout.Cell(position);
                Append(ref rest, replicate.Number);
                Append(ref rest, arrays[layout.ArrayOf(position)]);
                Append(ref rest, origins[cell.Origin - 1]);
                Append(ref rest, developments[cell.Development - 1]);
                Append(ref rest, ',');
                Append(ref rest, grid.Calendar(cell.Origin, cell.Development));
                Append(ref rest, observed[grid.IsObserved(cell.Origin, cell.Development) ? 1 : 0]);
                for (var column = 0; column < table.AmountColumns.Length; column++)
                {
                    Append(ref rest, ',');
                    rest = rest[ShortestDecimal.Write(DrawTable.Amount(replicate, position, column), rest)..];
                }

                Append(ref rest, '\n');
            }
        }

        return new(buffer, 0, buffer.Length - rest.Length);
    }

    [MethodImpl(VectorLoop.Inline)]
    private static void Append(ref Span<byte> rest, byte[] field)
    {
        field.CopyTo(rest);
        rest = rest[field.Length..];
    }

    [MethodImpl(VectorLoop.Inline)]
    private static void Append(ref Span<byte> rest, char separator)
    {
        rest[0] = (byte)separator;
        rest = rest[1..];
    }

    [MethodImpl(VectorLoop.Inline)]
    private static void Append(ref Span<byte> rest, long counter)
    {
        Utf8Formatter.TryFormat(counter, rest, out var length);
        rest = rest[length..];
    }
}
