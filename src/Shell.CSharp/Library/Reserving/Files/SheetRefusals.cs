using AutoBalance.Core;
using AutoBalance.TriangleFiles.Labels;
using AutoBalance.TriangleFiles.Sheets;

namespace AutoBalance;

/// <summary>Gives codes to the reader's refusals, which are made from text.</summary>
internal static class SheetRefusals
{
    public static InputException Refusal(this Sheet sheet, string code, Spot spot, Wording wording) =>
        Coded(code, sheet.Problem(spot, wording.ToString()).Diagnostics[0]);

    public static InputException Refusal(this Headings headings, string code, Wording wording) =>
        Coded(code, headings.Problem(wording.ToString()).Diagnostics[0]);

    private static InputException Coded(string code, Message text) =>
        Say.Refusal(code, $"{text}", text.File, text.Line, text.Column);
}
