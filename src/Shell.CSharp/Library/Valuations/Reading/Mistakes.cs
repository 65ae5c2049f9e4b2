using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.ModelFiles;
using Node = AutoBalance.ModelFiles.Node;

namespace AutoBalance.Valuations;

/// <summary>
/// Collects a valuation file's mistakes, each at its line and key. The library refuses options without knowing where
/// they were written, so this finds the setting that each refusal is about.
/// </summary>
internal sealed class Mistakes(Node root, Findings findings, Keyed keyed)
{
    /// <summary>
    /// The refusals that hold of one value alone. Once a value has been left out, any other may be only a consequence.
    /// </summary>
    private static readonly string[] Independent = ["unknown-line", "unknown-period", "nothing-excluded"];

    private readonly Dictionary<(string? Scenario, string Section), Node> sections = [];
    private readonly HashSet<(string? Scenario, string Section)> incomplete = [];
    private readonly HashSet<Setting> blamed = [];

    public int Count => findings.Count;

    /// <summary>Records where a section is, and whether all of its values could be read.</summary>
    public void Begin(string? scenario, string section, Node place, bool isWhole)
    {
        sections[(scenario, section)] = place;
        if (!isWhole)
            incomplete.Add((scenario, section));
    }

    public void Add(Node place, Message mistake) => findings.Add(place, keyed.Of(mistake));

    public void Add(Setting setting, Message mistake)
    {
        blamed.Add(setting);
        Add(setting.Place!, keyed.Of(mistake).After($"{setting.Name}: "));
    }

    /// <summary>
    /// Does some work with one section's settings; null if it is refused. It is then tried again without the value at
    /// fault, to find any further mistakes.
    /// </summary>
    public T? Attempt<T>(Settings settings, string? scenario, string section, Func<Settings, T> work) where T : class
    {
        while (true)
        {
            var isWhole = !incomplete.Overlaps([(null, section), (scenario, section)])
                && !settings.In(section).Any(blamed.Contains);
            var (rest, known) = (settings.Where(each => !blamed.Contains(each)), blamed.Count);
            try
            {
                // Claims that lack an option may take long to read, and can only mislead.
                var done = isWhole || section != Settings.Claims ? work(rest) : null;
                return isWhole ? done : null;
            }
            catch (InputException refusal)
            {
                foreach (var cause in refusal.Diagnostics)
                {
                    if (isWhole || Independent.Contains(cause.Code) || cause.Line is not null)
                        Add(cause, rest, scenario, section);
                }

                if (blamed.Count == known)
                    return null;
            }
        }
    }

    /// <summary>Does work that may yet be refused once the settings have passed, as a line's fit may be.</summary>
    /// <exception cref="InputException">It is refused. Each cause is at its line and key.</exception>
    public T Do<T>(Plan plan, string section, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException refusal)
        {
            foreach (var cause in refusal.Diagnostics)
                Add(cause, plan.Settings, plan.Scenario, section);
            ThrowIfAny();
            throw;
        }
    }

    /// <exception cref="InputException">There are mistakes.</exception>
    public void ThrowIfAny() => findings.ThrowIfAny();

    /// <summary>
    /// How strongly a refusal points to a setting: by its key, then a value that it quotes, then its file.
    /// </summary>
    private static int Evidence(Message cause, Setting setting)
    {
        var quoted = cause.Parts.Zip(cause.Parts.Skip(1))
            .Where(pair => pair is ({ Kind: PartKind.Words, Text: [.., '\''] }, { Kind: PartKind.Argument }))
            .Select(pair => pair.Second.Text).Take(1).Concat(cause.Parts.Select(part => part.Value).OfType<string>());
        var words = setting.Text.Split([":", "=", "..", "+"], StringSplitOptions.TrimEntries);
        var isQuoted =
            quoted.Any(text => words.Any(word => word == text || word.EndsWith($" {text}", StringComparison.Ordinal)));
        var isItsFile =
            setting.File?.Full is { } file && cause.File?.StartsWith(file, StringComparison.Ordinal) == true;
        var byKey =
            cause.Options is [var first, ..] && first == setting.Key ? 5 : cause.Options.Contains(setting.Key) ? 4 : 0;
        return byKey + (isQuoted ? 2 : 0) + (isItsFile ? 1 : 0);
    }

    private void Add(Message cause, Settings settings, string? scenario, string section)
    {
        var culprit = settings.In(section).Concat(settings.In(Settings.Claims)).Where(each => each.Place is not null)
            .Select(each => (Setting: each, Evidence: Evidence(cause, each)))
            .Where(each => each.Evidence > 0).OrderByDescending(each => each.Evidence).FirstOrDefault().Setting;
        var within = scenario is null || culprit?.Scenario is not null
            ? cause
            : keyed.Of(cause).After($"In the scenario '{scenario}': ");
        if (culprit is not null)
        {
            Add(culprit, within);
            return;
        }

        // Every scenario that keeps the section would only repeat this.
        incomplete.Add((scenario, section));
        var place =
            sections.GetValueOrDefault((scenario, section)) ?? sections.GetValueOrDefault((null, section), root);
        Add(place, keyed.Of(within).After($"{section}: "));
    }
}
