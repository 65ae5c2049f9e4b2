using AutoBalance.Core;
using AutoBalance.Files;
using Parquet.Schema;

namespace AutoBalance;

/// <summary>The replicates behind a sampled reserve: discounted, scaled and at the horizon that it asked for.</summary>
public sealed class ReserveReplicates
{
    private readonly ReserveGrouping by;

    internal ReserveReplicates(Question question, ReserveGrouping by, int[] numbers, double[][] values)
    {
        (this.by, Numbers) = (by, numbers);
        Series =
        [
            .. question.Pieces.Zip(values, (piece, value) => new ReplicateSeries
            {
                Array = question.Model.ArrayNames[piece.Array!.Value],
                Group = by == ReserveGrouping.Array ? null : piece.Name,
                Values = value,
            }),
        ];
    }

    /// <summary>The replicates' numbers, counted from 1. One whose refit failed is missing.</summary>
    public IReadOnlyList<int> Numbers { get; }

    /// <summary>Each array's part of each group. They add up to the total.</summary>
    public IReadOnlyList<ReplicateSeries> Series { get; }

    private string[] Columns => by == ReserveGrouping.Array
        ? ["replicate", "array", "value"]
        : ["replicate", "array", Figures.Name(by), "value"];

    /// <summary>
    /// Writes a <c>.csv</c> or <c>.parquet</c> file, whole or not at all. Its columns are <c>replicate</c>,
    /// <c>array</c>, <c>origin</c> or <c>calendar</c> if the reserve is grouped so, and <c>value</c>.
    /// </summary>
    /// <exception cref="InputException">The path has another ending, or cannot be written to.</exception>
    public void Save(string path, CancellationToken cancellation = default)
    {
        var isCsv = SavedRun.Paths(path).Count > 1;
        OutputFile.Write(path, isCsv ? WriteCsv : WriteParquet, cancellation);
    }

    /// <summary>Writes the same rows to a stream as CSV, in UTF-8.</summary>
    public void WriteCsv(Stream stream) => OutputFile.WriteText(stream, writer =>
        Csv.Write(writer, Columns, Numbers.SelectMany((number, i) => Series.Select(series => series.Group is null
            ? new object[] { number, series.Array, series.Values[i] }
            : [number, series.Array, series.Group, series.Values[i]]))));

    private void WriteParquet(Stream stream)
    {
        // A page is a run of replicates, by their positions. It has a row for each pair of a replicate and a series.
        ParquetColumn<int[]> Column<T>(DataField field, Func<int, int, T> value) where T : struct =>
            new(field, (group, page) => group.WriteAsync<T>(
                field, page.SelectMany(i => Series.Select((_, k) => value(i, k))).ToArray().AsMemory()));
        ParquetColumn<int[]> Text(string name, Func<ReplicateSeries, string> text) =>
            Column(new DataField<string>(name, nullable: false), (_, k) => text(Series[k]).AsMemory());
        ParquetColumn<int[]> Groups(string name) =>
            ParquetTable.Integers([.. Series.Select(series => series.Group!)]) is { } numbers
                ? Column(new DataField<int>(name), (_, k) => numbers[k])
                : Text(name, series => series.Group!);

        ParquetColumn<int[]>[] columns =
        [
            Column(new DataField<long>(Columns[0]), (i, _) => (long)Numbers[i]),
            Text(Columns[1], series => series.Array),
            .. Columns[2..^1].Select(Groups),
            Column(new DataField<double>(Columns[^1]), (i, k) => Series[k].Values[i]),
        ];
        var perPage = Math.Max(1, ParquetTable.GroupValues / columns.Length / Math.Max(1, Series.Count));
        ParquetTable.Write(stream, columns, Enumerable.Range(0, Numbers.Count).Chunk(perPage));
    }
}

/// <summary>One array's reserve, or its part of one origin's or one calendar period's, in each replicate.</summary>
public sealed class ReplicateSeries
{
    internal ReplicateSeries()
    {
    }

    /// <summary>The array's name.</summary>
    public string Array { get; internal init; } = "";

    /// <summary>The group's name; null if the reserve is by array.</summary>
    public string? Group { get; internal init; }

    /// <summary>One value for each of the replicates' numbers.</summary>
    public IReadOnlyList<double> Values { get; internal init; } = [];
}
