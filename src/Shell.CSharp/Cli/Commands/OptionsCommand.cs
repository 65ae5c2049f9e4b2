using System.Text.Json;
using System.Text.Json.Nodes;
using AutoBalance.Cli.Output;
using AutoBalance.Cli.Parsing;

namespace AutoBalance.Cli.Commands;

/// <summary>Prints the declarations, from which the Python and R functions are generated.</summary>
internal static class OptionsCommand
{
    public static Subcommand Declare() => new(
        "options", "Print every command's options as JSON, for those who write front ends.", Operand.None, [],
        "autobalance options > options.json");

    public static int Run(Request request, IEnumerable<Subcommand> commands)
    {
        var json = new JsonObject
        {
            ["commands"] = List(commands.Where(command => command.Operand != Operand.None), command => new JsonObject
            {
                ["name"] = command.Name,
                ["help"] = command.Description,
                ["takes"] = Lower(command.Operand),
                ["options"] = List(command.Declared, Describe),
            }),
            ["valuation_sections"] = List(ValuationFile.Sections, section => new JsonObject
            {
                ["name"] = section.Key,
                ["options"] = List(section.Value, Describe),
            }),
        };
        using (var writer = new Utf8JsonWriter(request.Terminal.Bytes, new() { Indented = true, NewLine = "\n" }))
            json.WriteTo(writer);
        request.Terminal.Print("\n");
        return ExitCode.Success;
    }

    private static JsonObject Describe(OptionDeclaration option) => new()
    {
        ["name"] = option.Name,
        ["kind"] = Lower(option.Kind),
        ["placeholder"] = option.Placeholder,
        ["help"] = string.Concat(
            option.Help.Parts.Select(part => part.Kind == PartKind.Option ? $"`{part.Text}`" : part.Text)),
        ["default"] = option.Default,
        ["choices"] = List(option.Choices, choice => choice),
        ["repeats"] = option.Repeats,
        ["by_line"] = option.ByLine,
    };

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> describe) =>
        new(items.Select(describe).ToArray());

    private static string Lower(Enum choice) => choice.ToString().ToLowerInvariant();
}
