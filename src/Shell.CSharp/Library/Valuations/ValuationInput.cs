using System.Security.Cryptography;
using AutoBalance.Files;

namespace AutoBalance;

/// <summary>A file that a valuation read.</summary>
public sealed class ValuationInput
{
    internal ValuationInput(string written, string fullPath)
    {
        (Path, FullPath) = (written, fullPath);
        using var file = new InputFile(fullPath);
        Sha256 = Convert.ToHexStringLower(SHA256.HashData(file));
    }

    /// <summary>Its path, from the valuation file's folder.</summary>
    public string Path { get; }

    /// <summary>Its path from the root.</summary>
    public string FullPath { get; }

    /// <summary>The hash of its bytes, as <c>sha256sum</c> prints it.</summary>
    public string Sha256 { get; }
}
