using System.Globalization;
using System.Text.Json;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Valuations;

/// <summary>The settings of a valuation, or of one of its scenarios.</summary>
/// <param name="All">In the file's order.</param>
/// <param name="Develops">Whether there is a section <c>develop</c>, which may be empty.</param>
internal sealed record Settings(IReadOnlyList<Setting> All, bool Develops)
{
    public const string Claims = "claims", Develop = "develop", Fit = "fit", Reserve = "reserve";

    /// <summary>
    /// The reader's options that <c>develop</c> may have too, for a table of exposure that only it reads.
    /// </summary>
    public static readonly string[] OfExposure = ["exposure", "exposure_basis"];

    private static readonly OptionDeclaration<string> Files = new(
        "files", Takes.Text("FILE", OptionKind.Claims).Repeated(),
        $"Triangles, wide or long, or lists of payments, in CSV, Excel or Parquet files.");

    /// <summary>Each section's keys. A valuation settles the horizons and what is booked by itself.</summary>
    public static OrderedDictionary<string, IReadOnlyList<OptionDeclaration>> Sections { get; } = new()
    {
        [Claims] = [Files, .. TriangleOptions.Declarations],
        [Develop] =
            [.. DevelopOptions.Declarations, .. TriangleOptions.Declarations.Where(x => OfExposure.Contains(x.Name))],
        [Fit] = [.. FitOptions.Declarations],
        [Reserve] = [.. ReserveOptions.Declarations.Where(option => option.Name is not ("horizon" or "booked"))],
    };

    public static Setting Make(string section, string key, string text) =>
        new(section, Sections[section].First(option => option.Name == key), text);

    /// <summary>Reads what <see cref="Entries"/> wrote.</summary>
    public static Settings Read(JsonElement saved)
    {
        static IEnumerable<string> Texts(JsonElement value) => value.ValueKind switch
        {
            JsonValueKind.Array => value.EnumerateArray().SelectMany(Texts),
            JsonValueKind.True => [""],
            JsonValueKind.Number => [value.GetRawText().ToLowerInvariant()],
            _ => [value.ToString()],
        };

        // A later release of the same format may have more keys.
        var all =
            from section in Sections
            from option in section.Value
            let value = saved.Optional(section.Key)?.Optional(option.Name)
            from text in value is { } given ? Texts(given) : []
            select new Setting(section.Key, option, text);
        return new([.. all], saved.Optional(Develop) is not null);
    }

    public IEnumerable<Setting> In(string section, string? key = null) =>
        All.Where(each => each.Section == section && each.Key == (key ?? each.Key));

    /// <summary>Some sections' texts by their keys, as an <see cref="OptionSet{TOptions}"/> reads them.</summary>
    public ILookup<string, string> Given(params string[] sections) =>
        sections.SelectMany(section => In(section)).ToLookup(each => each.Key, each => each.Resolved);

    /// <summary>Text that is equal only where these sections' settings are.</summary>
    public string Signature(params string[] sections) => string.Join('\0',
        sections.SelectMany(section => In(section).OrderBy(each => each.Key, StringComparer.Ordinal))
            .Select(each => $"{each.Section}.{each.Key}={each.Text}"));

    public Settings Where(Func<Setting, bool> keep) => this with { All = [.. All.Where(keep)] };

    /// <summary>
    /// The same with a valuation's defaults: the trends model, a tail that runs off any case reserves, and a seed. An
    /// earned share in one section holds in all, since each must value the same claims.
    /// </summary>
    public Settings WithDefaults()
    {
        var fitsCaseReserves =
            !In(Fit, "means").Any(each => each.Text.Equals("glm", StringComparison.OrdinalIgnoreCase))
            && In(Claims).Any(each => each.Key is "incurred" or "outstanding" or "outstanding_movements");
        IEnumerable<Setting> Default(string section, string key, string? text) =>
            text is null || In(section, key).Any(each => each.Line is null) ? [] : [Make(section, key, text)];

        var earned = All.LastOrDefault(each => each.Key == "earned")?.Text;
        return this with
        {
            All =
            [
                .. Default(Fit, "means", "trends"), .. Default(Fit, "tail", fitsCaseReserves ? "auto" : null),
                .. Default(Reserve, "seed", "1"), .. Default(Develop, "earned", earned),
                .. Default(Fit, "earned", earned), .. Default(Reserve, "earned", earned), .. All,
            ],
        };
    }

    /// <summary>The keys of <see cref="Entries"/>, such as "develop.last", with their values for a reader.</summary>
    public IEnumerable<(string Key, string Value)> Shown(Settings? basis) =>
        from section in Entries(basis)
        from key in (section.Value as Record)?.Keys.DefaultIfEmpty() ?? [null]
        let texts = In(section.Key!, key).Select(each => each.Text == "" ? "true" : each.Text).DefaultIfEmpty("none")
        select key is null
            ? (section.Key!, section.Value is null ? "none" : "the defaults")
            : ($"{section.Key}.{key}", string.Join("; ", texts));

    /// <summary>
    /// The sections as a valuation file in JSON would have them: all their keys, or those that differ from a base's.
    /// </summary>
    public IEnumerable<Entry> Entries(Settings? basis = null)
    {
        static object Value(Setting setting) => setting.Text switch
        {
            "" => true,
            var text when long.TryParse(text, CultureInfo.InvariantCulture, out var whole)
                && Takes.Spell(whole) == text => whole,
            var text when Takes.IsNumber(text, out var number) && Takes.Spell(number) == text => number,
            var text => text,
        };

        IEnumerable<Entry> Keys(string section) =>
            from key in Sections[section].Select(option => option.Name)
            let own = In(section, key).ToList()
            where !own.Select(each => each.Text).SequenceEqual(basis?.In(section, key).Select(each => each.Text) ?? [])
            select Entry.Data(
                key, own is [] ? null : own is [var only] && key != Files.Name ? Value(only) : own.Select(Value));

        return
            from section in Sections.Keys
            let keys = section == Develop && !Develops ? null : Record.Of(Keys(section))
            where basis is null || keys?.Count > 0 || section == Develop && Develops != basis.Develops
            select Entry.Data(section, keys);
    }
}
