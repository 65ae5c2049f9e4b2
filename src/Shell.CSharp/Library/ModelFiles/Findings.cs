using AutoBalance.Core;

namespace AutoBalance.ModelFiles;

/// <summary>Collects what is wrong with a model file or a valuation file, so that it can all be told at once.</summary>
internal sealed class Findings(Node root, string? file)
{
    private const int MaxShown = 50;

    /// <summary>By their places and texts, so that one which is found twice is told once.</summary>
    private readonly OrderedDictionary<string, Message> problems = [];

    private readonly HashSet<Node> unread = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Node, string> corrections = new(ReferenceEqualityComparer.Instance);

    /// <summary>Whether some value could not be read, so that a stand-in took its place.</summary>
    public bool HasStandIns { get; private set; }

    /// <summary>How many problems have been noted, with any that were repeated or are too many to show.</summary>
    public int Count { get; private set; }

    public void Add(Node place, Message problem) => Keep(At(place, problem));

    /// <summary>A value could not be read. The core's complaints about its stand-in will be dropped.</summary>
    public void Unread(Node value, IEnumerable<Message> causes)
    {
        HasStandIns = true;
        if (problems.Count <= MaxShown)
            unread.Add(value);
        foreach (var cause in causes)
            Keep(cause);
    }

    public void Unread(Node value, Message cause) => Unread(value, [At(value, cause)]);

    /// <summary>A misspelt key is read as the key that it resembles.</summary>
    public void Correct(Node.Scalar key, string meant) => corrections[key] = meant;

    /// <summary>Adds one of the core's problems, which has a path and no place yet.</summary>
    public void Add(Message problem)
    {
        if (Locate(problem) is { } located)
            Keep(located);
    }

    /// <summary>Gives a problem the place of the deepest part of its path that the file has.</summary>
    public Message? Locate(Message problem)
    {
        var (node, place) = (root, root);
        foreach (var step in problem.Path)
        {
            (Node? Key, Node? Value) next = node switch
            {
                Node.Mapping map => map.Entries.FirstOrDefault(
                    entry => corrections.GetValueOrDefault(entry.Key, entry.Key.Text) == step),
                Node.Sequence list when int.TryParse(step, out var position) =>
                    (null, list.Items.ElementAtOrDefault(position)),
                _ => default,
            };
            if (next.Value is null)
                break;
            (node, place) = (next.Value, next.Value is Node.Scalar ? next.Value : next.Key ?? next.Value);
        }

        return unread.Contains(node) ? null : At(place, problem);
    }

    public void ThrowIfAny()
    {
        if (problems.Count == 0)
            return;

        var shown = problems.Values.OrderBy(p => p.File != file).ThenBy(p => p.Line).ThenBy(p => p.Column).ToList();
        if (shown.Count > MaxShown)
        {
            shown[^1] = Error("too-many-problems", $"There are more problems than these {MaxShown}. Mend them first.")
                .At(file, null, null);
        }

        throw InputException.Of(shown);
    }

    private Message At(Node place, Message problem) => problem.At(file, place.Line, place.Column);

    private void Keep(Message problem)
    {
        Count++;
        if (problems.Count <= MaxShown)
            problems.TryAdd(problem.ToString(), problem);
    }
}
