"""Each way of holding a triangle gives the chain ladder's reserve."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import autobalance

YEARS, AGES = [2022, 2023, 2024, 2025], [12, 24, 36, 48]


def wide(paid):
    return pd.DataFrame(paid, index=YEARS, columns=AGES)


def long(paid):
    return wide(paid).rename_axis("origin").reset_index().melt("origin", var_name="age", value_name="paid").dropna()


def dated(paid):
    frame = long(paid)
    ends = pd.to_datetime((frame.origin + frame.age.astype(int) // 12 - 1).astype(str) + "-12-31 23:59")
    return pd.DataFrame({"origin": pd.to_datetime(frame.origin.astype(str)), "valuation": ends, "paid": frame.paid})


def saved(paid):
    wide(paid).to_csv("-paid, ü.csv")
    return Path("-paid, ü.csv")


FORMS: dict[str, Callable[..., Any]] = {
    "matrix": lambda paid: paid,
    "masked matrix": lambda paid: np.ma.masked_equal(np.nan_to_num(paid, nan=-1), -1),
    "rows": lambda paid: [[x for x in row if x == x] for row in paid.tolist()],
    "bare frame": pd.DataFrame,
    "wide": wide,
    "wide with a column of origins": lambda paid: wide(paid).rename_axis("AY").reset_index().iloc[::-1],
    "wide by period": lambda paid: wide(paid).set_axis(pd.period_range("2022", periods=4, freq="Y")),
    "long": long,
    "long and shuffled": lambda paid: long(paid).sample(frac=1, random_state=1),
    "long in floats": lambda paid: long(paid).astype(float),
    "long in pandas' own types": lambda paid: long(paid).convert_dtypes().astype({"origin": "category"}),
    "indexed twice over": lambda paid: long(paid).set_index("origin", drop=False),
    "dated": dated,
    "series": lambda paid: long(paid).groupby(["origin", "age"])["paid"].sum(),
    "pivot table": lambda paid: long(paid).pivot_table(index="origin", columns="age", values=["paid"]),
    "path": saved,
    "list": lambda paid: [wide(paid)],
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_chain_ladder(form, paid, chain_ladder):
    fit = autobalance.fit(FORMS[form](paid), cumulative=True, shocks=[])
    assert fit.total["reserve"] == pytest.approx(chain_ladder, rel=1e-9)


@pytest.mark.parametrize(
    ("first", "frequency", "valuation"),
    [("2022", "Y-JUN", "2025-06"), ("2022Q1", "Q-MAR", "2022-03"), ("2022Q1", "Q-JAN", "2022-01")],
)
def test_a_fiscal_period_is_not_the_calendars(paid, chain_ladder, first, frequency, valuation):
    periods = pd.period_range(first, periods=4, freq=frequency)
    lags = long(paid).assign(origin=lambda rows: periods[rows.origin - 2022], age=lambda rows: rows.age // 12)
    lags = lags.rename(columns={"age": "lag"})
    dates = lags.assign(valuation=(lags.origin + (lags.lag.astype(int) - 1)).dt.end_time).drop(columns="lag")
    for frame in (lags, dates):
        result = autobalance.develop(frame, cumulative=True)
        assert result.total["reserve"] == pytest.approx(chain_ladder)
        assert f"valued at the end of {valuation}" in result.notes[1]


def test_an_arrow_table_is_a_frame(paid, chain_ladder):
    table = pytest.importorskip("pyarrow").Table.from_pandas(long(paid))
    assert autobalance.fit(table, cumulative=True, shocks=[]).total["reserve"] == pytest.approx(chain_ladder)


def test_three_decimals_are_not_thousands(paid, chain_ladder):
    fit = autobalance.fit(np.floor(paid) / 1000, cumulative=True, shocks=[])
    assert fit.total["reserve"] == pytest.approx(chain_ladder / 1000, rel=1e-4)


def test_not_cumulative_is_incremental(paid, chain_ladder):
    fit = autobalance.fit(np.diff(paid, prepend=0), cumulative=False, shocks=[])
    assert fit.total["reserve"] == pytest.approx(chain_ladder, rel=1e-9)


def test_a_dictionary_names_the_lines(paid, chain_ladder):
    fit = autobalance.fit({"motor": wide(paid), "a/b": long(3 * paid)}, cumulative=True, shocks=[])
    reserves = {array["name"]: array["reserve"] for array in fit.arrays}
    assert reserves == pytest.approx({"motor": chain_ladder, "a/b": 3 * chain_ladder})


def test_where_takes_a_dictionary(claims):
    fit = autobalance.fit(claims, cumulative=True, shocks=[], where={"line": "motor"}, as_of=np.float64(2024))
    assert [array["name"] for array in fit.arrays] == ["motor"]
    assert fit.to_dict()["origins"][-1] == 2024


def test_a_list_repeats_a_flag(paid, chain_ladder):
    frame = long(paid).assign(twice=lambda rows: 2 * rows.paid)
    fit = autobalance.fit(frame, cumulative=True, shocks=[], value=["paid", "twice"])
    assert fit.total["reserve"] == pytest.approx(3 * chain_ladder)


def test_payments_are_added_up_with_origins_in_two_columns(paid, chain_ladder):
    halves = dated(np.diff(paid, prepend=0) / 2)
    halves = halves.assign(year=halves.pop("origin").dt.year, quarter=2, paid_on=halves.pop("valuation"))
    flags: dict[str, Any] = {"origin": ["year", "quarter"], "development": "paid_on", "sum": True, "grain": "year"}
    fit = autobalance.fit(pd.concat([halves, halves]), incremental=True, shocks=[], **flags)
    assert fit.total["reserve"] == pytest.approx(chain_ladder)


@pytest.mark.parametrize("data", [np.ones((2, 2, 2)), 3.5, None, {"motor": "paid.csv"}])
def test_other_things_are_refused(data):
    with pytest.raises(TypeError):
        autobalance.fit(data, cumulative=True)


def test_a_pivot_of_several_amounts_is_refused(paid):
    frame = long(paid).assign(incurred=1).pivot_table(index="origin", columns="age")
    with pytest.raises(ValueError, match="side by side"):
        autobalance.fit(frame, cumulative=True)
