using AutoBalance.Core;

namespace AutoBalance.Reports;

/// <summary>The map of equivalence classes.</summary>
internal static class ClassSection
{
    /// <summary>How many colours the style sheet has for things without an order.</summary>
    public const int Tints = 7;

    public static Html Render(Model model, Verdict verdict, CellMap map)
    {
        var classes = model.Classes();
        var arrays = new Shortlist<ArrayVerdict>(verdict.Arrays, 6);
        Html Draw(ArrayVerdict array) => map.Draw(
            array.Name,
            $"<strong>{array.Name}</strong> {array.Classes} {(array.Classes == 1 ? "class" : "classes")}",
            cell => classes[cell] > 0 ? ($"{classes[cell]}", $"c{(classes[cell] - 1) % Tints}") : ("·", "fixed"));

        return $"""
            <section id="classes"><h2>Equivalence classes</h2>
            <p>Cells with the same number are linked by the shock variates that they share.
            In a balanced Tweedie model they have one CV.
            {map.Key}{(classes.Contains(0) ? " A dot is a fixed amount." : "")}</p>
            {map.Row(arrays.Shown.Select(Draw))}
            {arrays.Note("arrays", "moments")}
            </section>
            """;
    }
}
