using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.TriangleFiles.Surfaces;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace AutoBalance.ModelFiles;

/// <summary>Reads a model file's values into a specification. The core then says whether that is a model.</summary>
internal sealed class SpecificationReader(Findings findings, string folder)
{
    private readonly List<string> tables = [];
    private Grid? grid;

    /// <summary>The files that <c>file</c> surfaces name.</summary>
    public IReadOnlyList<string> Tables => tables;

    public Specification Read(Node root)
    {
        CheckVersion(root);
        if (root is Node.Scalar { Text: var text } && text.AsSpan().ContainsAny(",;\t"))
        {
            findings.Add(root, Error(
                "not-a-model", $"This looks like a table, not a model. To make a model of triangles, use 'fit'."));
            findings.ThrowIfAny();
        }

        var model = new Field(root, "A model file", findings).Section("a model", Keys.Model);
        var power = model.Required("power").Number();
        var origins = ReadPeriods(model.Required("origins"));
        var developments = ReadPeriods(model.Required("developments"));
        var step = model.Optional("developments_per_origin")?.Integer() ?? 1;
        var valuation =
            FSharpInterop.Option(model.Optional("valuation")?.Integer("a calendar period's position, such as 10"));
        var months = FSharpInterop.Option(model.Optional("period_months")?.Number());

        var bare = new Specification(
            power, origins, developments, step, null, null, default,
            FSharpList<ClaimArray>.Empty, FSharpList<Shock>.Empty, null);
        grid = GridRules.shape(bare).IsEmpty ? GridRules.grid(bare) : null;

        var arrays = ListModule.OfSeq(model.Required("arrays").List(ReadArray));
        var shocks = ListModule.OfSeq(model.Optional("shocks")?.List(ReadShock) ?? []);
        var likelyBasis = shocks.Any(shock => shock.Reach.IsShares) ? Basis.Total : Basis.Idiosyncratic;
        var basis = model.Optional("basis")?.Choice(likelyBasis) ?? Basis.Idiosyncratic;
        var fit = model.Optional("fit") is { } record ? FSharpOption<FitRecord>.Some(FitSection.Read(record)) : null;
        return new(power, origins, developments, step, valuation, months, basis, arrays, shocks, fit);
    }

    /// <summary>A later format's keys would only be noise, so its version is the one thing reported.</summary>
    private void CheckVersion(Node root)
    {
        var entries = (root as Node.Mapping)?.Entries ?? [];
        foreach (var (_, value) in entries.Where(entry => entry.Key.Text == "version" && !entry.Value.IsNull))
        {
            var version = new Field(value, "'version'", findings);
            if (version.Integer() != Keys.Version && !findings.HasStandIns)
                version.Refuse($"{Keys.Version}", 0, $" If a later AutoBalance wrote the file, upgrade to read it.");
            findings.ThrowIfAny();
        }
    }

    private static Periods ReadPeriods(Field periods) => periods.IsList
        ? Periods.NewLabels(ListModule.OfSeq(periods.List(label => label.Text())))
        : Periods.NewCount(periods.Integer("a count, or a list of labels"));

    private ClaimArray ReadArray(Field field)
    {
        var array = field.Section("an array", Keys.Array);
        return new(array.Required("name").Text(), ReadSurface(array.Required("mean")), ReadCv(array));
    }

    private Shock ReadShock(Field field)
    {
        var shock = field.Section("a shock", Keys.Shock);
        var mean = shock.Optional("mean") is { } given ? ReadSurface(given) : Surface.Constant(1);
        var partition = ReadPartition(shock.Required("partition"));
        return new(shock.Required("name").Text(), partition, mean, ReadCv(shock), ReadReach(shock));
    }

    private FSharpOption<Surface>? ReadCv(Section owner) =>
        owner.Optional("cv") is { } cv ? FSharpOption<Surface>.Some(ReadSurface(cv)) : null;

