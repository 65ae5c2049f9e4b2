using System.Globalization;
using System.Text.Json.Nodes;

namespace AutoBalance.Tests;

/// <summary>A reserving team's folder, with the example's claims and a premium, in which valuations are run.</summary>
internal sealed class Team : IDisposable
{
    /// <summary>The sections for a test in which the fit and the draws do not matter.</summary>
    public const string Quick = "fit: { means: glm, shocks: none, tail: 0 }\nreserve: { method: exact }";

    public Team() => Save();

    public Scratch Scratch { get; } = new();

    /// <summary>The rows of claims.csv. Call <see cref="Save"/> after a change.</summary>
    public List<Row> Rows { get; set; } =
    [
        .. from row in Examples.TrianglesWithIncurred.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1)
           let cells = row.Split(',')
           let numbers = cells[1..].Select(cell => int.Parse(cell, CultureInfo.InvariantCulture)).ToList()
           select new Row(cells[0], numbers[0], numbers[1], numbers[2], numbers[3]),
    ];

    public static double Premium(int origin) => 70_000 + 2000 * (origin - 2016);

    public static string Claims(object asOf, string more = "") => "version: 1\nclaims: { files: claims.csv, "
        + $"cumulative: true, value: paid, incurred: incurred, exposure: premium, as_of: {asOf}{more} }}\n";

    public void Save(Func<int, string>? label = null)
    {
        var rows =
            from row in Rows
            let origin = label?.Invoke(row.Origin) ?? $"{row.Origin}"
            select FormattableString.Invariant(
                $"{row.Line},{origin},{row.Age},{row.Paid},{row.Incurred},{Premium(row.Origin)}");
        Scratch.Write("claims.csv", string.Join('\n', rows.Prepend("line,origin,development,paid,incurred,premium")));
    }

    public Run Attempt(string name, string text) =>
        Run.Of("run", Scratch.Write($"{name}.yaml", text), "--out", Scratch[name]);

    /// <summary>Runs a valuation into the folder of this name, and gives its results.</summary>
    public JsonNode Value(string name, string text)
    {
        Attempt(name, text).Exits(0);
        return JsonNode.Parse(File.ReadAllText(Scratch[$"{name}/results.json"]))!;
    }

    public void Dispose() => Scratch.Dispose();

    internal sealed record Row(string Line, int Origin, int Age, double Paid, double Incurred)
    {
        public int Year => Origin + Age - 1;
    }
}
