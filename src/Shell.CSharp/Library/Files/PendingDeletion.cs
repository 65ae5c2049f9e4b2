using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace AutoBalance.Files;

/// <summary>
/// Has Windows delete an open file if the process ends before this is disposed. Python and R stop a program there
/// with no signal, so it cannot tidy up. <see cref="FileOptions.DeleteOnClose"/> will not do: it cannot be undone.
/// </summary>
internal sealed class PendingDeletion(SafeFileHandle handle) : IDisposable
{
    /// <summary>The right to delete, and FileDispositionInfo.</summary>
    private const int Delete = 0x10000, Disposition = 4;

    /// <summary>Null where the system or the disk cannot do it.</summary>
    public static PendingDeletion? Of(FileStream file)
    {
        if (!OperatingSystem.IsWindows())
            return null;

        var handle = ReOpenFile(file.SafeFileHandle, Delete, FileShare.ReadWrite | FileShare.Delete, 0);
        if (!handle.IsInvalid && SetFileInformationByHandle(handle, Disposition, 1, sizeof(byte)))
            return new(handle);
        handle.Dispose();
        return null;
    }

    /// <summary>If this fails the file goes, and renaming it says so.</summary>
    public void Dispose()
    {
        _ = SetFileInformationByHandle(handle, Disposition, 0, sizeof(byte));
        handle.Dispose();
    }

    [DllImport("kernel32")]
    private static extern SafeFileHandle ReOpenFile(SafeFileHandle file, int access, FileShare share, int flags);

    [DllImport("kernel32")]
    private static extern bool SetFileInformationByHandle(SafeFileHandle file, int kind, in byte value, int size);
}
