using AutoBalance.ModelFiles;
using AutoBalance.Models;
using Node = AutoBalance.ModelFiles.Node;

namespace AutoBalance.Valuations;

/// <summary>Reads the sections of a valuation file. It notes each mistake, and leaves that value out.</summary>
/// <param name="mistakes">Where the mistakes go.</param>
/// <param name="folder">The full path of the folder from which the file's paths start.</param>
internal sealed class SettingsReader(Mistakes mistakes, string folder)
{
    /// <summary>
    /// The settings of the file itself, or of a scenario, whose keys replace those of <paramref name="basis"/>. There a
    /// key that is null or false removes the base's.
    /// </summary>
    public Settings Read(Section sections, Settings basis, string? scenario)
    {
        var settings = basis with
        {
            Develops = sections.Given(Settings.Develop) is { } develop ? !develop.Node.IsNull : basis.Develops,
        };
        if (sections.Given(Settings.Develop)?.Node is Node.Scalar { Text: "" } empty)
        {
            mistakes.Add(empty, Error(
                "empty-section",
                $"'develop' is empty. Write 'develop: {{}}' to book the chain ladder, or 'develop: null' to book the "
                + $"model's own reserves."));
        }

        settings =
            settings.Where(each => each.Section != Settings.Develop || settings.Develops || each.Key == "earned");
        var own = new List<Setting>();
        foreach (var (name, options) in Settings.Sections)
        {
            if (sections.Optional(name) is not { } field)
                continue;

            var before = mistakes.Count;
            var title = scenario is null ? $"'{name}'" : $"'{name}' in the scenario '{scenario}'";
            var section = WithoutStrays(field, name, title).Section(title, [.. options.Select(option => option.Name)]);
            foreach (var option in options.Where(option => section.Given(option.Name) is not null))
            {
                var node = section.Given(option.Name)!.Value.Node;
                List<Setting> given = [.. Read(new(name, option, "") { Scenario = scenario }, node)];
                settings = settings.Where(old => !IsReplaced(old, name, option, node, given));
                own.AddRange(given);
            }

            mistakes.Begin(scenario, name, field.Node, isWhole: mistakes.Count == before);
        }

        var shares = own.Where(each => each.Key == "earned").DistinctBy(each => each.Text).ToList();
        if (shares is [var first, var second, ..])
        {
            mistakes.Add(second, Error(
                "conflicting-options",
                $"It is {first.Text} in {first.Name}. Give one share, which holds in every section."));
        }

        return settings with { All = [.. settings.All, .. own] };
    }

    /// <summary>
    /// Whether a scenario's value for a key replaces one of the base's. Values for some lines leave the other lines as
    /// they were. An earned share is the same in every section, so it replaces them all.
    /// </summary>
    private static bool IsReplaced(Setting old, string section, OptionDeclaration key, Node node, List<Setting> given)
    {
        if (old.Key != key.Name || old.Section != section && key.Name != "earned")
            return false;

        var removed = (key.ByLine ? (node as Node.Mapping)?.Entries : null)?
            .Where(entry => !Texts(key, entry.Value).Any()).Select(entry => entry.Key.Text);
        List<string?> lines = [.. given.Select(each => each.Line), .. removed ?? []];
        return lines is [] || lines.Contains(null) || old.Line is { } line && LineNames.Find(lines!, line) is not null;
    }

    /// <summary>The texts that a value stands for. A map's keys are lines, or the first halves of pairs.</summary>
    private static IEnumerable<(string Text, Node Place)> Texts(OptionDeclaration option, Node node) => node switch
    {
        { IsNull: true } => [],
        Node.Scalar { Text: var text } when option.Kind == OptionKind.Switch => text.ToLowerInvariant() switch
        {
            "true" or "yes" => [("", node)],
            "false" or "no" => [],
            _ => [(option.ByLine ? $"{text.TrimEnd(':')}:" : text, node)],
        },
        Node.Scalar { Text: var text } => [(text, node)],
        Node.Sequence { Items: var items } when option.Kind == OptionKind.List
            && items.All(item => item is Node.Scalar) =>
            [(items.Count == 0 ? "none" : string.Join(',', items.Cast<Node.Scalar>().Select(item => item.Text)), node)],
        Node.Sequence { Items: var items } => items.SelectMany(item => Texts(option, item)),
        _ => ((Node.Mapping)node).Entries.SelectMany(entry =>
            Texts(option, entry.Value).Select(value => (Joined(option, entry.Key.Text, value.Text), value.Place))),
    };

