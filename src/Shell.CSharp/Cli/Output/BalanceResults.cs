using AutoBalance.Core;
using AutoBalance.Files;

namespace AutoBalance.Cli;

internal sealed class BalanceResults(Balancing balancing) : IResults
{
    private readonly Grid grid = balancing.Model.Grid;

    private double Reserve => balancing.Arrays.Sum(array => array.Reserve);

    public void Show(Terminal terminal)
    {
        terminal.Paragraph(balancing.Moved
            ? "Every cell keeps its mean. The CVs and shares moved by "
                + $"{Figures.Fixed(balancing.Distance)} in logarithms, as a root mean square weighted by the means."
            : "The model is balanced already, and nothing moved.");
        terminal.Line();
        terminal.Table(
            ["array", "component", "share before", "share after"],
            balancing.Arrays.SelectMany(array => array.Shares.Select((share, position) => new[]
            {
                position == 0 ? array.Name : "", share.Before.Component,
                Figures.Share(share.Before), Figures.Share(share.Before, share.After),
            })),
            labels: 2);

        if (balancing.Moved)
        {
            terminal.Line();
            terminal.Table(
                ["cell whose CV moved most", "CV before", "CV after"],
                balancing.Arrays.Select(array => array.LargestCvChange).OfType<CvChange>().Select(cv =>
                    new[] { grid.Describe(cv.Cell), Figures.Fixed(cv.Before, 4), Figures.Fixed(cv.After, 4) }));
        }

        terminal.Line();
        terminal.Table(
            ["array", "reserve", "SD before", "SD after", "change"],
            balancing.Arrays.Select(
                array => Row(array.Name, array.Reserve, array.ReserveSdBefore, array.ReserveSdAfter))
                .Append(Row("total", Reserve, balancing.ReserveSdBefore, balancing.ReserveSdAfter)));
    }

    public object ToJson() => new
    {
        balancing.Moved,
        balancing.Distance,
        Total = new { Reserve, balancing.ReserveSdBefore, balancing.ReserveSdAfter },
        Arrays = balancing.Arrays.Select(array => new
        {
            array.Name,
            array.Reserve,
            array.ReserveSdBefore,
            array.ReserveSdAfter,
            Shares = array.Shares.ToDictionary(
                share => share.Before.Component,
                share => new { Before = new { share.Before.Min, share.Before.Max }, share.After }),
            LargestCvChange = array.LargestCvChange is { } cv
                ? new { Origin = grid.Origin(cv.Cell), Development = grid.Development(cv.Cell), cv.Before, cv.After }
                : null,
        }),
        balancing.Warnings,
    };

    public Tidy ToCsv() => new(
        [
            "array", "reserve", "reserve_sd_before", "reserve_sd_after",
            "component", "share_before_min", "share_before_max", "share_after",
        ],
        from array in balancing.Arrays
        from share in array.Shares.DefaultIfEmpty()
        select new object?[]
        {
            array.Name, array.Reserve, array.ReserveSdBefore, array.ReserveSdAfter,
            share?.Before.Component, share?.Before.Min, share?.Before.Max, share?.After,
        });

    private string[] Row(string name, double reserve, double before, double after) =>
    [
        name, Figures.Amount(reserve, Reserve),
        Figures.Amount(before, balancing.ReserveSdBefore), Figures.Amount(after, balancing.ReserveSdBefore),
        before > 0 ? Figures.Percent(after / before - 1) : "-",
    ];
}
