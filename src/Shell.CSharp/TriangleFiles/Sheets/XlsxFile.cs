using System.Globalization;
using System.IO.Compression;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using AutoBalance.Files;

namespace AutoBalance.TriangleFiles.Sheets;

/// <summary>
/// Reads an Open XML workbook (ECMA-376), strict or transitional. ExcelDataReader is not used here, because it gives
/// error values and formulas without values as blanks, and misses the 1904 date system.
/// </summary>
internal sealed partial class XlsxFile
{
    private const int MaxUnpackedMegabytes = 512;

    private readonly ILookup<string?, ZipArchiveEntry> entries;
    private readonly XElement book;
    private readonly List<Relation> relations;
    private readonly List<string> strings;
    private readonly List<string> formats;
    private readonly int shift;

    private XlsxFile(ZipArchive zip, string path)
    {
        entries = zip.Entries.ToLookup(string? (entry) => Resolve(entry.FullName), StringComparer.OrdinalIgnoreCase);
        var main = Related(Relations(""), "officeDocument") ?? "xl/workbook.xml";
        if (main.EndsWith(".bin", StringComparison.Ordinal) || Entry("content.xml") is not null)
        {
            throw Refusal("unsupported-workbook",
                $"Binary (xlsb) and OpenDocument files are not read. Save it as xlsx.", path);
        }

        (book, relations) = (Elements(main).First(), Relations(main));
        shift = IsSet("workbookPr", "date1904") ? Workbook.Shift1904 : 0;
        strings = [.. Elements(Related(relations, "sharedStrings"), "si").Select(Text)];

        var styles = Elements(Related(relations, "styles")).FirstOrDefault();
        var codes = Named(styles, "numFmts").SelectMany(list => list.Elements())
            .ToLookup(format => Attribute(format, "numFmtId"), format => Attribute(format, "formatCode"));
        formats = [.. Named(styles, "cellXfs").Elements().Select(style => Attribute(style, "numFmtId") ?? "0")
            .Select(id => Literals().Replace(codes[id].FirstOrDefault() ?? BuiltIn(Whole(id)), ""))];
    }

    public static IEnumerable<Worksheet> Sheets(InputFile file)
    {
        using var zip = new ZipArchive(new MemoryStream(file.ReadAll()));
        if (zip.Entries.Sum(entry => entry.Length) > MaxUnpackedMegabytes << 20)
        {
            throw Refusal("file-too-large", $"The workbook unpacks to over the limit of {MaxUnpackedMegabytes} MB. "
                + $"Save the table as CSV, or in a workbook of its own.", file.Path);
        }

        var workbook = new XlsxFile(zip, file.Path);
        foreach (var sheet in Named(workbook.book, "sheets").Elements())
        {
            var (name, merged) = (Unescaped(Attribute(sheet, "name")!), new List<(Spot, Spot)>());
            var part = workbook.relations.Find(relation => relation.Id == Attribute(sheet, "id"))?.Part;
            var cells = workbook.Cells(part, merged);
            yield return new(name, Attribute(sheet, "state") is null or "visible", cells, merged, workbook.shift > 0);
        }
    }

    private IEnumerable<(Spot, SheetCell)> Cells(string? part, List<(Spot, Spot)> merged)
    {
        if (Entry(part) is null)
            throw new InvalidDataException();

        var (spot, zeros, hasResults) = (new Spot(-1, -1), new List<Spot>(), false);
        foreach (var element in Elements(part, "row", "mergeCell"))
        {
            if (Attribute(element, "ref")?.Split(':') is { } range)
            {
                merged.Add((Address(range[0]), Address(range[^1])));
                continue;
            }

            spot = new Spot(Attribute(element, "r") is { } number ? Whole(number) - 1 : spot.Row + 1, -1);
            foreach (var xml in Named(element, "c"))
            {
                spot = Attribute(xml, "r") is { } address ? Address(address) : spot with { Column = spot.Column + 1 };
                var cell = Cell(xml);
                if (cell.Text != SheetCell.Unsaved && Named(xml, "f").Any())
                {
                    hasResults |= cell.Text != "0";
                    if (!hasResults)
                        zeros.Add(spot);
                }

                yield return (spot, cell);
            }
        }

        // Some scripts save 0 as the result of every formula, and ask Excel to calculate on opening. Those zeros are
        // not values.
        foreach (var zero in !hasResults && IsSet("calcPr", "fullCalcOnLoad") ? zeros : [])
            yield return (zero, SheetCell.Of(SheetCell.Unsaved));
    }

