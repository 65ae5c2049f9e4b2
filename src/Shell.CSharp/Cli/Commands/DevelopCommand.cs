using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class DevelopCommand
{
    private static readonly OptionDeclaration<string> Out =
        ShellOptions.Out(
            "FILE", $"Write the reserves here to be booked, as CSV or a whole workbook. With -, print only them.");

    private static readonly OptionDeclaration<Breakdown> By =
        new("by", Takes.Choice<Breakdown>(), $"With array, show and write only each line's total.");

    public static Subcommand Declare() => new(
        "develop",
        "Give link ratios, factors, and the textbook reserves with Mack's errors.",
        Operand.Claims,
        [Out, .. DevelopOptions.Declarations, By, .. ShellOptions.Printing, .. TriangleOptions.Declarations],
        "autobalance develop paid.csv --cumulative",
        "autobalance develop paid.csv --cumulative --last 5 --tail-factor liability:1.05 --out booked.csv",
        "autobalance develop claims.csv --cumulative --exposure premium --method cape-cod",
        "autobalance develop claims.csv --cumulative --incurred incurred --select 'last 2=incurred-chain-ladder'");

    public static int Run(Request request)
    {
        var (terminal, path) = (request.Terminal, request.Value(Out));
        var byOrigin = request.Value(By, Breakdown.Origin) == Breakdown.Origin;
        var asked = request.Read(DevelopOptions.Declarations);
        var howToRead = request.Read(TriangleOptions.Declarations);
        request.CheckFormat(path, "the reserves");
        request.CheckOutput(path, OutputKind.Reserves);

        terminal.Progress("Reading");
        var (reading, options) = asked.Read(request.Operands, howToRead);
        var development = request.Describe(reading).Develop(options);
        terminal.WarnBriefly(development.Diagnostics);

        var tables = development.ToTables(byOrigin);
        if (path == "-")
        {
            using var text = new StringWriter();
            development.Write(text, byOrigin);
            request.Save(tables);
            terminal.Print(text.ToString());
            return ExitCode.Success;
        }

        if (path is not null)
        {
            if (path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase))
                development.SaveWorkbook(path, request.Cancellation);
            else
                development.Save(path, byOrigin, request.Cancellation);
            terminal.Wrote(path, "the reserves");
        }

        request.Print(tables);
        return ExitCode.Success;
    }
}
