using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace AutoBalance.ModelFiles;

/// <summary>
/// Reads YAML, and so JSON, into nodes. It bounds nesting and aliases, which YamlDotNet's loader does not.
/// </summary>
internal sealed class YamlParser
{
    private const int MaxNesting = 32;
    private const int MaxAliased = 20_000_000;

    private readonly Dictionary<AnchorName, Node> anchors = [];
    private readonly Parser parser;
    private readonly string? file;
    private long aliased;

    private YamlParser(string text, string? file) => (parser, this.file) = (new Parser(new StringReader(text)), file);

    /// <exception cref="InputException">The text is not one YAML document, or is past a limit.</exception>
    public static Node Parse(string text, string? file)
    {
        if (text.Contains('\0'))
            throw Say.Refusal("not-a-model", $"This is not a text file. It must be YAML or JSON.", file);
        if (text.StartsWith("<!DOCTYPE html", StringComparison.OrdinalIgnoreCase))
        {
            throw Say.Refusal(
                "not-a-model", $"This is a web page, such as a report. Name a YAML or JSON file.", file);
        }

        var reader = new YamlParser(text, file);
        try
        {
            return reader.Document();
        }
        catch (Exception e) when (e is YamlException or InvalidOperationException)
        {
            // Text pasted from a web page or a PDF has no-break spaces, which YAML does not count as spaces.
            return text.Contains('\u00a0')
                ? Parse(text.Replace('\u00a0', ' '), file)
                : throw reader.SyntaxError(e as YamlException, text);
        }
    }

    /// <summary>The scanner gives no cause for some unclosed brackets, and no place for some tabs.</summary>
    private InputException SyntaxError(YamlException? failure, string text)
    {
        var reached = parser.Current?.End ?? Mark.Empty;
        var place = failure is null || failure.Start.Index < reached.Index ? reached : failure.Start;
        var lines = text.Split('\n');
        var tabbed = Array.FindIndex(lines, line => line.TrimStart(' ').StartsWith('\t'));
        if (tabbed >= 0 && failure?.Message.Contains("tab") == true)
        {
            return Say.Refusal(
                "tab-in-yaml",
                $"This line is indented with a tab, which YAML forbids. Indent with spaces.", file, tabbed + 1, 1);
        }

        var mend = failure is null
            ? Wording.Of($"Close the bracket that is open here, and indent the lines inside it further than its key.")
            : Wording.Of($"{failure.Message} Check the indentation, brackets and quotes here and just above.");
        return Refusal("invalid-yaml", $"This is not valid YAML or JSON. {mend}", place);
    }

    private Node Document()
    {
        parser.Consume<StreamStart>();
        Node? root = null;
        while (parser.TryConsume<DocumentStart>(out var start))
        {
            var node = Value(0);
            if (!node.IsNull && root is not null)
                throw Refusal("second-model", $"A second document starts here. Keep one a file.", start.Start);
            root = node.IsNull ? root : node;
            parser.Consume<DocumentEnd>();
        }

        return root
            ?? throw Say.Refusal("empty-file", $"The file is empty. 'autobalance example' shows what it holds.", file);
    }

    private Node Value(int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
            return Aliased(alias, depth);

        var start = parser.Consume<NodeEvent>();
        var (line, column) = ((int)start.Start.Line, (int)start.Start.Column);
        if (start is not Scalar && depth >= MaxNesting)
            throw TooDeep(start.Start);

        Node node = start switch
        {
            Scalar scalar => new Node.Scalar(line, column, scalar.Value, scalar.Style == ScalarStyle.Plain),
            SequenceStart => Sequence(line, column, depth + 1),
            _ => Mapping(line, column, depth + 1),
        };
        if (!start.Anchor.IsEmpty)
            anchors[start.Anchor] = node;
        return node;
    }

    private Node Aliased(AnchorAlias alias, int depth)
    {
        if (!anchors.TryGetValue(alias.Value, out var node))
        {
            throw Refusal(
                "unknown-anchor",
                $"No complete value above has the anchor &{alias.Value}. Add it, or quote this.", alias.Start);
        }

        if ((aliased += node.Size) > MaxAliased)
        {
            throw Refusal(
                "too-many-aliases",
                $"Aliases expand to over the limit of 20 million values. Use fewer of them.", alias.Start);
        }

        return depth + node.Height > MaxNesting ? throw TooDeep(alias.Start) : node;
    }

    private Node Sequence(int line, int column, int depth)
    {
        var items = new List<Node>();
        while (!parser.TryConsume<SequenceEnd>(out _))
            items.Add(Value(depth));
        return Measured(new Node.Sequence(line, column, items), items);
    }

    private Node Mapping(int line, int column, int depth)
    {
        var entries = new List<(Node.Scalar Key, Node Value)>();
        var merged = new List<(Node.Scalar Key, Node Value)>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var place = parser.Current!.Start;
            var key = Value(depth) as Node.Scalar
                ?? throw Refusal("key-not-a-name", $"A key must be a name. Check the brackets.", place);
            var value = Value(depth);
            var sources = value is Node.Sequence list ? list.Items : [value];
            if (key is { IsPlain: true, Text: "<<" } && sources.All(source => source is Node.Mapping))
                merged.AddRange(sources.Cast<Node.Mapping>().SelectMany(source => source.Entries));
            else
                entries.Add((key, value));
        }

        var keys = entries.Select(entry => entry.Key.Text).ToHashSet();
        entries.AddRange(merged.Where(entry => keys.Add(entry.Key.Text)));
        return Measured(new Node.Mapping(line, column, entries), [.. entries.Select(entry => entry.Value)]);
    }

    private static Node Measured(Node node, List<Node> children) => node with
    {
        Size = 1 + children.Sum(child => child.Size),
        Height = 1 + (children.Count == 0 ? 0 : children.Max(child => child.Height)),
    };

    private InputException TooDeep(Mark place) => Refusal(
        "nested-too-deep",
        $"Lists and maps are nested past the limit of {MaxNesting} levels. Check the brackets.", place);

    private InputException Refusal(string code, Wording wording, Mark place) =>
        Say.Refusal(code, wording, file, (int)place.Line, (int)place.Column);
}
