using AutoBalance.Files;

namespace AutoBalance.Cli;

/// <summary>What was saved.</summary>
internal sealed class SavedRunResults(string path, RunRecord record) : IResults
{
    /// <summary>A note on standard error, since the draws themselves may be on standard output.</summary>
    public void Show(Terminal terminal)
    {
        var rows = Figures.Count(record.Rows, "row");
        terminal.Note(
            $"Wrote {rows} to {(path == "-" ? "standard output" : path)} "
            + $"(seed {record.Seed}, sampler {record.SamplerVersion}, model {record.ModelHash[..12]}).");
    }

    public object ToJson() => record;

    public Tidy ToCsv() => new(
        [
            "seed", "model_hash", "sampler_version", "version",
            "first_replicate", "replicates", "cells", "components", "rows",
        ],
        [
            [
                record.Seed, record.ModelHash, record.SamplerVersion, record.Version, record.FirstReplicate,
                record.Replicates, record.Cells.ToString().ToLowerInvariant(), record.Components, record.Rows,
            ],
        ]);
}
