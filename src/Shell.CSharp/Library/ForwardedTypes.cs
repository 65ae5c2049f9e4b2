using System.Runtime.CompilerServices;
using AutoBalance;

// Programs that were compiled against a release look for the reader's types in this assembly.
[assembly: TypeForwardedTo(typeof(AbsentCells))]
[assembly: TypeForwardedTo(typeof(Amounts))]
[assembly: TypeForwardedTo(typeof(DateOrder))]
[assembly: TypeForwardedTo(typeof(DecimalMark))]
[assembly: TypeForwardedTo(typeof(Diagnostic))]
[assembly: TypeForwardedTo(typeof(Grain))]
[assembly: TypeForwardedTo(typeof(InputException))]
[assembly: TypeForwardedTo(typeof(LineRead))]
[assembly: TypeForwardedTo(typeof(LineReading))]
[assembly: TypeForwardedTo(typeof(OptionDeclaration))]
[assembly: TypeForwardedTo(typeof(OptionDeclaration<>))]
[assembly: TypeForwardedTo(typeof(OptionKind))]
[assembly: TypeForwardedTo(typeof(OptionSet<>))]
[assembly: TypeForwardedTo(typeof(Say))]
[assembly: TypeForwardedTo(typeof(Takes))]
[assembly: TypeForwardedTo(typeof(Takes<>))]
[assembly: TypeForwardedTo(typeof(TriangleFile))]
[assembly: TypeForwardedTo(typeof(TriangleOptions))]
[assembly: TypeForwardedTo(typeof(TriangleReading))]
[assembly: TypeForwardedTo(typeof(Wording))]
