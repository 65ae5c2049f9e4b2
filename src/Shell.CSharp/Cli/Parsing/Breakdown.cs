namespace AutoBalance.Cli.Parsing;

/// <summary>How far <c>--by</c> breaks down the reserves of claims.</summary>
internal enum Breakdown
{
    Array,
    Origin,
}
