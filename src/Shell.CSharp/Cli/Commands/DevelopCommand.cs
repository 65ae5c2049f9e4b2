using System.CommandLine;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

internal static class DevelopCommand
{
    /// <summary>More would bury the results of many lines.</summary>
    private const int MaxWarnings = 20;

    private static readonly OutputKind Reserves = new("The reserves are CSV: name the file .csv.", ".csv", ".txt");

    public static Command Create(Terminal terminal)
    {
        var files = new ClaimsArgument();
        var output = Options.Out("FILE", "Write the reserves here as CSV, for --booked. With -, print only them.");
        var by = Options.Choice<Breakdown>("--by", "With array, show and write only each line's total.");
        var earned = EarnedFlag.Create();
        var command = new Subcommand(
            "develop",
            "Give link ratios, factors, and the textbook reserves with Mack's errors. For one line, begin a selection "
                + "with LINE:.",
            "autobalance develop paid.csv --cumulative",
            "autobalance develop paid.csv --cumulative --last 5 --tail-factor liability:1.05 --out booked.csv",
            "autobalance develop claims.csv --cumulative --exposure premium --method cape-cod") { files, output };
        var selectionFlags = new SelectionFlags(command);
        command.Add(earned);
        command.Add(by);
        var results = new ResultFlags(command, terminal);
        var flags = new TriangleFlags(command);

        command.SetAction(parse =>
        {
            var (paths, target) = (parse.GetRequiredValue(files), parse.GetValue(output));
            var (selections, byOrigin) = (selectionFlags.Read(parse), parse.GetValue(by) != Breakdown.Array);
            if (target == "-" && results.Format(parse) is not null)
                throw new InputException("--out - prints the reserves in place of the results. Leave out --format.");

            var (options, columns) = (flags.Read(parse), selectionFlags.LossRatioColumns(parse));
            if (target is not (null or "-"))
                Reserves.Check(target, [.. paths, .. options.Incurred, .. options.Outstanding]);
            if (columns.Count > 0 && (options.Sum || options.Grain is not null))
                throw new InputException("--sum and --grain would add up a column of loss ratios. Give a number.");
            if (columns.Count > 0 && paths.Contains("-"))
                throw new InputException("A column of loss ratios cannot come from standard input. Name a file.");

            terminal.Progress("Reading");
            var reading = TriangleFile.Read(paths, options);
            reading.Statement.ToList().ForEach(terminal.Note);
            reading.Warnings.Where(text => !columns.Exists(each => text.Contains($"'{each.Column}' are left out")))
                .ToList().ForEach(terminal.Warn);
            selections.AddRange(columns.Select(each => new Selection
            {
                Line = each.Line,
                LossRatios = TriangleFile.Read(paths, options with { Exposure = each.Column }).Claims.Lines
                    .ToDictionary(line => line.Name, line => line.Exposure),
            }));

            var development = reading.Claims
                .Develop(new() { Selections = selections, Earned = parse.GetValue(earned) });
            development.Warnings.Take(MaxWarnings).ToList().ForEach(terminal.Warn);
            if (development.Warnings.Count - MaxWarnings is > 0 and var more)
                terminal.Warn($"There are {more} more warnings. --format json has them all.");

            var tables = development.ToTables(byOrigin);
            if (target == "-")
            {
                using var text = new StringWriter();
                development.Write(text, byOrigin);
                results.Save(parse, tables);
                terminal.Print(text.ToString());
                return;
            }

            if (target is not null)
            {
                development.Save(target, byOrigin, terminal.Cancellation);
                terminal.Note($"Wrote the reserves to {target}.");
            }

            results.Print(parse, tables);
        });
        return command;
    }
}