    private SheetCell Cell(XElement cell) => (Attribute(cell, "t"), Named(cell, "v").FirstOrDefault()?.Value) switch
    {
        ("inlineStr", _) when Named(cell, "is").FirstOrDefault() is { } inline => SheetCell.Of(Text(inline)),
        (_, null) or (not "str", "") => Named(cell, "f").Any() ? SheetCell.Of(SheetCell.Unsaved) : SheetCell.Blank,
        ("s", { } index) => SheetCell.Of(strings[Whole(index)]),
        ("b", var truth) => SheetCell.Of(truth is "1" or "true"),
        ("d", { } date) => SheetCell.Of(date.Split('T')[0]),
        (null or "n", { } text) when double.TryParse(text, CultureInfo.InvariantCulture, out var number) =>
            Number(number, formats.ElementAtOrDefault(Whole(Attribute(cell, "s") ?? "0")) ?? ""),
        (_, { } text) => SheetCell.Of(Unescaped(text)),
    };

    private SheetCell Number(double number, string format) =>
        format.AsSpan().ContainsAny("dmyDMY") && number is >= 0 and < 2_900_000
            ? SheetCell.Of(DateTime.FromOADate(number + shift))
            : format.Contains('%') ? Workbook.Percentage(number) : SheetCell.Of(number);

    private static string BuiltIn(int format) => format switch
    {
        9 or 10 => "%",
        (>= 14 and <= 17) or 22 or (>= 27 and <= 36) or (>= 50 and <= 58) => "d",
        _ => "",
    };

    /// <summary>The text of a string, which may be in several formatted runs. Phonetic guides are left out.</summary>
    private static string Text(XElement text) => Unescaped(
        string.Concat(Named(text, "r").Prepend(text).SelectMany(run => Named(run, "t")).Select(run => run.Value)));

    private static string Unescaped(string text) =>
        Escape().Replace(text, escape => $"{(char)Convert.ToInt32(escape.Groups[1].Value, 16)}");

    private static Spot Address(string address)
    {
        var digits = address.AsSpan().IndexOfAnyInRange('0', '9');
        var column = address[..digits].Aggregate(0, (sum, letter) => checked(26 * sum + (letter & 31)));
        return new Spot(Whole(address[digits..]) - 1, column - 1);
    }

    private static int Whole(string digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    // Elements are found by local name, because strict and transitional workbooks differ only in their namespaces.
    private static IEnumerable<XElement> Named(XElement? parent, string name) =>
        parent?.Elements().Where(element => element.Name.LocalName == name) ?? [];

    private static string? Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    private static string? Related(List<Relation> relations, string type) =>
        relations.Find(relation => relation.Type.EndsWith($"/{type}", StringComparison.Ordinal))?.Part;

    /// <summary>A part's name, as a path from the root with no escapes.</summary>
    private static string Resolve(string target, string from = "") => Uri.UnescapeDataString(
        new Uri(new Uri($"zip://package/{from}"), target.Replace('\\', '/')).AbsolutePath).TrimStart('/');

    private bool IsSet(string element, string attribute) =>
        Named(book, element).Any(each => Attribute(each, attribute) is "1" or "true");

    /// <summary>The parts that a part refers to. The package itself has the empty name.</summary>
    private List<Relation> Relations(string part) =>
    [
        .. from relation in Elements($"{part.Insert(part.LastIndexOf('/') + 1, "_rels/")}.rels", "Relationship")
           where Attribute(relation, "TargetMode") != "External"
           let target = Resolve(Attribute(relation, "Target")!, part)
           select new Relation(Attribute(relation, "Id"), Attribute(relation, "Type")!, target),
    ];

    private ZipArchiveEntry? Entry(string? part) => entries[part].FirstOrDefault();

    /// <summary>A part's elements of these names, or else its root, one at a time.</summary>
    private IEnumerable<XElement> Elements(string? part, params string[] names)
    {
        if (Entry(part) is not { } found)
            yield break;

        using var reader = XmlReader.Create(found.Open(), new XmlReaderSettings { CloseInput = true });
        while (!reader.EOF)
        {
            if (reader.NodeType == XmlNodeType.Element && (names.Length == 0 || names.Contains(reader.LocalName)))
                yield return (XElement)XNode.ReadFrom(reader);
            else
                reader.Read();
        }
    }

    /// <summary>
    /// The parts of a number format that are not codes for dates or percentages: quoted and escaped text, padding,
    /// colours and locales. They are removed so that the d in [Red] is not taken for a day.
    /// </summary>
    [GeneratedRegex("""("[^"]*")|[\\_*].|\[[^\]]*\]|(?i:general|standard)""")]
    private static partial Regex Literals();

    [GeneratedRegex("_x([0-9A-Fa-f]{4})_")]
    private static partial Regex Escape();

    private sealed record Relation(string? Id, string Type, string Part);
}
