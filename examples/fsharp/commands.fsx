// The library's call for each command. It writes its files in the current folder.
#r "nuget: AutoBalance"

open System.IO
open AutoBalance
open AutoBalance.Core

// example and convert
printfn $"{Seq.length Examples.Names} examples"
ModelFile.Save(Examples.Load "data-set-3", "model.yaml")
let model = ModelFile.Load "model.yaml"
let additive = ModelFile.Parse(Examples.Text "additive")

let built =
    ModelBuilder(1.5, [ "2024"; "2025" ], [ "1"; "2" ], Basis = Basis.Total)
        .AddArray("motor", Surface.constant 100, Surface.constant 0.2)
        .AddShockByShare("inflation", Partition.Of Pattern.Diagonal, [ struct ("motor", 0.1) ])
        .Build()

// check, moments and balance
let a, b = model.Cells[0], model.Cells[1]
printfn $"{built.Check().Summary} {built.Classes().Count} cells"
printfn $"{Seq.length (model.Moments())} cells: {model.Covariance(a, b)}, {model.Correlation(a, b)}"
built.SaveCovariance "covariance.csv"
built.SaveCorrelation "correlation.csv"
printfn $"{additive.Balance().ToTables()}"

// simulate
let run = model.Simulate(100, 1).Shard(1, 2).WithThreads 1
let saved = run.Save "draws.parquet"
printfn $"{saved.Rows} rows, {Seq.length ((Seq.head run).Shares())} shares"
printfn $"{run.Moments().Total}"

// fit, reserve, backtest and report
File.WriteAllText("paid.csv", Examples.Triangles)
let reading = TriangleOptions Amounts.Cumulative
let fit = TriangleFile.Read("paid.csv", reading).Triangles.Fit(FitOptions(Power = 1.5, Bands = [| 2 |]))
let options = ReserveOptions(Replicates = 500L, Seed = 1L)
printfn $"{fit.Model.Reserve(options).ToTables()}"

let earlier = TriangleOptions(Amounts.Cumulative, AsOf = "2023")
let backtest = Backtesting.Run([ "paid.csv" ], earlier, BacktestOptions(Replicates = 500L))
printfn $"{backtest.ToTables()}"
printfn $"{fit.Model.Review options}"
fit.Model.Report("Motor and liability", options).Save "report.html"

// The same with case reserves, through the classes
File.WriteAllText("claims.csv", Examples.TrianglesWithIncurred)
let incurred = TriangleOptions(Amounts.Cumulative, Incurred = [| "incurred" |])
let read = TriangleFile.Read("claims.csv", incurred).Claims
let claims = [ read.Lines[0] ].ToClaims read.Grid
printfn $"{claims.Calendar.ValuationDate} {claims.Develop(DevelopOptions()).ToTables()}"
let fitted = claims.Fit(FitOptions(Tails = [| TailLength.Auto |]))
printfn $"{fitted.Reserve(options).ToTables()} {fitted.Model.Fitted()}"

let known = TriangleFile.Read("paid.csv", earlier).Claims
printfn $"{known.Backtest(read, BacktestOptions(Replicates = 500L)).ToTables()}"
let past = (Seq.head run).ToTriangles().ToClaims()
printfn $"{model.Given past}"

// run
File.WriteAllText("valuation.yaml", Examples.Valuation)
let valuation = ValuationFile.Open("valuation.yaml").Run()
printfn $"{valuation.Base.BookedReserve}, {valuation.Scenarios[0].BestEstimate}, {isNull valuation.Movement}"
valuation.Save "results"
