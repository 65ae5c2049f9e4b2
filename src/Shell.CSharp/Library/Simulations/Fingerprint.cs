using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using AutoBalance.Core;

namespace AutoBalance.Simulations;

/// <summary>Hashes the compiled model, so that two files with one meaning have one hash.</summary>
internal static class Fingerprint
{
    public static string Of(Model model, double[]? observed)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

        // Each list starts with its length, so that no two models give the same bytes.
        void Add<T>(params ReadOnlySpan<T> values) where T : struct
        {
            hash.AppendData(BitConverter.GetBytes(values.Length));
            hash.AppendData(MemoryMarshal.AsBytes(values));
        }

        var (grid, loadings) = (model.Grid, model.Loadings);
        foreach (var names in new[] { grid.Origins, grid.Developments, model.ArrayNames, model.ShockNames })
        {
            Add(names.Count);
            foreach (var name in names)
                Add<byte>(Encoding.UTF8.GetBytes(name));
        }

        Add(grid.DevelopmentsPerOrigin, grid.Valuation);
        foreach (var numbers in new[] { model.Layout.Slots, loadings.Start, loadings.Variate, loadings.Component })
            Add<int>(numbers);
        foreach (var numbers in new[] { [model.Power], loadings.Fixed, loadings.Loading, loadings.Index })
            Add<double>(numbers);
        if (observed is not null)
        {
            // A NaN's bits depend on the hardware.
            Add<bool>(Array.ConvertAll(observed, double.IsNaN));
            Add<double>(Array.FindAll(observed, double.IsFinite));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
