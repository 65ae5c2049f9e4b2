namespace AutoBalance.Tests;

public sealed class NeedTests
{
    [FactNeeding(Need.Bash)]
    public void A_need_that_is_met_gives_no_reason_to_skip() => Assert.Null(new FactNeedingAttribute("echo 42").Skip);

    [FactNeeding(Need.Bash)]
    public void An_absent_program_is_named() =>
        Assert.Contains("Exit code 127", new FactNeedingAttribute(Need.Bash, "no-such-program").Skip);

    [FactNeeding(Need.Bash)]
    public void A_broken_program_s_message_is_the_reason() => Assert.EndsWith(
        "no package called jsonlite", new FactNeedingAttribute("echo no package called jsonlite >&2; exit 1").Skip);

    [FactNeeding(Need.Bash)]
    public void A_program_that_hangs_is_stopped() =>
        Assert.Contains("did not end", FactNeedingAttribute.WhyUnmet("sleep 600", TimeSpan.FromSeconds(0.1)));
}
