using AutoBalance.Files;

namespace AutoBalance.Cli;

internal enum Format
{
    Table,
    Json,
    Csv,
}

/// <summary>One tidy table: a header, and rows of text, numbers, booleans and nulls.</summary>
internal sealed record Tidy(IEnumerable<string> Header, IEnumerable<IEnumerable<object?>> Rows);

/// <summary>A command's results, in each of the three formats.</summary>
internal interface IResults
{
    /// <summary>Prints them for people.</summary>
    void Show(Terminal terminal);

    /// <summary>An object whose property names become snake-case keys.</summary>
    object ToJson();

    Tidy ToCsv();
}

internal static class Results
{
    public static void Print(this Terminal terminal, IResults results, Format format)
    {
        switch (format)
        {
            case Format.Json:
                Json.Write(terminal.Bytes, results.ToJson());
                break;
            case Format.Csv:
                var (header, rows) = results.ToCsv();
                Csv.Write(terminal.Out, header, rows);
                break;
            default:
                results.Show(terminal);
                break;
        }
    }
}
