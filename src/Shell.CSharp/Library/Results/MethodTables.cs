using AutoBalance.Core;
using AutoBalance.Core.Trends;
using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>What a way of fitting the means has to show. Nothing else in a fit's output knows the way.</summary>
internal abstract class MethodTables
{
    protected const string UnusualCells = "unusual_cells";

    /// <summary>What the means are, as a sentence.</summary>
    public abstract string Summary { get; }

    /// <summary>How to read the prediction error.</summary>
    public abstract string Caveat { get; }

    /// <summary>JSON has each under its name, and CSV as a scope of its own.</summary>
    /// <param name="withChainLadder">False for the report, which has Mack's chain ladder beside every fit.</param>
    public virtual IEnumerable<ResultTable> Tables(bool withChainLadder) => [];

    /// <summary>What only programs are given.</summary>
    public virtual IEnumerable<Entry> Data => [Entry.Nested(UnusualCells, [])];

    /// <summary>The cells in which the fit discounted an amount.</summary>
    public virtual IEnumerable<Cell> Unusual => [];

    /// <summary>Amounts have the decimals that <paramref name="scale"/> needs.</summary>
    public static MethodTables Of(FittedModel fit, double scale) =>
        fit.Method is TrendsMethod trends ? new TrendsTables(fit, trends, scale) : new GlmTables(fit);
}

internal sealed class GlmTables(FittedModel fit) : MethodTables
{
    public override string Summary => $"Tweedie GLM with power {Figures.Plain(fit.Model.Power)}" + fit.Record switch
    {
        { PowerInterval: { } interval } =>
            $", estimated (95% interval {Figures.Plain(interval.Lower)} to {Figures.Plain(interval.Upper)}).",
        { Missing: [] } when fit.Model.Power == 1 => ", which is the chain ladder.",
        _ => ".",
    };

    public override string Caveat =>
        (fit.Model.ShockNames.Count > 0 ? "The dispersion is the GLM's; the shocks' model has its own CVs. " : "")
        + "On real data, errors of this kind have proved too small, because the payment pattern and inflation "
        + $"move. {Option("means", "trends")} allows for that.";
}
