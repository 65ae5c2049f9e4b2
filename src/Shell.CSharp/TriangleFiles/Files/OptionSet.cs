using System.Collections;
using System.Collections.Immutable;

namespace AutoBalance;

/// <summary>
/// The declarations of a record of options, such as <see cref="TriangleOptions"/>. It reads the record from text for a
/// front end, and checks one that a program has made, by the same ranges and rules.
/// </summary>
public sealed class OptionSet<TOptions> : IEnumerable<OptionDeclaration>
{
    private readonly TOptions defaults;

    internal OptionSet(TOptions defaults) => this.defaults = defaults;

    /// <summary>Makes the options with one more value. The line is null if the value is for all lines.</summary>
    internal delegate TOptions SetForLine<in T>(TOptions options, string? line, T value);

    private ImmutableList<OptionDeclaration> Declared { get; init; } = [];

    private ImmutableList<Func<TOptions, ILookup<string, string>, TOptions>> Readers { get; init; } = [];

    private ImmutableList<Func<TOptions, IEnumerable<Message?>>> Checks { get; init; } = [];

    /// <summary>
    /// The options that some texts give, which are listed by their options' names. A switch is given by an empty text,
    /// and other sets' names are passed over. Any files that the options name are read.
    /// </summary>
    /// <exception cref="InputException">A value is not taken, options conflict, or a file is at fault.</exception>
    public TOptions Read(ILookup<string, string> given)
    {
        Refuse(Declared.SelectMany(option => given[option.Name].Select(option.Fault)));
        return Check(Readers.Aggregate(defaults, (options, read) => read(options, given)));
    }

    /// <summary>The declarations, in the order of the help.</summary>
    public IEnumerator<OptionDeclaration> GetEnumerator() => Declared.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <exception cref="InputException">A value is out of range, or options conflict.</exception>
    internal TOptions Check(TOptions options)
    {
        Refuse(Checks.SelectMany(check => check(options)));
        return options;
    }

    /// <summary>Declares an option.</summary>
    /// <param name="name">Its name, in lower case with underscores.</param>
    /// <param name="takes">Its values.</param>
    /// <param name="help">What it does. The front end adds the default.</param>
    /// <param name="set">Makes the options with this value, or with one more if it repeats.</param>
    /// <param name="get">
    /// The value, or null if it is unset. It is needed to show a default, and to check the range in a record that a
    /// program has made.
    /// </param>
    internal OptionSet<TOptions> Add<T>(
        string name, Takes<T> takes, Wording help, Func<TOptions, T, TOptions> set,
        Func<TOptions, object?>? get = null)
    {
        var option = new OptionDeclaration<T>(name, takes, help, get?.Invoke(defaults));
        return Add(option, set, options => Faults(option, [get?.Invoke(options)]));
    }

    /// <summary>Declares an option that repeats, and whose every value may follow LINE:.</summary>
    internal OptionSet<TOptions> AddByLine<T>(
        string name, Takes<T> takes, Wording help, SetForLine<T> set, Func<TOptions, IEnumerable<object?>> get,
        object? byDefault = null)
    {
        // A line's name may have colons of its own, so the value's are counted from the right. KEY=VALUE has none.
        (string? Line, T Value) Parse(string text)
        {
            var parts = text.Split(':');
            var own = parts[^1].Contains('=') ? 1 : takes.Placeholder.Split(':').Length;
            var split = Math.Max(0, parts.Length - own);
            var line = split > 0 ? string.Join(':', parts[..split]).Trim() : null;
            return (line, takes.Parse(string.Join(':', parts[split..]).Trim()));
        }

        var byLine = new Takes<(string? Line, T Value)>(takes.Kind, takes.Placeholder, takes.Expected, Parse)
        {
            Accepts = given => takes.Accepts(given.Value),
            Hint = takes.Hint,
            Choices = takes.Choices,
            Repeats = true,
            ByLine = true,
            LineOf = given => given.Line,
        };
        var ofValue = new OptionDeclaration<T>(name, takes, help);
        return Add(
            new OptionDeclaration<(string? Line, T Value)>(name, byLine, help, byDefault),
            (options, given) => set(options, given.Line, given.Value),
            options => Faults(ofValue, get(options)));
    }

    /// <summary>Adds a rule between options, which gives the reason to refuse them, or null.</summary>
    internal OptionSet<TOptions> Rule(Func<TOptions, Message?> rule) =>
        new(defaults) { Declared = Declared, Readers = Readers, Checks = Checks.Add(options => [rule(options)]) };

    /// <summary>
    /// Adds a step of reading that needs to know which options were given, and not only their values.
    /// </summary>
    internal OptionSet<TOptions> Then(Func<TOptions, ILookup<string, string>, TOptions> read) =>
        new(defaults) { Declared = Declared, Readers = Readers.Add(read), Checks = Checks };

    private static void Refuse(IEnumerable<Message?> faults)
    {
        if (faults.OfType<Message>().Distinct().ToList() is [_, ..] found)
            throw InputException.Of(found);
    }

    private static IEnumerable<Message?> Faults<T>(OptionDeclaration<T> option, IEnumerable<object?> values) =>
        values.OfType<object>().Cast<T>().Select(option.OutOfRange);

    private OptionSet<TOptions> Add<T>(
        OptionDeclaration<T> option, Func<TOptions, T, TOptions> set, Func<TOptions, IEnumerable<Message?>> check) =>
        new(defaults)
        {
            Declared = Declared.Add(option),
            Readers = Readers.Add((options, given) => option.Read(given).Aggregate(options, set)),
            Checks = Checks.Add(check),
        };
}
