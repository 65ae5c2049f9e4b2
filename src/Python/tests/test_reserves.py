"""Tables and lists reach the flags of fits and reserves, and replicates come back."""

import zipfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import autobalance

SAMPLE: dict[str, Any] = {"n": 1000, "seed": 1, "levels": 0.9}


@pytest.fixture(scope="module")
def known():
    """Each line is still to pay 90 in 2026 and 30 in 2027."""
    arrays = [{"name": name, "mean": {"by_development": [100, 60, 30]}, "cv": 0.1} for name in ["NA", "=a, b"]]
    grid = {"origins": [2023, 2024, 2025], "developments": 3, "period_months": 12}
    return autobalance.Model({"power": 1.5, **grid, "arrays": arrays})


@pytest.mark.parametrize(
    "curve",
    [
        pd.DataFrame({"years": [0.5, 1.5], "rate": [-0.005, 0.035]}),
        pd.DataFrame({"years": [0.5, 1.5], "rate": [-0.005, 0.035]}).set_index("years"),
        pd.Series([-0.005, 0.035], index=[0.5, 1.5]),
        {0.5: -0.005, 1.5: 0.035},
    ],
)
def test_a_curve_discounts(known, curve):
    assert known.reserve(discount=curve).total["mean"] == pytest.approx(180 / 0.995**0.5 + 60 / 1.035**1.5)


@pytest.mark.parametrize(
    "curves",
    [
        {"NA": {0.5: 0.01, 1.5: 0.02}, "=a, b": 0.05},
        {"NA": pd.DataFrame({"rate": [0.01, 0.02], "years": [0.5, 1.5]}), "=a, b": pd.Series({9: 0.05})},
        pd.Series({(0.5, "NA"): 0.01, (1.5, "NA"): 0.02, (9, "=a, b"): 0.05}).rename_axis(["years", "line"]),
        pd.Series({("NA", 0.5): 1, ("NA", 1.5): 2, ("=a, b", 9): 5}, name="rate %"),
    ],
)
def test_each_line_has_its_curve(known, curves):
    expected = [90 / 1.01**0.5 + 30 / 1.02**1.5, 90 / 1.05**0.5 + 30 / 1.05**1.5]
    assert list(known.reserve(discount=curves).tables["lines"]["mean"]) == pytest.approx(expected)


@pytest.mark.parametrize("unit", ["months", "term_months", "Quarter", "days"])
def test_terms_that_are_not_years_are_refused(known, unit):
    curve = pd.Series({6: 0.01, 18: 0.02}).rename_axis(unit)
    for discount in (curve, {"NA": curve, "=a, b": 0.01}):
        with pytest.raises(autobalance.InputError, match=f"indexed by '{unit}'. Give the terms in years"):
            known.reserve(discount=discount)


def test_observed_cells_are_given_as_triangles_are(known):
    cells = pd.DataFrame([[130, 78, 39], [130, 78, None], [130, None, None]], [2023, 2024, 2025], [1, 2, 3])
    shocked = known.to_dict() | {"shocks": [{"name": "size", "partition": "row", "cv": 0.3}]}
    pd.concat({"NA": cells, "=a, b": cells}, names=["line", "origin"]).to_csv("given.csv")
    given, read = (
        autobalance.reserve(shocked, given=given, cumulative=False, **SAMPLE).total["mean"]
        for given in ({"NA": cells, "=a, b": cells}, "given.csv")
    )
    assert given == read != autobalance.reserve(shocked).total["mean"]


def test_a_negative_rate_is_not_a_flag(known):
    assert known.reserve(discount=-0.005).total["mean"] == pytest.approx(180 / 0.995**0.5 + 60 / 0.995**1.5)


@pytest.mark.parametrize(
    "booked",
    [
        pd.DataFrame({"line": ["=a, b", "NA"], "reserve": [125.125, 110]}),
        pd.DataFrame({"line": ["NA", "NA", "=a, b"], "origin": [2024, 2025, None], "reserve": [30, 80, 125.125]}),
        pd.Series({"=a, b": 125.125, "NA": 110}),
        {"=a, b": 125.125, "NA": 110},
        {"=a, b": 125.125, "NA": {2024: 30, 2025: 80}},
    ],
)
def test_booked_reserves_scale_the_lines(known, booked):
    assert [array["mean"] for array in known.reserve(booked=booked).arrays] == pytest.approx([110, 125.125])


def test_a_series_by_line_and_origin_is_booked(known):
    booked = pd.Series({("NA", 2024): 33, ("NA", 2025): 80, ("=a, b", 2024): 30, ("=a, b", 2025): 90})
    assert known.reserve(booked=booked).total["mean"] == pytest.approx(233)


def test_replicates_are_those_of_the_figures(known, either_format):
    result = known.reserve(method="simulation", by="calendar", draws=True, **SAMPLE)
    assert list(result.draws.columns) == ["replicate", "array", "calendar", "value"]
    assert list(result.draws["array"].unique()) == ["NA", "=a, b"]
    assert list(result.draws["calendar"].unique()) == [4, 5]
    assert result.draws.groupby("replicate")["value"].sum().mean() == pytest.approx(result.total["mean"], rel=1e-12)


def test_a_year_has_capital_and_a_margin(known):
    # The second year's capital is a quarter of the first's, and has the weight 0.6.
    result = known.reserve(horizon="one-year", cost_of_capital=0.06, taper=(0.5, 0.6), levels=0.995)
    capital = result.total["levels"][0]["capital"]
    assert result.risk_margin == pytest.approx(0.06 * capital * (1 + 0.6 / 4))


def test_exclusions_are_pairs(claims):
    excluded = {"calendar": [2018, 2020], "cell": "2020:3"}
    by_pairs = autobalance.fit(claims, cumulative=True, shocks=[], exclude=excluded, tail=2)
    by_words = autobalance.fit(
        claims, cumulative=True, shocks=[], exclude=["calendar=2018", "calendar=2020", "cell=2020:3"], tail=2
    )
    assert by_pairs.total == by_words.total != autobalance.fit(claims, cumulative=True, shocks=[], tail=2).total


def test_a_trends_fit_takes_priors_and_survives_a_dictionary(claims):
    fit = autobalance.fit(claims, cumulative=True, means="trends", shocks=[], priors={"inflation": np.float64(0.0625)})
    fit.save("fit.yaml")
    assert "inflation: 0.0625" in Path("fit.yaml").read_text(encoding="utf-8")

    result = fit.reserve(**SAMPLE)
    assert result.method == "posterior"
    assert autobalance.reserve(fit.to_dict(), **SAMPLE).data == result.data


def test_a_backtest_scores_what_was_paid_later(paid):
    # The first three origins and developments were known, and the file holds two more of their cells.
    result = autobalance.backtest({"motor": paid}, cumulative=True, as_of=3, shocks=[], seed=1)
    assert result.lines[0]["actual"] == (10412 - 8664) + (8807 - 4715)
    assert result.table["name"][0] == "motor"


def test_a_report_is_saved_as_a_workbook(fitted):
    assert fitted.report(out="report.xlsx", **SAMPLE).html is None
    assert "xl/workbook.xml" in zipfile.ZipFile("report.xlsx").namelist()
