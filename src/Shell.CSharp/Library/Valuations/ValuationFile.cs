using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.ModelFiles;
using AutoBalance.Models;
using AutoBalance.Valuations;
using Node = AutoBalance.ModelFiles.Node;

namespace AutoBalance;

/// <summary>
/// A valuation file that has been checked, with its claims read and developed. <see cref="Run"/> does the rest.
/// </summary>
public sealed class ValuationFile
{
    /// <summary>The version of the file's format.</summary>
    internal const int Version = 1;

    private static readonly string[] Keys =
        ["version", "title", "unit", .. Settings.Sections.Keys, "scenarios", "notes", "previous", "$schema"];

    private ValuationFile(string text, string? path, string folder, CancellationToken cancellation)
    {
        var root = YamlParser.Parse(text, path);
        var findings = new Findings(root, path);
        (Keyed, Folder) = (new(folder), folder);
        Mistakes = new(root, findings, Keyed);
        var file = Checked(new(root, "A valuation file", findings), path);
        (Title, Unit) = (file.Optional("title")?.Text(), file.Optional("unit")?.Text());

        var (reader, planner) = (new SettingsReader(Mistakes, folder), new Planner(Mistakes, Keyed, cancellation));
        var basis = reader.Read(file, new([], Develops: false), null);
        var written = Named(file.Optional("scenarios"), "scenarios, such as { flat: { reserve: { discount: 0 } } }");
        foreach (var (name, _) in written.Where(each => each.Key.Text == Plan.BaseName))
            Mistakes.Add(name, Error("repeated-key", $"'{name.Text}' stands for the valuation itself. Rename it."));
        var scenarios = (
            from scenario in written
            let sections = scenario.Value.Section("a scenario", [.. Settings.Sections.Keys])
            select (Name: scenario.Key.Text, Settings: reader.Read(sections, basis, scenario.Key.Text))).ToList();
        List<Plan?> plans =
            [planner.Make(basis, null), .. scenarios.Select(each => planner.Make(each.Settings, each.Name))];

        var claims = planner.BaseClaims;
        Notes = ReadNotes(file.Optional("notes"), claims);
        Previous = file.Optional("previous") is { } previous ? ReadPrevious(previous, claims) : null;
        Mistakes.ThrowIfAny();

        Plans = [.. plans.Select(each => each!)];
        IEnumerable<string> Files(string named) =>
            Directory.Exists(named) ? InputFile.Entries(named).Where(File.Exists) : [named];
        string[] named =
        [
            .. path is null or "-" || !File.Exists(path) ? [] : new[] { Path.GetFullPath(path) },
            .. Plans.SelectMany(each => each.Settings.All).Select(each => each.File?.Full).OfType<string>()
                .SelectMany(Files),
            .. Previous?.Files ?? [],
        ];
        Inputs =
        [
            .. named.Distinct()
                .Select(full => new ValuationInput(Keyed.Short(full).Replace(Path.DirectorySeparatorChar, '/'), full)),
        ];
    }

    /// <summary>The options that are the keys of each section: claims, develop, fit and reserve.</summary>
    public static IReadOnlyDictionary<string, IReadOnlyList<OptionDeclaration>> Sections => Settings.Sections;

    /// <summary>Its title, if it has one.</summary>
    public string? Title { get; }

    /// <summary>The unit of its amounts, if it states one.</summary>
    public string? Unit { get; }

    /// <summary>The full path of the folder from which its paths start.</summary>
    public string Folder { get; }

    /// <summary>Every file that the valuation rests on, with this one first.</summary>
    public IReadOnlyList<ValuationInput> Inputs { get; }

    /// <summary>How its claims were read, in sentences.</summary>
    public IReadOnlyList<Message> ReadingNotes => [.. Plans[0].Reading.Notes.Select(Keyed.Of)];

    /// <summary>The valuation's, and then each scenario's.</summary>
    internal IReadOnlyList<Plan> Plans { get; }

    /// <summary>The user's notes, by line. The line is null for a note on the whole.</summary>
    internal ILookup<string?, string> Notes { get; }

    internal PreviousValuation? Previous { get; }

    internal Keyed Keyed { get; }

    internal Mistakes Mistakes { get; }

    /// <summary>Reads a valuation file, in YAML or JSON, and all that it names.</summary>
    /// <exception cref="InputException">It has mistakes. Each is listed with its line and key.</exception>
    public static ValuationFile Open(string path, CancellationToken cancellation = default) =>
        new(InputFile.ReadText(path), path, Path.GetDirectoryName(Path.GetFullPath(path))!, cancellation);

