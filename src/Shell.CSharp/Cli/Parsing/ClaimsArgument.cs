using System.CommandLine;

namespace AutoBalance.Cli.Parsing;

/// <summary>The files of claims that a command reads.</summary>
internal sealed class ClaimsArgument : Argument<string[]>
{
    public ClaimsArgument()
        : base("FILE")
    {
        Arity = ArgumentArity.OneOrMore;
        Description = "Triangles, wide or long, or lists of payments, in CSV, Excel or Parquet files.";
    }
}
