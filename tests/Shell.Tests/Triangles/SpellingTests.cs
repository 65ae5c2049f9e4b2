using System.Globalization;
using System.Text;
using AutoBalance.TriangleFiles.Sheets;
using static AutoBalance.Tests.Sample;

namespace AutoBalance.Tests;

/// <summary>Encodings, separators and numbers as people save them.</summary>
public class SpellingTests
{
    [Theory]
    [InlineData(";")]
    [InlineData("\t")]
    [InlineData(", ")]
    public void Any_separator_gives_the_same_cells(string separator) =>
        Assert.Equal(Increments, Read(Wide.Replace(",", separator)).Cells());

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("windows-1252", false, "\r")]
    [InlineData("windows-1251", false, "\n")]
    public void Any_encoding_keeps_the_names(string name, bool marked, string newline)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        var (line, stated) = name == "windows-1251" ? ("Каско", name) : ("Gebäude", null);
        var text = Long("line,origin,lag,paid", (i, j, x) => $"{line},{2020 + i},{j},{x}").Replace("|", newline);
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["a.csv"], [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);
        var reading = TriangleFile.Read(scratch["a.csv"], Cumulative with { Encoding = stated });
        Assert.Equal((line, Increments), (reading.Lines[0].Name, reading.Cells()));
        Assert.Equal(name == "windows-1252", reading.Warnings.Any(warning => warning.Contains("--encoding")));
    }

    [Theory]
    [InlineData("1,234.5", "1234.5")]
    [InlineData("1.234,5", "1234.5")]
    [InlineData("1.234.567", "1234567")]
    [InlineData("12,34,567", "1234567")]
    [InlineData("1\u00A0234,5", "1234.5")]
    [InlineData("1'234.5", "1234.5")]
    [InlineData("0,125", "0.125")]
    [InlineData("1234.567", "1234.567")]
    [InlineData("(260)", "-260")]
    [InlineData("$ (1,260.50)", "-1260.5")]
    [InlineData("260-", "-260")]
    [InlineData("−260 €", "-260")]
    [InlineData("1,5E+03", "1500")]
    [InlineData("１２", "12")]
    [InlineData("NA", "M")]
    [InlineData("#N/A", "M")]
    public void An_amount_is_read_as_written(string text, string amount) =>
        Assert.Equal($"{amount} 3|6 F", Read($"origin;1;2|2020;{text};3|2021;6;", Incremental).Cells());

    [Theory]
    [InlineData("12k")]
    [InlineData("1,23,4")]
    [InlineData("#REF!")]
    [InlineData("Infinity")]
    [InlineData("120¹")]
    [InlineData("(-5)")]
    [InlineData("1e400")]
    public void What_is_not_an_amount_is_refused_at_its_place(string text) =>
        Assert.Contains($"a.csv:4:3: '{text}' is ", Refusal($"Paid||origin;1;2|2020;5;{text}|2021;6;"));

    [Theory]
    [InlineData("origin;1;2|2020;1.234;2.500|2021;1.300;", DecimalMark.Comma)]
    [InlineData("origin;1;2|2020;1,234;2,500|2021;1,300;", DecimalMark.Point)]
    [InlineData("origin\t1\t2|2020\t1,234\t2,500|2021\t1,300\t", DecimalMark.Point)]
    public void A_mark_that_nothing_settles_is_refused_until_it_is_stated(string text, DecimalMark mark)
    {
        Assert.Contains("--decimal-mark", Refusal(text));
        Assert.Equal("1234 1266|1300 F", Read(text, Cumulative with { DecimalMark = mark }).Cells());
    }

    [Fact]
    public void Small_whole_amounts_show_that_a_mark_groups_thousands()
    {
        const string Text = "origin;1;2;3|2020;5.506;2.916;804|2021;4.658;243;|2022;4.720;;";
        Assert.Equal("5506 2916 804|4658 243 F|4720 F F", Read(Text, Incremental).Cells());
        Assert.Contains("'5.506' may be 5.506 or 5506", Refusal(Text.Replace(';', ','), Incremental));
    }

    [Fact]
    public void Three_decimals_between_commas_are_decimals_with_a_warning()
    {
        var reading = Read("origin,1,2|2020,1.250,0|2021,1.500,", Incremental);
        Assert.Equal("1.25 0|1.5 F", reading.Cells());
        reading.Warns("--decimal-mark comma");
    }

    [Fact]
    public void Rows_that_are_not_selected_still_show_the_mark() => Assert.Equal("1250 2000|1500 F", Read(
        "lob;origin;lag;paid|a;2020;1;1.250|a;2020;2;2.000|a;2021;1;1.500|b;2020;1;7,5",
        Incremental with { Where = [new("lob", "a")] }).Cells());

    [Theory]
    [InlineData("origin;1;2|2020;1,5;2.5|2021;1;", "Write all the numbers one way")]
    [InlineData("origin,1,2|2020,1,234,2,500|2021,1,300,", "more fields than the header")]
    [InlineData("origin,lag,paid|2020,1,1,234|2020,2,2,500", "more fields than the header")]
    [InlineData("origin,lag,paid,note|2020,1,5,|2020,2,8,\"open|2021,1,6,", "a.csv:3: A quote opens")]
    [InlineData("origin,lag,paid,note|2020,1,5,\"burst|2020,2,8,5\"|2021,1,6,", "a.csv:2: A quote opens")]
    [InlineData("note;origin;lag;paid|\"burst;2020;1;5|;2020;2;8|pipe\";2021;1;6", "a.csv:2: A quote opens")]
    [InlineData("origin,lag,paid,a,b|2020,1,5,5\" pipe,\"open|2021,1,6,,", "a.csv:2: A quote opens")]
    [InlineData("origin,lag,paid,note|2020,1,5,\"open|2020,2,8,\"shut\"|2021,1,6,", "a.csv:2: A quote opens")]
    [InlineData("origin,1,2|2020,5,8|\0|2021,6,", "a.csv:3: There is a NUL byte")]
    [InlineData("origin:1:2|2020:5:8", "only one column")]
    [InlineData("", "nothing in it")]
    [InlineData("%PDF\0\0\0 1", "neither text nor an Excel workbook")]
    public void A_broken_file_is_refused(string text, string cause) => Assert.Contains(cause, Refusal(text));

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Quoted_fields_and_line_numbers_survive_the_ends_of_the_buffer(string newline)
    {
        // Rows of uneven length put the buffer's ends at many places in a row.
        var name = $"a,\"b\"{newline}c";
        var rows = Enumerable.Range(0, 40_000)
            .Select(n => $"{new string(' ', n % 7)}\"{name.Replace("\"", "\"\"")}\",2020,1,\"1\"");
        var text = string.Join(newline, rows.Prepend("lob,origin,lag,paid"));
        var options = Incremental with { Sum = true, ExactNames = true };
        var reading = Read(text, options);
        Assert.Equal((name, "40000"), (Assert.Single(reading.Names()), reading.Cells()));
        Assert.Contains("a.csv:80002:4:", Refusal($"{text}{newline}z,2020,1,tbc", options));
    }

    [Theory]
    [InlineData("5\" pipe", "")]
    [InlineData("\"burst\" main", "")]
    [InlineData("\"Flat|12, 14 High Street\"", "")]
    [InlineData("called; no answer; closed; reopened; paid", "")]
    [InlineData("called\tclosed", "")]
    [InlineData(" \"two|lines\" ", "")]
    [InlineData("x", "|\u001A\0\0\0")]
    public void Stray_quotes_within_a_line_and_padding_at_the_end_do_no_harm(string note, string end) => Assert.Equal(
        Increments, Read(Long("origin,lag,note,paid", (i, j, x) => $"{2020 + i},{j + 1},{note},{x}") + end).Cells());

    [Fact]
    public void A_plain_amount_is_the_nearest_double()
    {
        var random = new Random(1);
        var digits = Enumerable.Range(0, 20_000).Select(n => random.GetString("0123456789", 1 + n % 18));
        Assert.All(digits.Select(text => text.Insert(random.Next(text.Length + 1), ".")), text => Assert.Equal(
            double.Parse(text, CultureInfo.InvariantCulture), Numerals.Parse(text, DecimalMark.Point)));
    }

    [Fact]
    public void A_file_past_the_limit_is_refused() =>
        Assert.Contains("limit of 2 million characters", Refusal(new string(',', 2_000_001)));
}
