using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Sampling;

namespace AutoBalance.Cli;

/// <summary>A reserve, for people.</summary>
internal sealed class ReserveTables(Reserve reserve, Terminal terminal)
{
    private readonly string by = reserve.By.ToString().ToLowerInvariant();

    public void Show()
    {
        terminal.Paragraph(reserve.Summary);
        Sums("array", reserve.Arrays);
        if (reserve.By != ReserveGrouping.Array && reserve.Groups.Count > 0)
            Sums(by, reserve.Groups);
        if (reserve.ProcessSd > 0)
        {
            if (reserve.Groups.Count > 1)
                Allocation();
            if (reserve.Arrays.Count > 1)
                Correlations();
            if (reserve.VarianceShares.Count > 1)
                VarianceShares();
        }

        terminal.Line();
        foreach (var caveat in reserve.Caveats)
            terminal.Paragraph(caveat, "- ");
    }

    private void Sums(string heading, IReadOnlyList<ReserveFigures> sums)
    {
        static string Skewness(double? value) => value is { } x ? Figures.Fixed(x) : "-";
        string[] Row(string name, ReserveFigures sum, Func<Estimate, double> part, string cv) =>
        [
            name, Amount(part(sum.Mean)), Amount(part(sum.Sd)), cv, Skewness(sum.Skewness is { } x ? part(x) : null),
            .. sum.Levels.SelectMany(at => new[] { Amount(part(at.Var)), Amount(part(at.Tvar)) }),
        ];

        var rows = sums.Append(reserve.Total).SelectMany(sum => WithErrors(
            Row(sum.Name, sum, figure => figure.Value, sum.Cv is { } cv ? Figures.Percent(cv) : "-"),
            Row("", sum, figure => figure.Error, "")));
        var measures = reserve.Total.Levels.Select(at => Figures.Level(at.Level))
            .SelectMany(level => new[] { $"VaR {level}", $"TVaR {level}" });
        terminal.Line();
        terminal.Table([heading, "mean", "SD", "CV", "skewness", .. measures], rows);
    }

    private void Allocation()
    {
        IEnumerable<string[]> Row(string name, IEnumerable<Estimate> amounts) =>
            WithErrors([name, .. amounts.Select(Amount)], ["", .. amounts.Select(amount => Amount(amount.Error))]);

        Heading("The total TVaR, allocated by each part's mean over the total's worst outcomes:");
        terminal.Table(
            [by, .. reserve.Allocations.Select(at => Figures.Level(at.Level))],
            [
                .. reserve.Groups.SelectMany((sum, k) =>
                    Row(sum.Name, reserve.Allocations.Select(at => at.Amounts[k]))),
                .. Row(reserve.Total.Name, reserve.Total.Levels.Select(at => at.Tvar)),
                .. Row("diversification benefit", reserve.Allocations.Select(at => at.Diversification)),
            ]);
    }

    private void Correlations()
    {
        static IEnumerable<string> Cells(IEnumerable<Estimate?> row, Func<Estimate, double> part) =>
            row.Select(entry => entry is { } correlation ? Figures.Fixed(part(correlation)) : "-");

        Heading("Correlations between the arrays' reserves:");
        terminal.Table(
            ["array", .. reserve.Arrays.Select(array => array.Name)],
            reserve.Arrays.Zip(reserve.Correlations).SelectMany(row => WithErrors(
                [row.First.Name, .. Cells(row.Second, r => r.Value)], ["", .. Cells(row.Second, r => r.Error)])));
    }

    private void VarianceShares()
    {
        terminal.Line();
        terminal.Table(
            ["component", "share of the total's process variance"],
            reserve.VarianceShares.Select(part => new[] { part.Component, Figures.Percent(part.Share) }));
    }

    /// <summary>Under a row of sampled figures go their standard errors.</summary>
    private IEnumerable<string[]> WithErrors(string[] values, string[] errors) =>
        reserve.Sampling is null ? [values] : [values, ["  standard error", .. errors[1..]]];

    private void Heading(string text)
    {
        terminal.Line();
        terminal.Line(text);
        terminal.Line();
    }

    private string Amount(Estimate amount) => Amount(amount.Value);

    private string Amount(double amount) => reserve.Format(amount);
}
