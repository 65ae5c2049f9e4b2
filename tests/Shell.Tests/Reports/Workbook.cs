using System.Text;
using ExcelDataReader;

namespace AutoBalance.Tests;

/// <summary>Reads a workbook back, with another library than the one that wrote it.</summary>
internal static class Workbook
{
    public static OrderedDictionary<string, List<Shown[]>> Read(string path)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var reader = ExcelReaderFactory.CreateOpenXmlReader(File.OpenRead(path));
        var book = new OrderedDictionary<string, List<Shown[]>>();
        do
        {
            var rows = book[reader.Name] = [];
            while (reader.Read())
            {
                rows.Add([.. Enumerable.Range(0, reader.FieldCount)
                    .Select(k => new Shown(reader[k], reader.GetNumberFormatString(k)))]);
            }
        }
        while (reader.NextResult());
        return book;
    }

    public sealed record Shown(object? Value, string Format);
}
