using System.Security.Cryptography;
using System.Text;
using AutoBalance.Files;
using AutoBalance.Reports;
using AutoBalance.Tables;

namespace AutoBalance.Valuations;

/// <summary>The folder that a valuation writes, and that the next one reads.</summary>
internal static class ResultsFolder
{
    /// <summary>The version of the format of results.json.</summary>
    public const int Version = 1;

    public const string Page = "report.html", Workbook = Shortlist.Beside, Model = "model.yaml", Booked = "booked.csv",
        Results = "results.json";

    private static readonly string[] Names = [Page, Workbook, Model, Booked, Results];

    /// <summary>The hash of a text, which a change to its line endings leaves as it is.</summary>
    public static string Hash(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\n"))));

    /// <exception cref="InputException">The folder cannot or should not be written.</exception>
    public static void Check(string folder, ValuationFile file)
    {
        if (folder != "" && file.Previous is { } previous
            && Devices.Resolve(Path.Combine(folder, Results)) == Devices.Resolve(previous.Files[0]))
        {
            throw Refusal(
                "output-is-input",
                $"This is the previous valuation's folder, which must be kept. Name another for the results.", folder);
        }

        OutputFolder.CheckWritable(folder, Names, file.Inputs.Select(input => input.FullPath));
        var (others, results) =
            (Array.FindAll(Names, name => File.Exists(Path.Combine(folder, name))), Path.Combine(folder, Results));
        if (others.Length > 0 && !(File.Exists(results) && InputFile.ReadText(results).Contains("\"valuation_date\"")))
        {
            throw Refusal(
                "folder-in-use",
                $"The folder has {Figures.List(others)} but no valuation's results, so those may be your own. Move "
                + $"them, or name another folder.", folder);
        }

        if (SavedDate(folder) is { } saved
            && saved.Month != ValuationDate.Of(file.Plans[0].Reading.Claims.Calendar)?.Month)
        {
            throw Refusal(
                "folder-in-use",
                $"The folder has the valuation at {saved.Words}, which this one, at another date, would replace. Name "
                + $"another folder, or delete this one if it is not wanted.", folder);
        }
    }

    public static void Write(string folder, Valuation valuation, CancellationToken cancellation)
    {
        Check(folder, valuation.File);
        static byte[] Bytes(Action<Stream> write)
        {
            using var bytes = new MemoryStream();
            write(bytes);
            return bytes.ToArray();
        }

        var (figures, tables) = (valuation.Base, new ValuationTables(valuation));
        var (model, horizons) = (figures.Fit.Model, new Horizons(figures.Ultimate, figures.OneYear));
        var detail = new Report(model, figures.Fit, valuation.Title, figures.Options, cancellation, horizons);
        var booked =
            from line in figures.Lines
            from origin in line.Origins
            select new object[] { line.Name, model.Grid.Origins[origin.Position - 1], origin.Reserve };
        void WriteBooked(TextWriter writer) => Csv.Write(writer, ["line", "origin", "reserve"], booked);

        // The results go last. They hold the model's hash, and so show a folder whose writing was cut off.
        OutputFolder.Write(
            folder,
            [
                (Page, Encoding.UTF8.GetBytes(new ValuationPage(valuation, tables).Render(detail).ToString())),
                (Workbook, Bytes(stream => WorkbookFormat.Write(stream, new ValuationSheets(valuation, tables).All()))),
                (Model, Encoding.UTF8.GetBytes(ModelFile.ToYaml(model))),
                (Booked, Bytes(stream => OutputFile.WriteText(stream, WriteBooked))),
                (Results, Bytes(stream => tables.All().Write(stream, ResultFormat.Json))),
            ],
            cancellation);
    }

    /// <summary>The date of the valuation in a folder; null if it has none that could be a previous one.</summary>
    private static ValuationDate? SavedDate(string folder)
    {
        try
        {
            return new PreviousValuation(folder).Date;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
