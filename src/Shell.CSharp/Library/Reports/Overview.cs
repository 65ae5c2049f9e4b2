using AutoBalance.Core;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Reports;

/// <summary>What a reader wants first, at the top of the page and on a workbook's first sheet.</summary>
internal static class Overview
{
    public static string Outline(Model model)
    {
        var grid = model.Grid;
        return string.Join(" · ",
            Figures.Count(model.ArrayNames.Count, "array"),
            $"{Figures.Count(grid.Origins.Count, "origin")} ({grid.Origins[0]} to {grid.Origins[^1]})",
            Figures.Count(grid.Developments.Count, "development"),
            Figures.Count(model.ShockNames.Count, "shock"),
            $"Tweedie power {Figures.Plain(model.Power)}");
    }

    public static IEnumerable<Entry> Headlines(Reserve reserve)
    {
        Entry Amount(string name, double value) => Entry.Number(null, name, value, reserve.Format);

        var (total, discounted) = (reserve.Total, reserve.Discount is null ? "" : ", discounted");
        if (reserve.Method == ReserveMethod.Bootstrap)
        {
            yield return Amount($"Fitted reserve{discounted}", reserve.ProcessMean);
            yield return Amount("Bootstrap mean", total.Mean.Value);
        }
        else
        {
            yield return Amount($"Mean reserve{discounted}", total.Mean.Value);
        }

        var isProcessAlone = reserve.Method is ReserveMethod.Exact or ReserveMethod.Simulation;
        yield return Amount(isProcessAlone ? "SD, process risk alone" : "SD, with estimation error", total.Sd.Value);

        var highest = total.Levels.MaxBy(at => at.Level)!;
        yield return Amount($"VaR {Figures.Level(highest.Level)}", highest.Var.Value);
        yield return Amount($"TVaR {Figures.Level(highest.Level)}", highest.Tvar.Value);
    }
}