    /// <summary>The same from text, whose paths start from a folder, or else from the current one.</summary>
    /// <exception cref="InputException">It has mistakes. Each is listed with its line and key.</exception>
    public static ValuationFile Parse(string text, string? folder = null, CancellationToken cancellation = default) =>
        new(text, null, Path.GetFullPath(folder ?? "."), cancellation);

    /// <summary>Refuses, before the work is done, a folder that <see cref="Valuation.Save"/> would refuse.</summary>
    /// <exception cref="InputException">
    /// It cannot be written, has the previous valuation or another date's, or has other files of the same names.
    /// </exception>
    public void CheckOutput(string folder) => ResultsFolder.Check(folder, this);

    /// <summary>
    /// Fits the claims, books and reserves them at both horizons, and finds the scenarios and the movement.
    /// </summary>
    /// <param name="progress">Is told roughly what fraction of the work is done, from any thread.</param>
    /// <param name="cancellation">Stops the calculation.</param>
    /// <exception cref="InputException">A line cannot be fitted, or a setting does not suit the fit.</exception>
    public Valuation Run(IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        new(this, progress, cancellation);

    /// <summary>
    /// The file's own keys. Another version's may mean other things, so its other mistakes are not sought.
    /// </summary>
    private static Section Checked(Field root, string? path)
    {
        if (root.Node is Node.Mapping map && map.Entries.Any(entry => entry.Key.Text is "arrays" or "carried_forward"))
        {
            throw Refusal(
                "not-a-valuation",
                $"This is a model or a valuation's results. 'autobalance example' shows a valuation file, with "
                + $"{Option("valuation")}.", path);
        }

        var file = root.Section("a valuation file", Keys);
        var version = file.Required("version");
        return version.Integer() is not Version and var other
            && version.Node is Node.Scalar { Text: [>= '0' and <= '9', ..] }
            ? throw Refusal(
                "unknown-version",
                $"version: This release reads version {Version}, and not {other}. Write 'version: {Version}', or "
                + $"upgrade AutoBalance.",
                path, version.Node.Line, version.Node.Column)
            : file;
    }

    /// <summary>The entries of a map whose keys the user chooses.</summary>
    private List<(Node.Scalar Key, Field Value)> Named(Field? field, string expected)
    {
        if (field is not { } map)
            return [];

        var entries = (map.Node as Node.Mapping)?.Entries
            ?? map.Refuse<(Node.Scalar Key, Node Value)[]>($"a map of {expected}", []);
        foreach (var (key, _) in entries.GroupBy(entry => entry.Key.Text).SelectMany(same => same.Skip(1)))
            Mistakes.Add(key, Error("repeated-key", $"'{key.Text}' is given twice. Rename or remove one."));
        return [.. entries.Select(entry => (entry.Key, map with { Node = entry.Value, Name = $"'{entry.Key.Text}'" }))];
    }

    private ILookup<string?, string> ReadNotes(Field? field, Claims? claims)
    {
        var names = claims?.Lines.Select(line => line.Name).ToList();
        string? Line(Node.Scalar key)
        {
            var line = names is null ? null : LineNames.Find(names, key.Text);
            if (line is null && names is not null && key.Text != "total")
            {
                Mistakes.Add(key, Error(
                    "unknown-line",
                    $"notes: There is no line '{key.Text}'. Name one of {Figures.Quoted(names)}, or 'total'."));
            }

            return line;
        }

        if (field is { IsMap: false } whole)
            return whole.OneOrMore(note => note.Text()).ToLookup(_ => (string?)null);

        return (
            from entry in Named(field, "notes by line")
            let line = Line(entry.Key)
            from note in entry.Value.Node.IsNull ? [] : entry.Value.OneOrMore(note => note.Text())
            select (line, note)).ToLookup(each => (string?)each.line, each => each.note);
    }

    private PreviousValuation? ReadPrevious(Field field, Claims? claims)
    {
        try
        {
            var previous = field.Node is Node.Scalar
                ? new PreviousValuation(Path.Combine(Folder, field.Text()))
                : field.Refuse<PreviousValuation?>("a folder's path", null);
            if (claims is not null)
                previous?.CheckPrecedes(claims.Calendar);
            return previous;
        }
        catch (InputException refusal)
        {
            Mistakes.Add(field.Node, Keyed.Of(refusal.Diagnostics[0]).After($"previous: "));
            return null;
        }
    }
}
