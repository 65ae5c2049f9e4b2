using AutoBalance.Files;
using Parquet;
using Parquet.Meta;

namespace AutoBalance.TriangleFiles.Sheets.ParquetFiles;

/// <summary>
/// Reads a Parquet file as a sheet whose first row is the columns' names. Parquet.Net reads only the footer: its
/// columns misread or refuse several encodings, and each holds a whole row group in memory.
/// </summary>
internal static class ParquetFile
{
    public static Sheet Read(InputFile file)
    {
        if (file.Head[3] == 'E')
            throw Refusal("encrypted-parquet", $"This Parquet file is encrypted. Save a copy that is not.", file.Path);

        var warnings = new Dictionary<int, Message>();
        return Sheet.Streamed(file.Path, Rows(file, warnings)) with { ColumnWarnings = warnings };
    }

    /// <summary>
    /// The rows. Each column is decoded lazily, up to the last row for which it was asked, so unused columns cost
    /// nothing.
    /// </summary>
    private static IEnumerable<SheetRow> Rows(InputFile file, Dictionary<int, Message> warnings)
    {
        var stream = file.Seekable();
        // Parquet.Net has only an async API. Task.Run keeps a caller's synchronisation context from deadlocking the
        // wait.
        var footer = Guarded(file, () => Task.Run(() => ParquetReader.CreateAsync(stream)).Result.Metadata!);
        var columns = Guarded(file, () => Columns(stream, footer, warnings).ToList());
        var (reached, row) = (new int[columns.Count], 0);
        yield return new SheetRow(1, columns.Count, column => SheetCell.Of(columns[column].Name));

        Func<int, SheetCell> cell = Cell;
        for (var count = footer.RowGroups.Sum(group => group.NumRows); ++row <= count;)
            yield return new SheetRow(row + 1, columns.Count, cell);

        SheetCell Cell(int column)
        {
            try
            {
                for (; reached[column] < row; reached[column]++)
                    columns[column].Cells.MoveNext();
                return columns[column].Cells.Current;
            }
            catch (Exception e) when (e is not OutOfMemoryException)
            {
                throw Failure(file, e);
            }
        }
    }

    private static IEnumerable<(string Name, IEnumerator<SheetCell> Cells)> Columns(
        Stream stream, FileMetaData footer, Dictionary<int, Message> warnings)
    {
        var (arrow, pandas) = (ArrowField.Of(footer), new PandasMetadata(footer));
        var (types, range) = (new LogicalTypes(pandas), pandas.RangeIndex());
        if (range is var (name, values))
            yield return (name, values.Select(value => SheetCell.Of(value)).GetEnumerator());

        // The schema is a tree, listed depth first. Each leaf has a chunk in each row group.
        for (int index = range is null ? 0 : 1, node = 1, leaf = 0; node < footer.Schema.Count; index++)
        {
            var (field, first) = (footer.Schema[node], leaf);
            for (var open = 1; open > 0; node++)
            {
                open += (footer.Schema[node].NumChildren ?? 0) - 1;
                leaf += footer.Schema[node] is { Type: not null, NumChildren: null or 0 } ? 1 : 0;
            }

            var column = new StoredColumn(stream, field, footer.RowGroups, first);
            var cells = column.IsNested ? Unread("nested values")
                : column.IsEncrypted ? Unread("encrypted")
                : types.Cells(column, arrow[field.Name].FirstOrDefault(), Warn);
            yield return (field.Name, cells.GetEnumerator());

            void Warn(Message warning) => warnings[index] = warning;
        }
    }

    /// <summary>
    /// Placeholders for a column that cannot be read. Each is different, so that the rows are not taken to belong to
    /// one segment or one claim.
    /// </summary>
    private static IEnumerable<SheetCell> Unread(string cause) =>
        Enumerable.InfiniteSequence(2, 1).Select(row => SheetCell.Of($"({cause}, row {row})") with { IsUnread = true });

    private static T Guarded<T>(InputFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            throw Failure(file, e);
        }
    }

    private static InputException Failure(InputFile file, Exception cause) => cause is InputException refusal
        ? InputException.Of(refusal.Diagnostics.Select(error => error.At(file.Path, null, null)))
        : Refusal("damaged-parquet", $"This Parquet file is damaged. Check that the export finished.", file.Path);
}
