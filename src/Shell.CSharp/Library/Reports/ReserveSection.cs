using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Results;

namespace AutoBalance.Reports;

/// <summary>The reserve's distribution, and the tables and caveats that <c>reserve</c> prints.</summary>
internal static class ReserveSection
{
    public static Html Render(Report report) => $"""
        <section id="reserve"><h2>The reserve</h2>
        <p>{report.Reserve.Summary}</p>
        {ReserveChart.Render(report.Reserve)}
        {TableMarkup.Flow(
            [.. report.Horizons.Tables(), .. BookedTables.Of(report), .. Comparison.Tables(report)],
            Shortlist.Workbook)}
        {TableMarkup.Flow(new ReserveTables(report.Reserve).Tables(), "reserve")}
        <div class="together"><h3>What the figures are</h3>
        <ul class="caveats">
        {Html.Each(report.Diagnostics.Texts(Severity.Caveat), caveat => $"<li>{caveat}</li>")}
        </ul></div>
        </section>
        """;
}
