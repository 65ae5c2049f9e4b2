using System.Collections.Concurrent;
using System.ComponentModel;

namespace AutoBalance.Tests;

/// <summary>A test of the public triangles, skipped without them.</summary>
internal sealed class DataFactAttribute : FactAttribute
{
    public DataFactAttribute() =>
        Skip = Directory.Exists(Repository.Data) ? null : "AUTOBALANCE_DATA does not name a folder.";
}

/// <summary>The same, for several cases.</summary>
internal sealed class DataTheoryAttribute : TheoryAttribute
{
    public DataTheoryAttribute() => Skip = new DataFactAttribute().Skip;
}

/// <summary>A test that runs other programs, skipped with the reason if a <see cref="Need"/> is not met.</summary>
internal sealed class FactNeedingAttribute : FactAttribute
{
    /// <summary>Long enough for a browser's first start on a busy machine.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    private static readonly ConcurrentDictionary<string, string?> Reasons = new();

    public FactNeedingAttribute(params string[] needs) =>
        Skip = needs.Select(need => Reasons.GetOrAdd(need, WhyUnmet, Patience)).FirstOrDefault(why => why is not null);

    /// <summary>Tries a need. The result is null if it is met.</summary>
    public static string? WhyUnmet(string need, TimeSpan patience)
    {
        try
        {
            using var scratch = new Scratch();
            var run = Shell.Bash(need, scratch, patience);
            return run.Code == 0 ? null : $"It needs this to work: {need}\nExit code {run.Code}. {run.Error}".Trim();
        }
        catch (TimeoutException)
        {
            return $"It needs this to work: {need}\nIt did not end within {patience.TotalSeconds} s.";
        }
        catch (Win32Exception error)
        {
            return $"It needs bash. {error.Message}";
        }
    }
}
