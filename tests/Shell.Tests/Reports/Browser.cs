using System.Net;
using System.Text.Json.Nodes;

namespace AutoBalance.Tests;

/// <summary>Shows a page in headless Chromium.</summary>
internal static class Browser
{
    /// <summary>Chromium's sandbox refuses to start as root.</summary>
    public const string Command =
        "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        + "--disable-component-update --disable-sync --user-data-dir=profile --window-size=1200,900 "
        + "$( ((EUID)) || echo --no-sandbox)";

    /// <summary>The value of a JavaScript expression, in which <c>all(selector)</c> lists elements.</summary>
    public static JsonNode Evaluate(string page, string expression)
    {
        using var shell = new Shell();
        shell.Scratch.Write("page.html", page + $$"""
            <script>
            const all = selector => [...document.querySelectorAll(selector)];
            onload = () => document.documentElement.textContent = JSON.stringify({{expression}});
            </script>
            """);
        var dom = shell.Execute($"{Command} --dump-dom page.html").Exits(0).Out;
        return JsonNode.Parse(WebUtility.HtmlDecode(dom[dom.IndexOf('{')..(dom.LastIndexOf('}') + 1)]))!;
    }

    /// <summary>The page as it is laid out on A4, within its margins.</summary>
    public static string OnPaper(string page) => page.Replace("@media screen", "@media not all")
        .Replace("@media print {", "@media all { html { width: 182mm; }");

    /// <summary>How many sheets of paper the page takes.</summary>
    public static int PrintedPages(string page)
    {
        using var shell = new Shell();
        shell.Scratch.Write("page.html", page);
        shell.Execute($"{Command} --print-to-pdf=page.pdf page.html").Exits(0);
        return File.ReadLines(shell.Scratch["page.pdf"])
            .Count(line => line.EndsWith("/Type /Page", StringComparison.Ordinal));
    }
}
