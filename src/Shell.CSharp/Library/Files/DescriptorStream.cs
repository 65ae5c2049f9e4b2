using System.Runtime.InteropServices;

namespace AutoBalance.Files;

/// <summary>
/// Writes to a Unix file descriptor that is open already. Neither of .NET's streams will do: the console's hides a
/// closed pipe, so a long run would go on for nothing, and a file's gives up when a non-blocking pipe is full.
/// </summary>
internal sealed class DescriptorStream(int descriptor) : WriteOnlyStream
{
    /// <summary>EINTR and POLLOUT.</summary>
    private const short Interrupted = 4, Writable = 4;

    /// <summary>EAGAIN.</summary>
    private static readonly int Full = OperatingSystem.IsLinux() ? 11 : 35;

    /// <exception cref="IOException">The write failed. Its <c>HResult</c> is the system's error number.</exception>
    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            var written = Write(descriptor, ref MemoryMarshal.GetReference(buffer), buffer.Length);
            var error = Marshal.GetLastPInvokeError();
            if (written >= 0)
                buffer = buffer[(int)written..];
            else if (error == Full)
                AwaitRoom();
            else if (error != Interrupted)
                throw new IOException($"The output was cut short. {Marshal.GetPInvokeErrorMessage(error)}.", error);
        }
    }

    /// <summary>If the wait fails, the next write says why.</summary>
    private void AwaitRoom()
    {
        var request = new PollRequest(descriptor, Writable, 0);
        _ = Poll(ref request, count: 1, timeout: -1);
    }

    [DllImport("libc", EntryPoint = "write", SetLastError = true)]
    private static extern nint Write(int descriptor, ref byte bytes, nint count);

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest request, nuint count, int timeout);

    private record struct PollRequest(int Descriptor, short Events, short Returned);
}
