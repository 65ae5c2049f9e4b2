using AutoBalance.Core;

namespace AutoBalance.Reserving;

/// <summary>Adds the risk margin to a reserve, and each array's part of it.</summary>
internal static class RiskMargins
{
    /// <summary>The level of the capital that a risk margin pays for.</summary>
    public const double CapitalLevel = 0.995;

    /// <summary>The options of the extra one-year run that gives a margin its capital.</summary>
    public static ReserveOptions Options { get; } = new() { Levels = [CapitalLevel] };

    /// <summary>Whether a reserve with these options has each array's capital, and so needs no extra run.</summary>
    public static bool CanUse(ReserveOptions options) =>
        options.Horizon == ReserveHorizon.OneYear && options.Levels.Contains(CapitalLevel)
        && (options.By == ReserveGrouping.Array || options.WithinArrays);

    /// <param name="reserve">The reserve.</param>
    /// <param name="year">The one-year reserve, with its capital.</param>
    /// <param name="question">The one-year question that it answers.</param>
    /// <param name="options">The cost of capital, if any, and the taper.</param>
    public static Reserve Add(Reserve reserve, Reserve year, Question question, ReserveOptions options)
    {
        if (options.CostOfCapital is not { } rate)
            return reserve;

        var level = year.Total.Levels.TakeWhile(at => at.Level != CapitalLevel).Count();
        var (capital, (factor, floor)) = (year.Total.Capital[level], options.Taper ?? (1, 1));
        var runOff = CostOfCapital.runOff(question, question.Total, rate, factor, floor, capital.Value);
        var margin = CostOfCapital.margin(capital, runOff);

        var parts = question.Groups.Zip(year.Allocations[level].Capital).ToLookup(x => x.First.Array, x => x.Second);
        var shares = CostOfCapital.shares(
            question, factor, floor, [.. question.Arrays.Select(array => parts[array.Array].Sum(part => part.Value))]);
        ReserveFigures[] arrays =
            [.. reserve.Arrays.Zip(shares, (array, share) => array with { RiskMargin = share * margin.Value })];
        return reserve with
        {
            RiskMargin = new() { Amount = margin, Rate = rate, Capital = capital, RunOff = runOff },
            Arrays = arrays,
            Groups = options.By == ReserveGrouping.Array ? arrays : reserve.Groups,
        };
    }
}
