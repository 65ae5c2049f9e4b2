"""Selections, for all lines or one, and a second amount."""

from typing import Any

import numpy as np
import pandas as pd
import pytest

import autobalance

VOLUME = (7317 + 8664 + 8807) / (4304.5 + 5353 + 4715)
RATIOS = [7317 / 4304.5, 8664 / 5353, 8807 / 4715]
WITHOUT_THE_FIRST = (8664 + 8807) / (5353 + 4715)

pytestmark = pytest.mark.filterwarnings("ignore::autobalance.AutoBalanceWarning")


@pytest.mark.parametrize(
    ("selection", "expected"),
    [
        ({"last": 1}, [RATIOS[2]] * 2),
        ({"last": {"a: b": 1}}, [RATIOS[2], VOLUME]),
        ({"last": {None: 2, "-c": 1}}, [WITHOUT_THE_FIRST, RATIOS[2]]),
        ({"average": pd.Series({"-c": "simple"})}, [VOLUME, np.mean(RATIOS)]),
        ({"drop": (1, 1)}, [WITHOUT_THE_FIRST] * 2),
        ({"drop": [(1, 1), "2:1"]}, [RATIOS[2]] * 2),
        ({"drop": {"-c": [(1, 1)]}}, [VOLUME, WITHOUT_THE_FIRST]),
        ({"drop": pd.DataFrame({"array": ["-c"], "origin": 1, "development": 1})}, [VOLUME, WITHOUT_THE_FIRST]),
        ({"drop_extremes": True}, [RATIOS[0]] * 2),
        ({"drop_extremes": ["-c"]}, [VOLUME, RATIOS[0]]),
        ({"drop_extremes": {"a: b": True, "-c": False}}, [RATIOS[0], VOLUME]),
        ({"factor": {1: 1.875}}, [1.875] * 2),
        ({"factor": pd.Series([1.875], index=[1])}, [1.875] * 2),
        ({"factor": {"-c": {1: 1.875}}}, [VOLUME, 1.875]),
    ],
)
def test_a_selection_reaches_its_lines(paid, selection, expected):
    factors = autobalance.develop({"a: b": paid, "-c": paid}, cumulative=True, **selection).tables["factors"]
    assert list(factors.query("development == 1").factor) == pytest.approx(expected)


@pytest.mark.parametrize("by", [None, "array"])
def test_the_result_is_booked(paid, chain_ladder, by):
    best = autobalance.develop({"007": paid}, cumulative=True, factor={3: 2 * 9543 / 8830}, by=by)
    fit = autobalance.fit({"007": paid}, cumulative=True, shocks=[])
    assert ("origin" in best.booked) == (by is None)
    assert fit.reserve(booked=best, method="exact").total["mean"] == pytest.approx(
        2 * chain_ladder + 10412 + 8807 + 4951
    )
    with pytest.raises(TypeError, match="the result of develop"):
        fit.reserve(booked=fit)


def long(matrix, name):
    origins, developments = np.nonzero(~np.isnan(matrix))
    return pd.DataFrame({"origin": origins + 1, "development": developments + 1, name: matrix[origins, developments]})


def saved(frame):
    frame.to_csv("second.csv", index=False)
    return "second.csv"


@pytest.mark.parametrize("measure", ["incurred", "outstanding"])
@pytest.mark.parametrize(
    "form",
    [
        lambda paid, second: (paid, second),
        lambda paid, second: (long(paid, "paid"), pd.DataFrame(second, index=range(1, 5), columns=range(1, 5))),
        lambda paid, second: (long(paid, "paid").merge(long(second, "second")), "second"),
        lambda paid, second: (paid, saved(long(second, "amount"))),
        lambda paid, second: ({"b": paid, "a": 2 * paid}, {"a": 2 * second, "b": second}),
        lambda paid, second: ([paid, 2 * paid], [second, 2 * second]),
    ],
)
def test_the_second_amount_is_read_in_every_form(paid, measure, form):
    outstanding = np.array([4000, 2000, 800, 100]) + 0 * paid
    first, second = form(paid, outstanding + paid * (measure == "incurred"))
    line = autobalance.develop(first, cumulative=True, basis="incurred", **{measure: second}).arrays[0]
    assert line["latest"] - line["paid"] == 4000 + 2000 + 800 + 100


def test_a_fit_has_a_tail_and_exclusions_for_one_line(claims):
    flags: dict[str, Any] = {"cumulative": True, "shocks": []}
    fit = autobalance.fit(claims, **flags, tail={"liability": 3}, exclude={"motor": {"cell": (2020, 3)}})
    assert list(fit.tables["lines"]["tail"]) == [0, 3]
    assert fit.tables["fitted"].query("excluded").iloc[:, :3].to_numpy().tolist() == [["motor", 2020, 3]]
