using System.Reflection;
using AutoBalance.Benchmarks;

var benchmarks = Assembly.GetExecutingAssembly().GetTypes()
    .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IBenchmark)))
    .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
    .ToDictionary(benchmark => benchmark.Name);

if (args.Length == 0 || !args.All(benchmarks.ContainsKey))
{
    Console.Error.WriteLine($"Name the benchmarks to run: {string.Join(", ", benchmarks.Keys.Order())}");
    return 2;
}

foreach (var name in args)
{
    Console.WriteLine($"## {name}");
    benchmarks[name].Run();
}

return Environment.ExitCode;
