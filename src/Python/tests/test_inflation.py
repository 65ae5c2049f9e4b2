"""A price index and excess inflation, in the forms that pandas users have them."""

import pandas as pd
import pytest

import autobalance

pytestmark = pytest.mark.filterwarnings("ignore::autobalance.AutoBalanceWarning")


def test_an_index_is_a_frame_or_a_series_of_levels_or_rates(paid):
    levels = pd.Series([80, 90, 95, 100, 110, 120, 150], index=range(1, 8), name="index")
    for prices in (levels, levels.pct_change().rename("rate").rename_axis("period").reset_index()):
        fitted = autobalance.fit(paid, cumulative=True, period_months=12, inflation=prices)
        assert [row["index"] for row in fitted.data["price_index"]] == pytest.approx(list(levels / 100))
    with pytest.raises(autobalance.InputError, match="a series named 'index' or 'rate'"):
        autobalance.fit(paid, cumulative=True, inflation={1: 100})  # type: ignore[arg-type]


@pytest.mark.parametrize(
    ("excess", "rates"),
    [
        (0.03, [0.03, 0.03]),
        ({"motor": 0.3}, [0.3, 0]),
        ({"motor": 0.05, None: 0.01}, [0.05, 0.01]),
        ({20: 0.02}, [0.02, 0.02]),
        ({"liability": {20: 0.02}}, [0, 0.02]),
        (pd.DataFrame({"years": [20], "rate": [0.04]}), [0.04, 0.04]),
    ],
)
def test_excess_inflation_is_by_line_or_by_term(fitted, excess, rates):
    applied = fitted.reserve(excess_inflation=excess, method="exact", levels=0.5).data["excess_inflation"]
    assert [row["rate"] for row in applied] == rates
