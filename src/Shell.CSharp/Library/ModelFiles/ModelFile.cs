using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.ModelFiles;

namespace AutoBalance;

/// <summary>Reads and writes model files, in YAML or JSON.</summary>
public sealed class ModelFile
{
    private ModelFile(string text, string? path)
    {
        var root = YamlParser.Parse(text, path);
        var findings = new Findings(root, path);
        var reader = new SpecificationReader(findings, Path.GetDirectoryName(path) ?? "");
        var specification = reader.Read(root);
        if (findings.HasStandIns)
        {
            ModelModule.localProblems(specification).ToList().ForEach(findings.Add);
            findings.ThrowIfAny();
        }

        var result = ModelModule.validate(specification);
        if (result.IsError)
            result.ErrorValue.ToList().ForEach(findings.Add);
        findings.ThrowIfAny();

        Model = result.ResultValue;
        Diagnostics = [.. Model.Diagnostics.Select(findings.Locate).OfType<Message>()];
        Paths = path is null ? reader.Tables : [path, .. reader.Tables];
    }

    /// <summary>The model.</summary>
    public Model Model { get; }

    /// <summary>The model's warnings, with their places in the file.</summary>
    public IReadOnlyList<Message> Diagnostics { get; }

    /// <summary>The same as records.</summary>
    public IReadOnlyList<Diagnostic> Warnings => [.. Diagnostics.Select(Diagnostic.Of)];

    /// <summary>Every file that was read: the model file, then the tables that it names.</summary>
    public IReadOnlyList<string> Paths { get; }

    /// <summary>Reads a model file, and keeps its warnings and paths.</summary>
    /// <exception cref="InputException">
    /// The file is not a valid model. It lists the problems with their places.
    /// </exception>
    public static ModelFile Open(string path) => new(InputFile.ReadText(path), path);

    /// <summary>Reads a model from a file.</summary>
    /// <exception cref="InputException">
    /// The file is not a valid model. It lists the problems with their places.
    /// </exception>
    public static Model Load(string path) => Open(path).Model;

    /// <summary>Reads a model from YAML or JSON text. Tables are named from the current folder.</summary>
    /// <exception cref="InputException">
    /// The text is not a valid model. It lists the problems with their places.
    /// </exception>
    public static Model Parse(string text) => new ModelFile(text, null).Model;

    /// <summary>
    /// Writes a model, whole or not at all: as JSON if the path ends in .json, and otherwise as YAML.
    /// </summary>
    public static void Save(Model model, string path, CancellationToken cancellation = default)
    {
        var text = path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? ToJson(model) : ToYaml(model);
        OutputFile.WriteText(path, writer => writer.Write(text), cancellation);
    }

    /// <summary>The model file's text, in JSON.</summary>
    public static string ToJson(Model model)
    {
        using var bytes = new MemoryStream();
        Json.Write(bytes, SpecificationWriter.Write(model.Specification));
        return InputFile.Decode(bytes.ToArray());
    }

    /// <summary>The model file's text, in YAML. Tables are written into it, and numbers keep every digit.</summary>
    public static string ToYaml(Model model)
    {
        using var writer = new StringWriter();
        YamlWriter.Write(writer, SpecificationWriter.Write(model.Specification));
        return writer.ToString().Replace("\nfit:\n", $"\n{FitSection.Comment}\nfit:\n");
    }
}
