using AutoBalance.Files;
using AutoBalance.Tables;

namespace AutoBalance;

/// <summary>What it takes, with the model, to draw a saved run again.</summary>
/// <param name="Seed">The seed.</param>
/// <param name="ModelHash">The run's <see cref="Simulation.ModelHash"/>.</param>
/// <param name="SamplerVersion">The <see cref="Simulation.SamplerVersion"/> that drew it.</param>
/// <param name="Version">The release of AutoBalance that drew it.</param>
/// <param name="FirstReplicate">The number of its first replicate.</param>
/// <param name="Replicates">How many replicates it holds.</param>
/// <param name="Cells">The cells that it holds.</param>
/// <param name="Components">Whether it holds the components.</param>
/// <param name="Rows">How many rows it has, not counting a header.</param>
public sealed record RunRecord(
    long Seed,
    string ModelHash,
    int SamplerVersion,
    string Version,
    long FirstReplicate,
    long Replicates,
    CellSelection Cells,
    bool Components,
    long Rows)
{
    internal Entry[] Entries =>
    [
        Entry.Data("seed", Seed),
        Entry.Data("model_hash", ModelHash),
        Entry.Data("sampler_version", SamplerVersion),
        Entry.Data("version", Version),
        Entry.Data("first_replicate", FirstReplicate),
        Entry.Data("replicates", Replicates),
        Entry.Data("cells", Figures.Name(Cells)),
        Entry.Data("components", Components),
        Entry.Data("rows", Rows),
    ];

    internal void WriteJson(Stream stream) => Json.Write(stream, Record.Of(Entries));
}
