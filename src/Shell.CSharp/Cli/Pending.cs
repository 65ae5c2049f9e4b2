namespace AutoBalance.Cli;

internal static class Pending
{
    private static IReadOnlyList<Message> Of(Severity severity, IEnumerable<object> texts) => [.. texts.Select(text => Message.OfText(severity, $"{text}"))];
    extension(ModelFile x) { public IReadOnlyList<Message> Diagnostics => Of(Severity.Warning, x.Warnings); }
    extension(Balancing x) { public IReadOnlyList<Message> Diagnostics => Of(Severity.Warning, x.Warnings); }
    extension(Development x) { public IReadOnlyList<Message> Diagnostics => Of(Severity.Warning, x.Warnings); }
    extension(Report x) { public IReadOnlyList<Message> Diagnostics => Of(Severity.Warning, x.Warnings); }
    extension(ConditionalModel x) { public IReadOnlyList<Message> Diagnostics => Of(Severity.Warning, x.Warnings); }
    extension(FittedModel x) { public IReadOnlyList<Message> Diagnostics => Of(Severity.Warning, x.Record.Warnings.Except(x.Claims!.Diagnostics.Where(m => m.Code == "text").Select(m => m.Text))); }
    extension(Reserve x) { public IReadOnlyList<Message> Diagnostics => [.. Of(Severity.Warning, x.Warnings), .. Of(Severity.Caveat, x.Caveats)]; }
    extension(TriangleReading x) { public IReadOnlyList<Message> Diagnostics => Of(Severity.Warning, x.Warnings); public IReadOnlyList<Message> Notes => Of(Severity.Note, x.Statement); }
    extension(Backtest x) { public IReadOnlyList<Message> Diagnostics => Of(Severity.Warning, x.Warnings); public IReadOnlyList<Message> Notes => Of(Severity.Note, x.Statement); }
}
