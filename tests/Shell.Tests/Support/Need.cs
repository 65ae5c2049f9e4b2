namespace AutoBalance.Tests;

/// <summary>
/// What a test may need beyond the SDK, each as a line of bash that succeeds only if the need is met. It uses the
/// program, because one that is on the PATH may be broken or may lack a package.
/// </summary>
internal static class Need
{
    /// <summary>The Python that the tests run.</summary>
    public const string Python = "\"${PYTHON:-python3}\"";

    public const string Bash = "true";
    public const string NamedPipes = "mkfifo pipe";
    public const string StandardOutputByName = "test -e /dev/stdout";
    public const string FileSizeLimits = "ulimit -f 100";
    public const string Proc = "test -d /proc/self";
    public const string Terminals = $"{Python} -c 'import pty; pty.openpty()'";
    public const string R = "Rscript -e 'cat(6 * 7)' | grep 42";
    public const string DuckDb = "node -e 'require(\"@duckdb/node-api\").DuckDBInstance.create()'";

    public const string Chromium =
        $"echo '<script>document.write(6 * 7)</script>' >page.html; {Browser.Command} --dump-dom page.html | grep 42";
}
