"""Estimates by origin, dropped diagonals, and the tables that develop takes and gives."""

from typing import Any

import pandas as pd
import pytest

import autobalance

pytestmark = pytest.mark.filterwarnings("ignore::autobalance.AutoBalanceWarning")


def develop(triangles, **arguments):
    return autobalance.develop(triangles, cumulative=True, **arguments)


@pytest.mark.parametrize(
    "select",
    [
        ["last 2=11000", "4=12000"],
        {"last 2": 11000, 4: 12000},
        {"motor": {"3..4": 11000, 4: 12000}},
        {None: "3=11000", "motor": ["4=12000"]},
        ["last 2=11000", {"motor": {4: 12000}}],
        pd.Series({3: 11000, 4: 12000}),
    ],
)
def test_a_later_selection_prevails(paid, select):
    assert develop({"motor": paid}, select=select).tables["origins"].ultimate[2:].tolist() == [11000, 12000]


@pytest.mark.parametrize(
    ("line", "drop", "factor"),
    [
        ("motor", {"calendar": 4}, (7317 + 8664) / (4304.5 + 5353)),
        ("motor", {"motor": {"origin": [1, 2]}}, 8807 / 4715),
        ("motor", [(1, 1), {"origin": 2}], 8807 / 4715),
        ("motor", ("origin=1", "origin=2"), 8807 / 4715),
        ("origin", {"origin": [(1, 1), (2, 1)]}, 8807 / 4715),
    ],
)
def test_a_diagonal_or_an_origin_is_dropped(paid, line, drop, factor):
    assert develop({line: paid}, drop=drop).tables["factors"].factor[0] == pytest.approx(factor)


def test_factors_come_from_a_frame_a_series_or_a_result(paid):
    earlier = develop(paid, factor={1: 2, 2: 1, 3: 1}, tail_factor=1.5)
    forms: list[Any] = [earlier, earlier.tables["factors"], pd.Series({1: 2, 2: 1, 3: 1, 4: 1.5})]
    for factors in forms:
        assert develop(paid, factors=factors).tables["origins"].ultimate[3] == pytest.approx(4951 * 3)
    with pytest.raises(autobalance.InputError, match="needs a result that has factors"):
        develop(paid, factors=develop(paid, by="array"))


def test_estimates_and_the_other_basis_are_tidy(paid, chain_ladder):
    plan = pd.DataFrame({"origin": [1, 2, 3, 4], "premium": 20_000, "plan": [0.5, 0.5, 0.6, 0.7]})
    tables = develop(paid, incurred=2 * paid, by_origin=plan, exposure="premium", loss_ratio="plan").tables
    assert list(tables["estimates"]) == ["array", "origin", "estimate", "ultimate"]
    ultimates = tables["estimates"].pivot(index="origin", columns="estimate", values="ultimate")
    assert ultimates["expected-loss-ratio"].tolist() == pytest.approx([10_000, 10_000, 12_000, 14_000])
    assert ultimates["paid-chain-ladder"].sum() == pytest.approx(chain_ladder + 9543 + 10412 + 8807 + 4951)
    assert tables["origins"].case_reserves.tolist() == [9543, 10412, 8807, 4951]
    assert tables["other_basis_factors"].iloc[2][["basis", "factor"]].tolist() == ["incurred", 9543 / 8830]
    assert {"averages", "other_basis_averages", "other_basis_link_ratios"} < tables.keys()
