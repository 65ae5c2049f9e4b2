"""A benchmark is a fit, or its file, for every line or by line."""

import pytest

import autobalance

pytestmark = pytest.mark.filterwarnings("ignore::autobalance.AutoBalanceWarning")


def test_a_fit_or_its_file_is_a_benchmark(paid, tmp_path):
    market = autobalance.fit(paid, cumulative=True, period_months=12, means="trends", tail=2, out=tmp_path / "a.yaml")
    lines = {"motor": paid, "home": paid}

    def borrowers(benchmark):
        fitted = autobalance.fit(lines, cumulative=True, period_months=12, benchmark=benchmark)
        return {row["array"] for row in fitted.data["benchmark"]}

    assert borrowers(market) == borrowers(tmp_path / "a.yaml") == {"motor", "home"}
    assert borrowers({"home": market}) == {"home"}
    with pytest.raises(autobalance.InputError, match="a fitted model or a path"):
        borrowers(paid)
