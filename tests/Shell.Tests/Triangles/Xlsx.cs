using System.Globalization;
using System.IO.Compression;
using System.Security;

namespace AutoBalance.Tests;

/// <summary>Writes workbooks. Numbers, ISO dates, #errors and =results are as Excel's; 'text stays text.</summary>
internal static class Xlsx
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Package = "http://schemas.openxmlformats.org/package/2006/relationships";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>Rows are separated by | and cells by ;.</summary>
    /// <remarks>The parts have valid names and paths that Excel would not choose.</remarks>
    public static string Write(string path, params Tab[] tabs)
    {
        using var zip = ZipFile.Open(path, ZipArchiveMode.Create);
        Add("_rels/.rels", $"<Relationships xmlns='{Package}'>"
            + $"<Relationship Id='b' Type='{Relations}/officeDocument' Target='./book/main.xml'/></Relationships>");
        Add("book/main.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>" + Each((tab, n) =>
            $"<sheet name='{tab.Name}' sheetId='{n}' r:id='s{n}' state='{(tab.Hidden ? "hidden" : "visible")}'/>")
            + "</sheets></workbook>");
        Add("book/_rels/main.xml.rels", $"<Relationships xmlns='{Package}'>"
            + Each((_, n) => $"<Relationship Id='s{n}' Type='{Relations}/worksheet' Target='../tab%20{n}.xml'/>")
            + $"<Relationship Id='t' Type='{Relations}/styles' Target='styles.xml'/></Relationships>");
        Add("book/styles.xml", $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/>"
            + "<xf numFmtId='14' applyNumberFormat='1'/></cellXfs></styleSheet>");
        foreach (var (i, tab) in tabs.Index())
        {
            var merges = string.Concat(tab.Merged.Select(range => $"<mergeCell ref='{range}'/>"));
            Add($"tab {i + 1}.xml", $"<worksheet xmlns='{Main}'><sheetData>"
                + string.Concat(tab.Rows.Split('|').Select(Row))
                + $"</sheetData><mergeCells>{merges}</mergeCells></worksheet>");
        }

        return path;

        string Each(Func<Tab, int, string> xml) => string.Concat(tabs.Select((tab, i) => xml(tab, i + 1)));

        void Add(string name, string xml)
        {
            using var writer = new StreamWriter(zip.CreateEntry(name).Open());
            writer.Write(xml);
        }
    }

    private static string Row(string row, int i) => $"<row r='{i + 1}'>"
        + string.Concat(row.Split(';').Select((text, j) => Cell($"{(char)('A' + j)}{i + 1}", text))) + "</row>";

    private static string Cell(string place, string text) =>
        text == "" ? ""
        : text.StartsWith('#') ? $"<c r=\"{place}\" t=\"e\"><f>NA()</f><v>{text}</v></c>"
        : text.StartsWith('=') ? $"<c r='{place}' t='str'><f>A1</f><v>{text[1..]}</v></c>"
        : DateTime.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, default, out var date)
            ? $"<c r='{place}' s='1'><v>{(int)date.ToOADate()}</v></c>"
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? $"<c r='{place}'><v>{text}</v></c>"
        : $"<c r='{place}' t='inlineStr'><is><t>{SecurityElement.Escape(text.TrimStart('\''))}</t></is></c>";

    public sealed record Tab(string Name, string Rows, bool Hidden = false, params string[] Merged);
}
