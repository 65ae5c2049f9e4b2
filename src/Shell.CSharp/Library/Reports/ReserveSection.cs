using AutoBalance.Results;

namespace AutoBalance.Reports;

/// <summary>The reserve's distribution, and the tables and caveats that <c>reserve</c> prints.</summary>
internal static class ReserveSection
{
    public static Html Render(Reserve reserve) => $"""
        <section id="reserve"><h2>The reserve</h2>
        <p>{reserve.Summary}</p>
        {ReserveChart.Render(reserve)}
        {TableMarkup.Flow(new ReserveTables(reserve).Tables(), "reserve")}
        <div class="together"><h3>What the figures are</h3>
        <ul class="caveats">{Html.Each(reserve.Caveats, caveat => $"<li>{caveat}</li>")}</ul></div>
        </section>
        """;
}
