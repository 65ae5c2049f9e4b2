using System.Runtime.InteropServices;

namespace AutoBalance.Files;

/// <summary>Writes to redirected standard output on Windows, where the console's stream hides a closed pipe.</summary>
internal sealed class WindowsOutputStream : WriteOnlyStream
{
    private const int StandardOutput = -11;

    /// <summary>ERROR_BROKEN_PIPE, ERROR_NO_DATA and ERROR_PIPE_NOT_CONNECTED, and Unix's EPIPE.</summary>
    private const int BrokenPipe = 109, Closing = 232, NotConnected = 233, ClosedPipe = 32;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        for (int written; !buffer.IsEmpty; buffer = buffer[written..])
        {
            ref var bytes = ref MemoryMarshal.GetReference(buffer);
            if (!WriteFile(GetStdHandle(StandardOutput), ref bytes, buffer.Length, out written, 0))
            {
                var error = Marshal.GetLastPInvokeError();
                throw new IOException(
                    $"The output was cut short. {Marshal.GetPInvokeErrorMessage(error)}",
                    error is BrokenPipe or Closing or NotConnected ? ClosedPipe : Marshal.GetHRForLastWin32Error());
            }

            // A pipe that does not block takes nothing while it is full.
            if (written == 0)
                Thread.Sleep(1);
        }
    }

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int which);

    [DllImport("kernel32", SetLastError = true)]
    private static extern bool WriteFile(nint file, ref byte bytes, int count, out int written, nint overlapped);
}
