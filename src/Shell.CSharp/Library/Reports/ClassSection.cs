using AutoBalance.Core;

namespace AutoBalance.Reports;

/// <summary>Maps of the equivalence classes, for the arrays that have several.</summary>
internal static class ClassSection
{
    /// <summary>How many colours the style sheet has for things without an order.</summary>
    public const int Tints = 7;

    public static Html Render(Model model, Verdict verdict, CellMap map)
    {
        var classes = model.Classes();
        var arrays = new Shortlist<ArrayVerdict>(verdict.Arrays.Where(array => array.Classes > 1), 6);
        if (arrays.Shown.Count == 0)
            return Html.Empty;

        Html Draw(ArrayVerdict array) => map.Draw(
            array.Name,
            $"<strong>{array.Name}</strong> {array.Classes} classes",
            cell => model.IndexOf(cell) is not (>= 0 and var at) ? Paint.Absent
                : classes[at] > 0 ? new($"{classes[at]}", $"c{(classes[at] - 1) % Tints}")
                : new("·", "fixed"));

        return $"""
            <section id="classes"><h2>Equivalence classes</h2>
            <p>Cells with the same number are linked by the shock variates that they share.
            In a balanced Tweedie model they have one CV.
            {map.Key}{(classes.Contains(0) ? " A dot is a fixed amount." : "")}</p>
            {map.Row(arrays.Shown.Select(Draw))}
            {arrays.Note("arrays that have several classes", "moments")}
            </section>
            """;
    }
}
