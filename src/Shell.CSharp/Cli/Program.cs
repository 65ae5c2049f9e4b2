using System.Runtime.InteropServices;
using AutoBalance.Cli;
using AutoBalance.Cli.Output;

// SIGXCPU and SIGXFSZ, which a limit on processor time or on a file's size sends.
const PosixSignal TimeLimit = (PosixSignal)24, FileSizeLimit = (PosixSignal)25;

var interruption = new CancellationTokenSource();
var terminal = Terminal.OfConsole(interruption.Token);
PosixSignal[] signals =
[
    PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT,
    .. OperatingSystem.IsWindows() ? [] : new[] { TimeLimit, FileSizeLimit },
];

// They are never disposed: a signal may still be on its way when the command ends.
var handlers = Array.ConvertAll(signals, signal => PosixSignalRegistration.Create(signal, Handle));
var code = CommandLine.Run(args, terminal);
GC.KeepAlive(handlers);
LeaveConsole();
return code;

// A signal still ends the process at once. Cancelling first removes any half-written file.
void Handle(PosixSignalContext context)
{
    // Past the size limit the write fails too, and that is reported like a full disk.
    context.Cancel = context.Signal == FileSizeLimit;
    if (context.Cancel)
        return;

    interruption.Cancel();
    LeaveConsole();
}

void LeaveConsole()
{
    terminal.Status?.Stop();
    StandardStream.Output.Restore();
    StandardStream.Error.Restore();
}
