using System.Text.Json;
using AutoBalance.TriangleFiles.Sheets;
using AutoBalance.TriangleFiles.Sheets.ParquetFiles;
using static AutoBalance.Tests.Sample;

namespace AutoBalance.Tests;

/// <summary>Parquet files as pyarrow and DuckDB write them, and text that is separated by spaces.</summary>
public sealed class FileFormatTests
{
    private const string List = "--incremental --sum --grain year --as-of 2025";

    [Theory]
    [InlineData("zoned.parquet", List, 82525.440700)]
    [InlineData("binary-names.parquet", List, 82525.440700)]
    [InlineData("version-2.parquet", List, 82525.440700)]
    [InlineData("half-floats.parquet", List, 82525.440700)]
    [InlineData("wide-decimals.parquet", List, 82525.440700)]
    [InlineData("periods.parquet", List, 82525.440700)]
    [InlineData("merged-amount.xlsx", "--incremental --sum --absent zero", 2188.402910)]
    [InlineData("relative-target.xlsx", "--incremental --sum", 2188.402910)]
    [InlineData("spaces.txt", "--cumulative", 13840.513291)]
    public void Each_file_gives_its_expected_reserve(string file, string flags, double reserve)
    {
        var fit = Run.Ok(["fit", Case(file), .. flags.Split(' '), "--format", "json"]).Json;
        Assert.Equal(reserve, (double)fit["total"]!["reserve"]!, 1e-5);
    }

    /// <summary>The files, and their text, come from tests/reference/make/parquet.py.</summary>
    [Theory]
    [InlineData("types-arrow")]
    [InlineData("types-arrow.int96")]
    [InlineData("types-duckdb")]
    [InlineData("encodings.1")]
    [InlineData("encodings.2")]
    [InlineData("encodings.duckdb-V1")]
    [InlineData("encodings.duckdb-V2")]
    public void Every_type_and_encoding_of_Parquet_gives_its_text(string name)
    {
        var expected = JsonSerializer.Deserialize<Dictionary<string, string[]>>(
            File.ReadAllText(Case($"{name.Split('.')[0]}.json")))!;
        var sheet = SheetFile.InUse(Case($"{name}.parquet")).Single();

        Assert.All(sheet.Rows[0].Index(), column => Assert.Equal(
            expected.GetValueOrDefault(column.Item.Text) ?? expected[column.Item.Text.Split('/')[0]],
            sheet.Rows.Skip(1).Select(row => row[column.Index].AsWritten)));
    }

    [Fact]
    public void A_long_run_of_packed_numbers_is_read_to_its_end()
    {
        // The header 601 is 300 packed groups of eight, and the header 4 is one number twice.
        byte[] packed = [.. Enumerable.Range(0, 2400).Select(n => (byte)(n % 251))];
        var runs = new Runs((byte[])[0xD9, 0x04, .. packed, 4, 7], bits: 8);

        Assert.Equal([.. packed, 7, 7], Enumerable.Range(0, 2402).Select(_ => runs.Next()).ToList());
    }

    [Fact]
    public void Only_a_time_zone_that_was_inferred_is_warned_of()
    {
        var sheet = SheetFile.InUse(Case("types-duckdb.parquet")).Single();

        Assert.Equal(
            ["TIMESTAMPTZ /* London */", "TIMESTAMPTZ /* Auckland */"],
            sheet.ColumnWarnings.Keys.Select(column => sheet[0, column]));
        Assert.Empty(SheetFile.InUse(Case("types-arrow.parquet")).Single().ColumnWarnings);
    }

    [Fact]
    public void Local_midnights_with_no_zone_keep_their_days_with_a_warning()
    {
        var reading = TriangleFile.Read(Case("midnights.parquet"), Incremental with { Grain = Grain.Year });

        Assert.Equal("50 30|60 F", reading.Cells());
        reading.Warns("column 'payment_date' are stored in UTC, and look like midnights at UTC+01:00");
        Assert.DoesNotContain(reading.Warnings, warning => warning.Contains("'loaded'"));
    }

    [Fact]
    public void A_time_zone_and_an_index_may_be_only_in_the_metadata_of_pandas()
    {
        var zoned = TriangleFile.Read(Case("fastparquet.parquet"), Incremental with { Grain = Grain.Year });
        Assert.Equal("50 30|60 F", zoned.Cells());

        var indexed = TriangleFile.Read(Case("range-index.parquet"), Cumulative);
        Assert.Equal(Increments, indexed.Cells());
        Assert.Equal(["2020", "2021", "2022"], indexed.Claims.Grid.Origins);
    }

    [Fact]
    public void A_folder_that_DuckDB_partitioned_is_one_table()
    {
        var reading = TriangleFile.Read(Case("partitioned"), Cumulative with { Parts = true });
        Assert.Equal(["home", "motor fleet"], reading.Names());
        Assert.Equal(("100 60|120 F", "50 30|60 F"), (reading.Cells(), reading.Cells(1)));
    }