    private Reach ReadReach(Section shock)
    {
        var given = Keys.Reach.Where(key => shock.Optional(key) is not null).Reverse().ToList();
        if (given is not [var key, .. var others])
            return Reach.All;

        foreach (var other in others)
        {
            findings.Unread(shock.Required(other).Node, Error(
                "conflicting-keys",
                $"A shock takes '{other}' or '{key}', not both: each names the arrays that it hits. Remove one."));
        }

        var field = shock.Required(key);
        return key switch
        {
            "arrays" => Reach.NewArrays(ListModule.OfSeq(field.OneOrMore(name => name.Text()))),
            "multiple" => Reach.NewMultiples(ListModule.OfSeq(field.Pairs(multiple => multiple.Number()))),
            "share" => Reach.NewShares(ListModule.OfSeq(field.Pairs(share => share.Number()))),
            _ => Reach.NewCoefficients(ListModule.OfSeq(field.Pairs(ReadSurface))),
        };
    }

    private Partition ReadPartition(Field field)
    {
        if (!field.IsMap)
            return Partition.Of(field.Choice(Pattern.Cell));

        var partition = field.Section("a partition", Keys.Partition);
        if (partition.Optional("labels") is not { } labels)
        {
            int[] Splits(string key) => partition.Optional(key)?.OneOrMore(after => after.Integer()) ?? [];
            var pattern = partition.Required("base").Choice(Pattern.Cell);
            return Partition.Split(pattern, Splits("split_origins_after"), Splits("split_developments_after"));
        }

        if (Keys.Partition.Count(key => partition.Optional(key) is not null) > 1)
        {
            findings.Unread(labels.Node, Error(
                "conflicting-keys", $"A partition takes 'labels', or a 'base' with splits, not both. Remove one."));
        }

        return Partition.Labelled(labels.List(row => row.List(label => label.TextOrNull())));
    }

    private Surface ReadSurface(Field field)
    {
        if (field.Node is Node.Sequence or Node.Mapping { Entries: [] })
        {
            Wording mend =
                $" Say what a list runs over: {{ by_development: [...] }}, by_origin, by_calendar or cells.";
            return field.Refuse("a number or a map of factors", Surface.Constant(1), field.IsList ? mend : null);
        }

        if (!field.IsMap)
            return Surface.Constant(field.Number());

        var factors = field.Section("a surface", Keys.Surface);
        static double?[] Numbers(Field list) => list.List(entry => entry.NumberOrNull());
        Surface Factor(string key, Func<Field, Surface> read) =>
            factors.Given(key) is { } factor ? read(factor) : Surface.Constant(1);

        var surface = Factor("level", level => Surface.Constant(level.Number()))
            * Factor("growth", growth => Surface.Growing(growth.Number()))
            * Factor("by_origin", list => Surface.ByOrigin(Numbers(list)))
            * Factor("by_development", list => Surface.ByDevelopment(Numbers(list)))
            * Factor("by_calendar", list => Surface.ByCalendar(Numbers(list)))
            * Factor("cells", rows => Surface.Cells(rows.List(Numbers)));
        var table = Factor("file", ReadTable);

        // The core reports `cells` of the wrong shape, which cannot be multiplied by a table.
        var fits = surface.Rows is null || table.Rows is null
            || surface.Rows.Value.Select(row => row.Length).SequenceEqual(table.Rows.Value.Select(row => row.Length));
        return fits ? surface * table : surface;
    }

    private Surface ReadTable(Field field)
    {
        var path = Path.Combine(folder, field.Text().Replace('\\', '/'));
        if (grid is null || field.Node is not Node.Scalar { IsNull: false })
            return Surface.Constant(1);
        if (!File.Exists(path))
        {
            return field.Refuse(
                "a file, named from the model file's folder", Surface.Constant(1), $" There is no {path}.");
        }

        try
        {
            tables.Add(path);
            return Surface.Cells(SurfaceFile.Read(path, grid.Origins, grid.Developments));
        }
        catch (InputException e)
        {
            findings.Unread(field.Node, e.Diagnostics);
            return Surface.Constant(1);
        }
    }
}
