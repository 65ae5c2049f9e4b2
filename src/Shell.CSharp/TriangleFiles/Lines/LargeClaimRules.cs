using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance.TriangleFiles.Lines;

/// <summary>Checks that a line's large claims can be a part of its whole claims.</summary>
internal sealed class LargeClaimRules(Sheet sheet, Grid grid, ClaimLine whole, LargeClaims large)
{
    /// <summary>
    /// The share by which large claims may exceed the claims that hold them, since the two files may be rounded
    /// differently, and other claims may have recoveries.
    /// </summary>
    private const double Tolerance = 0.01;

    public Message Summary => Note("large-claims-taken-out",
        $"{Phrase.OneLine(whole.Name)}: large claims are taken out, which have paid "
        + $"{Words.amount(Origins.Sum(large.LatestPaid))} and have case reserves of "
        + $"{Words.amount(Origins.Sum(large.LatestCaseReserves))}.").About(whole.Name, null);

    private IEnumerable<int> Origins => Enumerable.Range(1, grid.Origins.Count);

    /// <exception cref="InputException">An origin's latest balance is negative, or above the whole line's.</exception>
    public void Check()
    {
        Check("payments", large.LatestPaid, whole.Paid(grid));
        Check("case reserves", large.LatestCaseReserves, whole.Outstanding(grid));
    }

    public IEnumerable<Message> Warnings(bool hasCaseReserves)
    {
        // Incurred amounts that are read in place of payments may fall, and hold their case reserves.
        if (whole.AreIncurred)
            yield break;

        var name = Phrase.Quote(whole.Name);
        if (!hasCaseReserves && Origins.Any(origin => large.LatestPaid(origin) != 0))
        {
            yield return Warning("large-claims-without-case-reserves",
                $"The large claims of {name} have no case reserves, so their payments are taken out and nothing is "
                + $"reserved for them. If any is open, add its incurred amounts, in a column headed 'incurred' or as "
                + $"{Option("incurred")} names them.").About(whole.Name, null);
        }

        if (Cells(place => Exceeds(Increment(place), whole.Amount(place))
            || Exceeds(At(large.CaseReserves, place), whole.CaseReserve(place))) is [_, ..] over)
        {
            yield return Warning("large-claims-exceed-cells",
                $"The large claims of {name} pay or reserve more than all its claims at {over}. What is left there is "
                + $"negative, which may distort the reserve. List each claim from its first payment, at the dates that "
                + $"the claims have.").About(whole.Name, null);
        }

        if (Cells(place => Exceeds(-Increment(place), -whole.Amount(place))) is [_, ..] falls)
        {
            yield return Warning("large-claims-fall",
                $"What the large claims of {name} have paid falls at {falls}, which raises the other claims' payments "
                + $"there. If that is no recovery, keep closed claims listed, or add a column headed 'claim'.")
                .About(whole.Name, null);
        }
    }

    private static bool Exceeds(double part, double all) => part > 0 && part - all > Tolerance * part;

    private void Check(string noun, Func<int, double> latest, double[] all)
    {
        foreach (var origin in Origins)
        {
            var (amount, label) = (latest(origin), grid.Origins[origin - 1]);
            if (amount >= 0 && !Exceeds(amount, all[origin - 1]))
                continue;

            Wording cause = $"The large claims in origin {label} of {Phrase.Quote(whole.Name)} have {noun} of "
                + $"{Words.amount(amount)}";
            throw InputException.Of((amount < 0
                ? sheet.Error("large-claims-negative",
                    $"{cause}. Check the signs, and that incurred amounts include the payments.")
                : sheet.Error("large-claims-exceed-claims",
                    $"{cause}, but all its claims have only {Words.amount(all[origin - 1])}. Give both in one unit, "
                    + $"both cumulative or both incremental, and keep the large claims in the claims."))
                .About(whole.Name, label));
        }
    }

    private double At(double[][] rows, int place, int back = 0) =>
        LargeClaims.At(rows, grid.OriginAt(place), grid.DevelopmentAt(place) - back);

    private double Increment(int place) => At(large.Paid, place) - At(large.Paid, place, back: 1);

    /// <summary>The past cells that pass a test, in words.</summary>
    private string Cells(Func<int, bool> test) => Phrase.List(
        whole.Past(grid).SelectMany(places => places).Where(test).Select(place => grid.CellAt(whole.Name, place))
            .Select(cell => $"origin {grid.Origin(cell)}, development {grid.Development(cell)}"),
        separator: "; ");
}