    [Fact]
    public void A_nested_column_cannot_name_lines()
    {
        var options = Incremental with { Origin = "period Y", Development = "period M", Arrays = ["struct"] };
        var path = Case("types-arrow.parquet");
        var refusal = Assert.Throws<InputException>(() => TriangleFile.ReadEach([path], options));
        Assert.Contains("'struct' is nested", Assert.Single(refusal.Problems).Message);
    }

    [Fact]
    public void A_long_table_may_have_row_names_without_a_heading()
    {
        string Text(string header, string end) =>
            Long(header, (i, j, x) => $"\"{3 * i + j + 1}\"\t{2020 + i}\t{j + 1}\t{x}{end}");

        Assert.Equal(Increments, Read(Text("\"origin\"\t\"dev\"\t\"paid\"", "")).Cells());
        Assert.Equal(Increments, Read(Text("id\torigin\tdev\tpaid", "\t")).Cells());
        Assert.Contains("more fields", Refusal(Text("id\torigin\tdev\tpaid", "\t000").Replace('\t', ',')));
    }

    [Fact]
    public void Damage_to_Parquet_is_never_a_crash()
    {
        using var scratch = new Scratch();
        var (whole, random) = (File.ReadAllBytes(Case("encodings.duckdb-V2.parquet")), new Random(1));
        var failures = Enumerable.Range(0, 200).Select(_ =>
        {
            var bytes = whole.ToArray();
            bytes[random.Next(5, bytes.Length)] ^= (byte)random.Next(1, 256);
            File.WriteAllBytes(scratch["a.parquet"], bytes);
            return Record.Exception(() => SheetFile.InUse(scratch["a.parquet"]));
        }).OfType<Exception>().ToList();

        Assert.Contains(failures, failure => failure.Message.Contains("is damaged"));
        Assert.All(failures, failure => Assert.IsType<InputException>(failure));
    }

    [Theory]
    [InlineData("origin 1 2 3|2020 50 80 90|2021 60 100|2022 70")]
    [InlineData("\"1\" \"2\" \"3\"|\"2020\" 50 80 90|\"2021\" 60 100 NA|\"2022\" 70 NA NA")]
    [InlineData("\"origin\" \"dev\" \"paid\"|\"1\" 2020 1 50|\"2\" 2020 2 80|\"3\" 2020 3 90|\"4\" 2021 1 60"
        + "|\"5\" 2021 2 100|\"6\" 2022 1 70")]
    [InlineData("      dev|origin  1   2  3|  2020 50  80 90|  2021 60 100 NA|  2022 70  NA NA")]
    [InlineData("      1   2  3|2020 50  80 90|2021 60 100|2022 70")]
    [InlineData("Paid claims, gross||Accident year    12     24     36|2020           50,0   80,0   90,0"
        + "|2021           60,0  100,0|2022           70,0")]
    [InlineData("origin  2020  2021  2022|2020      50    80    90|2021            60   100|2022                  70")]
    [InlineData("origin 2020 2021 2022|2020 50 80 90|2021  60 100|2022   70")]
    [InlineData("line        origin  dev  paid|Motor fleet   2020    1    50|Motor fleet   2020    2    80"
        + "|Motor fleet   2020    3    90|Motor fleet   2021    1    60|Motor fleet   2021    2   100"
        + "|Motor fleet   2022    1    70")]
    public void Fields_may_be_separated_by_spaces(string text) => Assert.Equal(Increments, Read(text).Cells());

    [Theory]
    [InlineData("origin 1 2 3|2020 50  10|2021 60 40 |2022 70  ")]
    [InlineData("origin    1    2    3|2020     50        10|2021     60   40|2022     70")]
    public void A_blank_among_spaces_keeps_its_place(string text) => Assert.Equal(
        "50 M 10|60 40 F|70 F F", Read(text, Incremental with { Absent = AbsentCells.Missing }).Cells());

    [Fact]
    public void A_heading_of_two_words_does_not_shift_the_ages()
    {
        const string Rows = "1 2 3|2020 50 80 90|2021 60 100|2022 70";
        Assert.Contains("Put quotes round a heading", Refusal($"Accident year {Rows}"));
        Assert.Equal(Increments, Read($"\"Accident year\" {Rows}").Cells());
    }

    [Theory]
    [InlineData("origin, 1, 2, 3|2020, 50, 80, 90|2021, 60, 100|2022, 70")]
    [InlineData("origin ,1 ,2 ,3|2020 ,50 ,80 ,90|2021 ,60 ,100|2022 ,70")]
    [InlineData("origin , 1 , 2 , 3|2020 , 50 , 80 , 90|2021 , 60 , 100|2022 , 70")]
    public void Spaces_beside_commas_separate_nothing(string text) => Assert.Equal(Increments, Read(text).Cells());

    private static string Case(string name) => Repository.File($"tests/Shell.Tests/Triangles/Files/Formats/{name}");
}
