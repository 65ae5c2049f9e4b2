using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class BacktestCommand
{
    public static Subcommand Declare() => new(
        "backtest",
        "Fit what was known at an earlier valuation, and score the forecast against what was paid afterwards.",
        Operand.Claims,
        [
            .. BacktestOptions.Declarations, .. FitOptions.Declarations, .. ShellOptions.Printing,
            .. TriangleOptions.Declarations,
        ],
        "autobalance backtest paid.csv --cumulative --as-of 2022 --means trends",
        "autobalance backtest market.csv --cumulative --as-of 2015 --each --format csv");

    public static int Run(Request request)
    {
        var (terminal, reading) = (request.Terminal, request.Read(TriangleOptions.Declarations));
        var options = request.Read(BacktestOptions.Declarations) with { Progress = terminal.Progress("Back-testing") };
        var backtest = Backtesting.Run(request.Operands, reading, options, request.Cancellation);
        terminal.Tell(backtest.Notes);
        terminal.WarnBriefly(backtest.Diagnostics);
        request.Print(backtest.ToTables());
        return ExitCode.Success;
    }
}
