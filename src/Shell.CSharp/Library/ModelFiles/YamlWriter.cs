using System.Collections;
using System.Globalization;
using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace AutoBalance.ModelFiles;

/// <summary>Writes YAML as a person would lay it out, and so that R's and Python's readers take it as we do.</summary>
internal static partial class YamlWriter
{
    public static void Write(TextWriter writer, Map document)
    {
        var emitter = new Emitter(writer, EmitterSettings.Default.WithIndentedSequences().WithNewLine("\n"));
        emitter.Emit(new StreamStart());
        emitter.Emit(new DocumentStart());
        Emit(emitter, document);
        emitter.Emit(new DocumentEnd(isImplicit: true));
        emitter.Emit(new StreamEnd());
    }

    private static void Emit(Emitter emitter, object? value)
    {
        switch (value)
        {
            case Map map:
                var oneLine = map.Values.All(IsScalar) && !map.ContainsKey("name");
                emitter.Emit(
                    new MappingStart(default, default, true, oneLine ? MappingStyle.Flow : MappingStyle.Block));
                foreach (var (key, entry) in map)
                {
                    Emit(emitter, key);
                    Emit(emitter, entry);
                }

                emitter.Emit(new MappingEnd());
                break;
            case string text:
                var style = SafeWord().IsMatch(text) ? ScalarStyle.Plain : ScalarStyle.DoubleQuoted;
                emitter.Emit(new Scalar(default, default, text, style, true, true));
                break;
            case IEnumerable sequence:
                var items = sequence.Cast<object?>().ToList();
                var layout = items.All(item => IsScalar(item) && item is not string { Length: > 60 })
                    ? SequenceStyle.Flow
                    : SequenceStyle.Block;
                emitter.Emit(new SequenceStart(default, default, true, layout));
                items.ForEach(item => Emit(emitter, item));
                emitter.Emit(new SequenceEnd());
                break;
            default:
                emitter.Emit(new Scalar(value is null ? "null" : Number(value)));
                break;
        }
    }

    private static bool IsScalar(object? value) => value is string or not IEnumerable;

    /// <summary>
    /// YAML 1.1 reads an exponent only after a decimal point, and R reads a whole number past 32 bits only with one.
    /// </summary>
    private static string Number(object number)
    {
        var text = Convert.ToString(number, CultureInfo.InvariantCulture)!.ToLowerInvariant();
        return text.Contains('.') ? text
            : text.Contains('e') ? text.Replace("e", ".0e")
            : number is double and (> int.MaxValue or < -int.MaxValue) ? text + ".0"
            : text;
    }

    [GeneratedRegex(@"\A(?!(?i:y|n|yes|no|on|off|true|false|null)\z)[A-Za-z][A-Za-z0-9_.-]*\z")]
    private static partial Regex SafeWord();
}