    /// <summary>A map's entry as KEY=VALUE where the option takes that, and otherwise as LINE:VALUE.</summary>
    private static string Joined(OptionDeclaration option, string key, string value) => option switch
    {
        { Kind: OptionKind.Pair } when !option.ByLine || !value.Contains('=') => $"{key}={value}",
        { Kind: OptionKind.Cell } when option.Fault($"{key}={value}") is null => $"{key}={value}",
        _ => $"{key}:{value}",
    };

    /// <summary>Notes and leaves out the keys that are options, but not of this section.</summary>
    private Field WithoutStrays(Field field, string section, string title)
    {
        if (field.Node is not Node.Mapping map)
            return field;

        bool IsStray(Node.Scalar key)
        {
            var owners = Settings.Sections.Where(other => other.Value.Any(option => option.Name == key.Text))
                .Select(other => other.Key).ToList();
            Wording? mend = key.Text switch
            {
                _ when owners.Contains(section) => null,
                _ when owners.Count > 0 => $"Move it under '{owners[0]}'.",
                "horizon" => $"A valuation gives both horizons, so remove it.",
                "booked" => $"A valuation books the reserves of 'develop', where 'select' takes figures of your own.",
                _ => null,
            };
            if (mend is not null)
                mistakes.Add(key, Error("unknown-key", $"'{key.Text}' is not a key of {title}. {mend}"));
            return mend is not null;
        }

        return field with { Node = map with { Entries = [.. map.Entries.Where(entry => !IsStray(entry.Key))] } };
    }

    private IEnumerable<Setting> Read(Setting key, Node node)
    {
        var option = key.Option;
        var settings =
            Texts(option, node).Select(each => WithFile(key with { Text = each.Text, Place = each.Place })).ToList();
        var isMapWanted = option.ByLine || option.Kind == OptionKind.Pair;
        if (settings.Count > 1 && !option.Repeats || node is Node.Mapping && !isMapWanted)
        {
            mistakes.Add(
                key with { Place = node }, Error("bad-value", $"It takes one value, and not a list or a map."));
            yield break;
        }

        foreach (var setting in settings)
        {
            var fault = setting switch
            {
                { File: var (written, full) } when !Path.Exists(full) => Error(
                    "no-such-file",
                    $"There is no file '{written}'. Check its name: paths start from this file's folder."),
                { Option.Kind: OptionKind.Switch, Option.ByLine: false, Text: not "" } =>
                    Error("bad-value", $"It takes true or false, not '{setting.Text}'."),
                _ => option.Fault(setting.Resolved),
            };
            if (fault is null)
                yield return setting;
            else
                mistakes.Add(setting, fault);
        }
    }

    /// <summary>
    /// Finds the path in a value, after any line's name. Some options take a column or a rate instead.
    /// </summary>
    private Setting WithFile(Setting setting)
    {
        var (text, option) = (setting.Text, setting.Option);
        string Full(string path) => Path.Combine(folder, path);
        string[] paths =
            [text, .. text.Index().Where(at => option.ByLine && at.Item == ':').Select(at => text[(at.Index + 1)..])];
        var existing = Array.Find(paths, path => path != "" && File.Exists(Full(path)));
        var written = option.Kind switch
        {
            OptionKind.Curve when Takes.IsNumber(paths[^1], out _) => null,
            OptionKind.Curve =>
                existing ?? (Path.GetExtension(text).Any(char.IsLetter) || text == "-" ? paths[^1] : null),
            OptionKind.Claims when option.Placeholder != "FILE" =>
                existing ?? (text.Contains('/') && Path.Exists(Full(text)) ? text : null),
            OptionKind.Claims or OptionKind.Priors or OptionKind.Prices or OptionKind.Model or OptionKind.Table =>
                existing ?? paths[^1],
            _ => null,
        };
        return written is null ? setting : setting with { File = (written, Full(written)) };
    }
}
