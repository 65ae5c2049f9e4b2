// Shows that the tests bite: breaks the code in each listed way, in a temporary copy of the tree, and requires one of
// the tests named for that break to fail. Arguments, if any, choose breaks by a part of their names.
// With --check it only checks that every break still applies to the code.
//
//     dotnet fsi tests/mutations/run.fsx [--check | "diagonal" ...]

#load "breaks.fsx" "reader.fsx" "earned.fsx" "large-claims.fsx" "inflation.fsx" "robustness.fsx" "valuation.fsx"

open System
open System.Diagnostics
open System.IO
open System.Text.RegularExpressions
open Breaks

let all =
    all @ Reader.all @ Earned.all @ LargeClaims.all @ Inflation.all @ Robustness.all @ Valuation.all

let root = Path.GetFullPath(Path.Combine(__SOURCE_DIRECTORY__, "../.."))
let core = "src/Core.FSharp"
let project (suite: Suite) = if suite = Shell then "Shell.Tests" else "Core.Tests"

/// The copy is built once, with every break in it. This variable names the one that is in force.
let switch = "AUTOBALANCE_BREAK"

/// Whether a command succeeded, and what it printed. It is stopped at the first line that is enough.
let run folder (program: string) (arguments: string list) (isEnough: string -> bool) =
    let start = ProcessStartInfo(program, arguments, WorkingDirectory = folder)
    start.RedirectStandardOutput <- true
    start.RedirectStandardError <- true
    start.Environment["DOTNET_CLI_UI_LANGUAGE"] <- "en"
    use child = Process.Start start

    let printed = Collections.Concurrent.ConcurrentQueue<string>()

    Event.merge child.OutputDataReceived child.ErrorDataReceived
    |> Event.choose (fun received -> Option.ofObj received.Data)
    |> Event.add (fun line ->
        printed.Enqueue line

        if isEnough line then
            child.Kill(entireProcessTree = true))

    child.BeginOutputReadLine()
    child.BeginErrorReadLine()
    child.WaitForExit()
    child.ExitCode = 0, String.Join("\n", printed)

let require folder program arguments =
    match run folder program arguments (fun _ -> false) with
    | true, printed -> printed
    | false, printed -> failwith printed

let copyTree (copy: string) =
    let files = require root "git" [ "ls-files"; "-z"; "--cached"; "--others"; "--exclude-standard" ]

    for file in files.Split('\000', StringSplitOptions.RemoveEmptyEntries) do
        if File.Exists(Path.Combine(root, file)) then
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(copy, file))) |> ignore
            File.Copy(Path.Combine(root, file), Path.Combine(copy, file))

let plant (copy: string) (change: Break) =
    let path = Path.Combine(copy, core, change.File)
    let inForce = $"System.Environment.GetEnvironmentVariable(\"{switch}\")"

    let either =
        if path.EndsWith ".cs" then
            $"({inForce} == \"{change.Name}\" ? ({change.Wrong}) : ({change.Right}))"
        else
            $"(if {inForce} = \"{change.Name}\" then ({change.Wrong}) else ({change.Right}))"

    File.WriteAllText(path, File.ReadAllText(path).Replace(change.Right, either))

/// The first to fail of a suite's tests with one of these texts in their names, if one does.
let failure copy (suite: Suite) (texts: string list) =
    let among = if suite = Properties then [ "~Theorems."; "!~Example"; "!~Misprints" ] else []
    let conditions text = $"~{text}" :: among |> List.map ((+) "FullyQualifiedName") |> String.concat "&"
    let filter = texts |> List.map (fun text -> $"({conditions text})") |> String.concat "|"
    let tests = $"tests/{project suite}/bin/Debug/net10.0/{project suite}.dll"
    let failed = Regex @"\]\s+(.*) \[FAIL\]"

    match run copy "dotnet" [ "test"; tests; "--filter"; filter ] failed.IsMatch with
    | _, printed when failed.IsMatch printed -> Some(failed.Match(printed).Groups[1].Value)
    | true, printed when printed.Contains "Passed!" -> None
    | _, printed -> failwith printed

let isCaught copy (change: Break) =
    Environment.SetEnvironmentVariable(switch, change.Name)

    match failure copy change.Suite [ change.Suspect ] with
    | Some test ->
        printfn $"caught    {change.Name}\n          by {test}"
        true
    | None ->
        printfn $"SURVIVED  {change.Name}"
        false

let arguments = List.tail (List.ofArray fsi.CommandLineArgs)

let chosen =
    match arguments with
    | []
    | [ "--check" ] -> all
    | parts -> all |> List.filter (fun change -> parts |> List.exists (fun part -> change.Name.Contains part))

let stale =
    chosen
    |> List.filter (fun change ->
        let path = Path.Combine(root, core, change.File)
        not (File.Exists path) || File.ReadAllText(path).Split(change.Right).Length <> 2)

for change in stale do
    eprintfn $"'{change.Name}' is out of date: {change.File} must hold this exactly once: {change.Right}"

if chosen.IsEmpty then
    eprintfn "No break has such a name. They are listed in tests/mutations/breaks.fsx."

if chosen.IsEmpty || not stale.IsEmpty then
    exit 2

if arguments = [ "--check" ] then
    printfn $"All {all.Length} breaks apply."
    exit 0

let caught =
    let copy = Directory.CreateTempSubdirectory("autobalance-mutations-").FullName

    try
        copyTree copy
        List.iter (plant copy) chosen

        for suite, changes in List.groupBy _.Suite chosen do
            let build = [ "build"; $"tests/{project suite}"; "-c"; "Debug"; "-p:TreatWarningsAsErrors=false" ]
            require copy "dotnet" build |> ignore

            failure copy suite (changes |> List.map _.Suspect |> List.distinct)
            |> Option.iter (fun test -> failwith $"With nothing broken, this fails: {test}")

        chosen |> List.filter (isCaught copy) |> List.length
    finally
        Directory.Delete(copy, recursive = true)

printfn $"{caught} of {chosen.Length} breaks were caught."
exit (if caught = chosen.Length then 0 else 1)
