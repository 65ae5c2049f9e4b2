using System.Text.RegularExpressions;

namespace AutoBalance;

/// <summary>
/// All that a front end needs to offer an option. The shell's flags and help, and the arguments of the Python and R
/// functions, are made from these.
/// </summary>
public abstract partial class OptionDeclaration
{
    private protected OptionDeclaration(string name, Wording help) => (Name, Help) = (name, help);

    /// <summary>Its name, such as <c>tail_factor</c>.</summary>
    public string Name { get; }

    /// <summary>What it does, in a sentence or two.</summary>
    public Wording Help { get; }

    /// <summary>The value that it has if it is not given, where one value says that.</summary>
    public string? Default { get; private protected init; }

    /// <inheritdoc cref="Takes{T}.Kind"/>
    public abstract OptionKind Kind { get; }

    /// <inheritdoc cref="Takes{T}.Placeholder"/>
    public abstract string Placeholder { get; }

    /// <inheritdoc cref="Takes{T}.Choices"/>
    public abstract IReadOnlyList<string> Choices { get; }

    /// <inheritdoc cref="Takes{T}.Repeats"/>
    public abstract bool Repeats { get; }

    /// <inheritdoc cref="Takes{T}.ByLine"/>
    public abstract bool ByLine { get; }

    /// <summary>Why it does not take this text, or null if it does. No file is opened.</summary>
    public abstract Message? Fault(string text);

    /// <summary>The line that a text which it takes is for; null if it is for all.</summary>
    internal abstract string? LineOf(string text);

    /// <summary>How we spell a number such as 10,000 or 0,03 or 6%. It is only ever offered, never assumed.</summary>
    private protected static string Respelt(string text) =>
        text is [.. var digits, '%'] && Takes.IsNumber(digits.Replace(',', '.'), out var percent)
            ? MessagePart.Argument(percent / 100, "G12").Text
            : text.Replace(",", Thousands().IsMatch(text) ? "" : ".");

    [GeneratedRegex(@"\A[1-9]\d{0,2}(,\d{3})+(\.\d*)?\z")]
    private static partial Regex Thousands();
}

/// <summary>An option whose values are of a known type.</summary>
public sealed class OptionDeclaration<T> : OptionDeclaration
{
    private readonly Takes<T> takes;

    /// <summary>Declares an option. The default is only shown: whoever reads the option applies it.</summary>
    public OptionDeclaration(string name, Takes<T> takes, Wording help, object? byDefault = null)
        : base(name, help) => (this.takes, Default) = (takes, byDefault is null ? null : Takes.Spell(byDefault));

    /// <inheritdoc/>
    public override OptionKind Kind => takes.Kind;

    /// <inheritdoc/>
    public override string Placeholder => takes.Placeholder;

    /// <inheritdoc/>
    public override IReadOnlyList<string> Choices => takes.Choices;

    /// <inheritdoc/>
    public override bool Repeats => takes.Repeats;

    /// <inheritdoc/>
    public override bool ByLine => takes.ByLine;

    /// <summary>Its values among texts that are listed by their options' names.</summary>
    /// <exception cref="InputException">It does not take one of them.</exception>
    public IReadOnlyList<T> Read(ILookup<string, string> given) =>
        [.. given[Name].Select(text => Fault(text) is { } fault ? throw InputException.Of(fault) : takes.Parse(text))];

    /// <inheritdoc/>
    public override Message? Fault(string text)
    {
        try
        {
            return IsTaken(text) ? null : BadValue(text, IsTaken(Respelt(text)) ? Respelt(text) : null);
        }
        catch (InputException refusal)
        {
            // A parser may know a more exact cause.
            return refusal.Diagnostics[0];
        }
    }

    internal override string? LineOf(string text) => takes.ByLine ? takes.LineOf(takes.Parse(text)) : null;

    /// <summary>Why a value that a program has set is out of range, or null if it is not.</summary>
    internal Message? OutOfRange(T value) =>
        takes.Accepts(value) ? null : BadValue(Takes.Spell(value), meant: null);

    private Message BadValue(string text, string? meant) => Error(
        "bad-value",
        $"{Option(Name)} takes {takes.Expected}, not '{text}'."
        + $"{(meant is null ? takes.Hint : Wording.Of($" Did you mean {meant}?"))}");

    private bool IsTaken(string text)
    {
        try
        {
            return takes.Accepts(takes.Parse(text));
        }
        catch (FormatException)
        {
            return false;
        }
    }
}
