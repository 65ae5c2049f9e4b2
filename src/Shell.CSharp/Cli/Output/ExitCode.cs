namespace AutoBalance.Cli.Output;

internal static class ExitCode
{
    public const int Success = 0;
    public const int Unbalanced = 1;
    public const int BadInput = 2;
    public const int Failure = 3;

    /// <summary>What a shell reports after Ctrl-C.</summary>
    public const int Interrupted = 130;
}
