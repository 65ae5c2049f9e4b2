using AutoBalance.Core;

namespace AutoBalance.ModelFiles;

/// <summary>Collects what is wrong with a model file, so that it can all be told at once.</summary>
internal sealed class Findings(Node root, string? file)
{
    private const int MaxShown = 50;

    private readonly HashSet<Diagnostic> problems = [];
    private readonly HashSet<Node> unread = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Node, string> corrections = new(ReferenceEqualityComparer.Instance);

    /// <summary>Whether some value could not be read, so that a stand-in took its place.</summary>
    public bool HasStandIns { get; private set; }

    public void Add(Node place, string message) => Add(new Diagnostic(message, file, place.Line, place.Column));

    /// <summary>A value could not be read. The core's complaints about its stand-in will be dropped.</summary>
    public void Unread(Node value, IEnumerable<Diagnostic> causes)
    {
        HasStandIns = true;
        if (problems.Count <= MaxShown)
            unread.Add(value);
        foreach (var cause in causes)
            Add(cause);
    }

    public void Unread(Node value, string message) =>
        Unread(value, [new Diagnostic(message, file, value.Line, value.Column)]);

    /// <summary>A misspelt key is read as the key that it resembles.</summary>
    public void Correct(Node.Scalar key, string meant) => corrections[key] = meant;

    public void Add(Problem problem)
    {
        if (Locate(problem) is { } diagnostic)
            Add(diagnostic);
    }

    /// <summary>Gives a problem the place of the deepest part of its path that the file has.</summary>
    public Diagnostic? Locate(Problem problem)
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

        return unread.Contains(node) ? null : new Diagnostic(problem.Message, file, place.Line, place.Column);
    }

    public void ThrowIfAny()
    {
        if (problems.Count == 0)
            return;

        var shown = problems.OrderBy(p => p.File != file).ThenBy(p => p.Line).ThenBy(p => p.Column).ToList();
        if (shown.Count > MaxShown)
            shown[^1] = new Diagnostic($"There are more problems than these {MaxShown}. Mend them first.", file);
        throw new InputException(shown);
    }

    private void Add(Diagnostic problem)
    {
        if (problems.Count <= MaxShown)
            problems.Add(problem);
    }
}
