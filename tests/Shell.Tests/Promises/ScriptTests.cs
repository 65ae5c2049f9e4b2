using Mono.Cecil;

namespace AutoBalance.Tests;

public sealed class ScriptTests
{
    /// <summary>
    /// A C# collection expression makes an F# list through a builder that only the netstandard2.1 build of FSharp.Core
    /// has, and <c>dotnet fsi</c> loads the other. Use <c>ListModule.OfSeq</c>.
    /// </summary>
    [Fact]
    public void No_shipped_code_needs_the_list_builder_that_FSharp_scripts_lack()
    {
        var modules = Directory.GetFiles(AppContext.BaseDirectory, "AutoBalance*.dll")
            .Select(ModuleDefinition.ReadModule).ToList();
        var users =
            from type in modules.SelectMany(module => module.GetTypes())
            from method in type.Methods.Where(method => method.HasBody)
            from called in method.Body.Instructions.Select(instruction => instruction.Operand).OfType<MethodReference>()
            where called.DeclaringType.FullName is "Microsoft.FSharp.Collections.FSharpList"
                or "Microsoft.FSharp.Collections.FSharpSet"
            select method.FullName;

        Assert.Contains(modules, module => module.Name == "AutoBalance.dll");
        Assert.Empty(users.Distinct());
    }
}
