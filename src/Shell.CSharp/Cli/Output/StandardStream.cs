using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace AutoBalance.Cli.Output;

/// <summary>What the system knows of standard output or standard error, by its number on Unix.</summary>
internal sealed class StandardStream(int number)
{
    /// <summary>ENABLE_PROCESSED_OUTPUT and ENABLE_VIRTUAL_TERMINAL_PROCESSING.</summary>
    private const int EscapeModes = 1 | 4;

    private int? earlierMode;

    public static StandardStream Output { get; } = new(1);

    public static StandardStream Error { get; } = new(2);

    private nint Handle => OperatingSystem.IsWindows() ? GetStdHandle(-10 - number) : number;

    public bool IsFile()
    {
        using var handle = new SafeFileHandle(Handle, ownsHandle: false);
        using var stream = handle.IsInvalid ? null : new FileStream(handle, FileAccess.Write, bufferSize: 0);
        return stream is { CanSeek: true };
    }

    /// <summary>Windows' classic console prints escape codes unless asked to obey them, and may decline.</summary>
    public bool TryAllowEscapes()
    {
        if (!OperatingSystem.IsWindows())
            return true;
        if (!GetConsoleMode(Handle, out var mode) || !SetConsoleMode(Handle, mode | EscapeModes))
            return false;
        if ((mode & EscapeModes) != EscapeModes)
            earlierMode = mode;
        return true;
    }

    /// <summary>Leaves the console as it was found.</summary>
    public void Restore()
    {
        if (earlierMode is { } mode)
            _ = SetConsoleMode(Handle, mode);
    }

    [DllImport("kernel32")]
    private static extern nint GetStdHandle(int which);

    [DllImport("kernel32")]
    private static extern bool GetConsoleMode(nint console, out int mode);

    [DllImport("kernel32")]
    private static extern bool SetConsoleMode(nint console, int mode);
}
