using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance.Results;

/// <summary>What observed cells say of the shocks.</summary>
internal sealed class GivenTables(ConditionalModel given)
{
    /// <summary>Of more shock variates than this, people are shown only those that reach the future.</summary>
    private const int FewShocks = 40;

    private Entry[] Summary =>
    [
        Entry.Data("method", given.Method),
        Entry.Data("cells", given.Cells),
        Entry.Data("r_hat", given.RHat),
        Entry.Data("effective_size", given.EffectiveSize),
    ];

    /// <summary>The key <c>given</c>, where cells were given.</summary>
    public static Entry[] Json(ConditionalModel? given) => given is null ? [] : [new GivenTables(given).Json()];

    /// <summary>The table that people are shown, where there is one.</summary>
    public static IEnumerable<ResultTable> Shown(ConditionalModel? given) =>
        given?.Shocks.Count > 0 ? new GivenTables(given).Shown() : [];

    /// <summary>Only programs get the standard error of a sampled mean.</summary>
    public static Entry[] Row(ShockPosterior shock) =>
    [
        Entry.Label("name", "shock", shock.Name),
        Entry.Label("subset", "subset", shock.Subset),
        new("cells", "observed cells", shock.Cells),
        Entry.Fixed(null, "mean", shock.Mean.Value),
        Entry.Data("mean", shock.Mean.Value).With(ErrorKind.StandardError, shock.Mean.Error),
        Entry.Fixed("sd", "SD", shock.Sd),
        Entry.Fixed("prior_sd", "prior SD", shock.PriorSd),
        new("reaches_future", "reaches the future", shock.ReachesFuture),
    ];

    private Entry Json() => Entry.Data(
        "given", new Record { Summary, { "shocks", given.Shocks.Select(shock => Record.Of(Row(shock))) } });

    private IEnumerable<ResultTable> Shown()
    {
        var shown = given.Shocks.Where(shock => given.Shocks.Count <= FewShocks || shock.ReachesFuture).ToList();
        var which = shown.Count == given.Shocks.Count
            ? ""
            : $" Of {Figures.Count(given.Shocks.Count)}, these reach the future; JSON and CSV have all.";
        var chains = given is { RHat: { } rHat, EffectiveSize: { } size }
            ? $" The chains' R-hat is at most {Figures.Fixed(rHat)}, and they are worth {Figures.Count(size)} "
                + "independent draws or more."
            : "";
        if (shown.Count > 0)
        {
            yield return new("shocks", "The shocks, given the data", shown.Select(Row))
            {
                Caption = $"Each shock variate given the data, as a multiple of its prior mean.{which}{chains}",
            };
        }
    }
}
