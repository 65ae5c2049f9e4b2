using System.Runtime.CompilerServices;

namespace AutoBalance.Sampling;

/// <summary>Keeps infinities and NaN out of simulated results.</summary>
internal static class Amount
{
    [MethodImpl(VectorLoop.Inline)]
    public static double Checked(double amount) => double.IsFinite(amount) ? amount : throw Overflow();

    private static OverflowException Overflow() =>
        new("A simulated amount is too large for a double. State the amounts in a larger unit.");
}
