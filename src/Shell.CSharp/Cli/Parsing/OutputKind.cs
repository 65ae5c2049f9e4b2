namespace AutoBalance.Cli.Parsing;

/// <summary>
/// What an output holds. A name that belongs to another kind of file is refused: in
/// <c>fit --out motor.csv home.csv</c> the model's name was forgotten, and the model would replace a triangle.
/// </summary>
internal sealed record OutputKind(Wording Mend, params string[] Extensions)
{
    private static readonly string[] Known =
    [
        ".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".yaml", ".yml", ".json", ".parquet", ".html", ".pdf", ".docx",
        ".xlsm", ".xlsb", ".ods",
    ];

    public static OutputKind Model { get; } =
        new($"A model is YAML or JSON: name it .yaml or .json.", ".yaml", ".yml", ".json");

    public static OutputKind Results { get; } =
        new($"{Say.Option("results")} saves JSON: name it .json.", ".json");

    public static OutputKind Matrix { get; } = new($"A matrix is CSV: name it .csv.", ".csv", ".txt");

    public static OutputKind Reserves { get; } =
        new($"The reserves are CSV or a workbook: name the file .csv or .xlsx.", ".csv", ".txt", ".xlsx");

    public static OutputKind Report { get; } =
        new($"A report is a page or a workbook: name it .html or .xlsx. For a PDF, print the page.", ".html", ".xlsx");

    /// <exception cref="InputException">The path cannot be written, is an input, or is of another kind.</exception>
    public void Check(string path, IEnumerable<string> inputs)
    {
        OutputFile.CheckWritable(path, inputs);
        if (Known.Except(Extensions).Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase))
            throw Say.Refusal("wrong-extension", Mend, path);
    }
}
