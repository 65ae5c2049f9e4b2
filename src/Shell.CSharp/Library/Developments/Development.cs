using AutoBalance.Core;
using AutoBalance.Core.Developments;
using AutoBalance.Developments;
using AutoBalance.Files;
using AutoBalance.Fits;

namespace AutoBalance;

/// <summary>Develops claims by the textbook methods.</summary>
public static class Developing
{
    /// <summary>
    /// Each line's link ratios, factors, reserves and errors. A line that cannot be developed has null figures, with
    /// the reason, and does not stop the others.
    /// </summary>
    /// <exception cref="InputException">A selection is invalid, or does not suit the claims.</exception>
    public static Development Develop(this Claims claims, DevelopOptions? options = null) =>
        new(claims, options ?? new());
}

/// <summary>Claims as the textbook methods develop them.</summary>
public sealed class Development
{
    internal Development(Claims claims, DevelopOptions options)
    {
        if (DevelopOptions.Declarations.Check(options).ByOrigin is { } unread)
            throw Refusal("unread-column", $"The table '{unread}' has not been read. Call DevelopOptions.Read.");

        claims = options.Exposure?.AsExposure(claims) ?? claims;
        var selections = new Selections(claims, options);
        (claims, var ofExposure) =
            WholeExposure.Of(claims, options.Earned, line => selections.OfLines[line.Name].UsesExposure);
        DevelopedLine At(ClaimLine line, double earned) =>
            new Develop(claims.Grid, line, selections.OfLines[line.Name].Choices.On(claims.Grid, 0, earned)).Line;

        Claims = claims;
        Earned = options.Earned?.ShareOf(claims.Calendar) ?? 1;
        Lines = [.. claims.Lines.Select(line => At(line, Earned))];

        List<Message> warnings =
        [
            .. Preparation.OfIncurred(claims), .. ofExposure, .. selections.Warnings,
            .. Lines.SelectMany(line => FactorChecks.Check(Grid, line)),
        ];
        if (options.Earned is null && Lines.Any(line => line.Total.Reserve is not null))
        {
            warnings.AddRange(EarnedClaimsModule.warnings(
                claims.Calendar, share => Sum(share == 1 ? Lines : claims.Lines.Select(line => At(line, share)))));
        }

        if (Lines.Where(line => line.Total.Reserve is null).Select(line => line.Name).ToList() is [_, ..] none
            && none.Count < Lines.Count)
        {
            warnings.Add(Warning(
                "no-total-reserve",
                $"There is no total, because there is no reserve for {Figures.Quoted(none)}. The other lines' "
                + $"add up to {Figures.Amount(Sum(Lines))}.").About(none));
        }

        Diagnostics =
            [.. warnings, .. Lines.SelectMany(line => line.Diagnostics).OrderByDescending(each => each.Severity)];
    }

    /// <summary>The claims' periods, which give the labels of the origins and developments.</summary>
    public Grid Grid => Claims.Grid;

    /// <summary>The lines, in the claims' order.</summary>
    public IReadOnlyList<DevelopedLine> Lines { get; }

    /// <summary>The sum of the lines' reserves; null if any has none.</summary>
    public double? Reserve => Lines.All(line => line.Total.Reserve is not null) ? Sum(Lines) : null;

    /// <summary>The part of the reserve that is known large claims' case reserves; null if none were given.</summary>
    public double? LargeClaims => Claims.HasLargeClaims ? Lines.Sum(line => line.Total.LargeClaims) : null;

    /// <summary>The share of the last origin's claims that is reserved for.</summary>
    public double Earned { get; }

    /// <summary>What a user should know of the figures, and of each line's: warnings, then caveats.</summary>
    public IReadOnlyList<Message> Diagnostics { get; }

    /// <summary>The warnings among those, as text.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Texts(Severity.Warning);

    /// <summary>The claims, with the exposure of whole periods that the methods took.</summary>
    internal Claims Claims { get; }

    /// <summary>
    /// The reserves that there are, for <see cref="ReserveOptions.Booked"/>. Where incurred amounts were read in place
    /// of payments they are only IBNR, as the <see cref="Diagnostics"/> warn.
    /// </summary>
    /// <param name="byOrigin">Whether each origin has its own, or each line has one.</param>
    public IReadOnlyList<BookedReserve> Booked(bool byOrigin = true) =>
    [
        .. from line in Lines
           from row in byOrigin
               ? line.Origins.Select(origin => ((string?)Grid.Origins[origin.Origin - 1], origin.Figures.Reserve))
               : [(null, line.Total.Reserve)]
           where row.Reserve is not null
           select new BookedReserve { Line = line.Name, Origin = row.Item1, Reserve = row.Reserve!.Value },
    ];

    /// <summary>Saves <see cref="Booked"/> as CSV that <see cref="BookedFile"/> reads, whole or not at all.</summary>
    /// <exception cref="InputException">The path cannot be written to.</exception>
    public void Save(string path, bool byOrigin = true, CancellationToken cancellation = default) =>
        OutputFile.WriteText(path, writer => Write(writer, byOrigin), cancellation);

    /// <summary>Writes what <see cref="Save"/> saves.</summary>
    public void Write(TextWriter writer, bool byOrigin = true) => Csv.Write(
        writer,
        byOrigin ? ["line", "origin", "reserve"] : ["line", "reserve"],
        Booked(byOrigin).Select(row => new object?[] { row.Line, row.Origin, row.Reserve }.OfType<object>()));

    private static double Sum(IEnumerable<DevelopedLine> lines) => lines.Sum(line => line.Total.Reserve ?? 0);
}
