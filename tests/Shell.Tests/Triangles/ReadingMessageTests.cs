using AutoBalance.Core;
using static AutoBalance.Tests.Sample;

namespace AutoBalance.Tests;

/// <summary>The reader's messages as values, and the claims that carry them.</summary>
public class ReadingMessageTests
{
    private const string WithHole = "origin,1,2,3|2020,50,,90|2021,60,100,|2022,70,,";
    private const string WithRatios = "origin,1,2,3,elr|2020,50,80,90,0.7|2021,60,100,,0.7|2022,70,,,0.8";

    [Fact]
    public void A_refusal_has_a_code_a_place_a_line_and_its_options()
    {
        var error = Assert.Single(Assert.Throws<InputException>(
            () => Read("lob,origin,lag,paid|Motor,2020,1,5|Motor,2020,1,6|Home,2020,1,7")).Diagnostics);

        Assert.Equal(("a.csv", 3, 4), (Path.GetFileName(error.File), error.Line, error.Column));
        Assert.Equal(("repeated-cell", "Motor", "2020"), (error.Code, error.Array, error.Origin));
        Assert.Equal("2", Assert.Single(error.Parts, part => part.Kind == PartKind.Line).Text);
        Assert.Equal(["sum"], error.Options);
    }

    [Fact]
    public void A_warning_about_a_line_names_the_line_and_the_mend()
    {
        var warning = Assert.Single(Read(WithHole).Diagnostics);
        var mend = Assert.Single(warning.Parts, part => part.Kind == PartKind.Option);

        Assert.Equal(("missing-amounts", Severity.Warning, "a"), (warning.Code, warning.Severity, warning.Array));
        Assert.Equal(("absent", "zero"), (mend.Text, mend.Value));
    }

    [Fact]
    public void A_column_that_is_left_out_is_warned_of_unless_the_caller_reads_it()
    {
        var reading = Read(WithRatios);
        var warning = Assert.Single(reading.Diagnostics);

        Assert.Equal(("columns-left-out", "a.csv"), (warning.Code, Path.GetFileName(warning.File)));
        Assert.StartsWith($"{warning.File}: The numbers in 'elr'", Assert.Single(reading.Warnings));
        Assert.Empty(Read(WithRatios, Cumulative with { OtherColumns = ["elr"] }).Diagnostics);
        Assert.Single(Read(WithRatios, Cumulative with { OtherColumns = ["other"] }).Diagnostics);
    }

    [Fact]
    public void The_statement_is_made_of_notes()
    {
        var notes = Read(Wide).Notes;

        Assert.Equal(["table-read", "periods-read", "line-read"], notes.Select(note => note.Code));
        Assert.All(notes, note => Assert.Equal(Severity.Note, note.Severity));
        Assert.Equal("1", Assert.Single(notes[0].Parts, part => part.Kind == PartKind.Line).Text);
    }

    [Fact]
    public void The_claims_are_made_once()
    {
        var reading = Read(WithHole);

        Assert.Same(reading.Claims, reading.Claims);
        Assert.Same(reading.Claims, (reading with { Statement = [] }).Claims);
        Assert.Equal("missing-amounts", Assert.Single(reading.Claims.Diagnostics).Code);
    }

    [Fact]
    public void A_changed_or_constructed_reading_gives_its_own_claims()
    {
        var (reading, other) = (Read(WithHole), Read(Wide));
        var built = new TriangleReading(reading.Triangles, reading.Lines, reading.Statement, reading.Warnings);
        var swapped = (reading with { Triangles = other.Triangles }).Claims;

        Assert.Equal(other.Claims.Lines[0].Cells, swapped.Lines[0].Cells);
        Assert.Equal(reading.Diagnostics, swapped.Diagnostics);
        Assert.Equal(["Mine."], (reading with { Warnings = ["Mine."] }).Claims.Warnings);
        Assert.Equal("Read.", Assert.Single((reading with { Statement = ["Read."] }).Notes).Text);
        Assert.Equal(reading, built);
        Assert.Equal(reading.Warnings, built.Claims.Warnings);
    }
}
