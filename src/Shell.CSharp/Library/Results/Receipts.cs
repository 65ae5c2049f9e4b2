using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>Results that name files rather than give figures.</summary>
internal static class Receipts
{
    public static ResultTables Of(RunRecord record, string path)
    {
        var line = $"Wrote {Figures.Count(record.Rows, "row")} to {(path == "-" ? "standard output" : path)} "
            + $"(seed {record.Seed}, sampler {record.SamplerVersion}, model {record.ModelHash[..12]}).";
        return new([new Prose(Paragraph.Line(line))], () => Record.Of(record.Entries), () => Tidy.Of(record.Entries));
    }

    public static ResultTables Examples()
    {
        var names = AutoBalance.Examples.Names;
        var rows = names.Select(name => new[] { Entry.Data("name", name), Entry.Data("description", Describe(name)) });
        return new(
            [
                new Prose([.. names.Select(name => new Paragraph(Describe(name), name.PadRight(12)))]),
                new Prose(
                    Paragraph.Line("To use one: autobalance example data-set-3 > model.yaml"),
                    Paragraph.Line($"For triangles to fit: autobalance example {Option("triangles")} > paid.csv")),
            ],
            () => new() { { "examples", rows.Select(Record.Of) } },
            () => Tidy.Of(rows));
    }

    /// <summary>An example opens with a comment that describes it.</summary>
    private static string Describe(string name)
    {
        var comment = AutoBalance.Examples.Text(name).Split('\n').TakeWhile(line => line.StartsWith('#'));
        return string.Join(' ', comment.Select(line => line[1..].Trim()));
    }
}
