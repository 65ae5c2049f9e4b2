"""A tidy frame for each topic, and its picture."""

import sys

import numpy as np
import pytest

import autobalance

pytestmark = pytest.mark.filterwarnings("ignore::autobalance.AutoBalanceWarning")


@pytest.fixture(scope="module")
def trends():
    claims = autobalance.example(triangles=True, incurred=True)
    return autobalance.fit(claims, cumulative=True, incurred="incurred")


@pytest.fixture
def pyplot():
    pytest.importorskip("matplotlib").use("Agg")
    module = pytest.importorskip("matplotlib.pyplot")
    yield module
    module.close("all")


def test_a_fit_has_its_origins_fitted_values_and_residuals(paid, chain_ladder):
    fit = autobalance.fit({"NA": paid}, cumulative=True, shocks=[])
    origins, cells = fit.tables["origins"], fit.tables["residuals"]
    assert origins[["array", "origin"]].to_numpy().tolist() == [["NA", origin] for origin in (1, 2, 3, 4)]
    assert origins.reserve.sum() == pytest.approx(chain_ladder)
    # The chain ladder's fitted values add up to each origin's payments.
    assert list(fit.tables["fitted"].groupby("origin").fitted.sum()) == pytest.approx([9543, 10412, 8807, 4951])
    cells = cells.dropna()
    assert list(np.sign(cells.residual)) == list(np.sign(cells.actual - cells.fitted))
    assert "residual" not in fit.text


def test_no_column_of_a_trends_fit_is_empty(trends):
    assert {"lines", "origins", "fitted", "residuals", "trends", "adequacy"} <= set(trends.tables)
    assert all(frame.notna().any().all() for frame in trends.tables.values())
    assert isinstance(trends.trends, list)
    with pytest.raises(AttributeError, match=r"tables\['origins'\]"):
        trends.origins  # noqa: B018


def test_a_reserve_has_its_groups_and_their_levels(fitted):
    result = fitted.reserve(method="simulation", n=1000, seed=1, levels=[0.5, 0.9], by=["array", "origin"])
    levels = result.tables["origin_levels"].set_index(["array", "origin", "level"])
    [group] = [group for group in result.groups if (group["array"], group["name"]) == ("liability", "2025")]
    assert levels["var"]["liability", 2025, 0.9] == group["levels"][1]["var"]
    assert [len(result.tables[topic]) for topic in ("total", "total_levels", "lines", "levels")] == [1, 2, 2, 4]


def test_the_bars_are_the_reserves(trends, pyplot):
    [axes] = trends.plot(lines="liability").axes
    origins = trends.tables["origins"].query("array == 'liability'")
    assert [bar.get_height() for bar in axes.patches] == [*origins.reserve, *origins.case_reserves]


@pytest.mark.parametrize(("topic", "panels"), [("fitted", 2), ("residuals", 6), ("trends", 6)])
def test_each_line_has_its_panels(trends, pyplot, topic, panels):
    figure = trends.plot(topic)
    figure.savefig("plot.png")
    assert sum(axes.has_data() for axes in figure.axes) == panels


def test_a_name_is_not_mathematics(paid, pyplot):
    figure = autobalance.develop({r"US$ \x $": paid}, cumulative=True, last=2).plot("factors")
    figure.savefig("plot.png")
    assert [np.size(line.get_xdata()) for line in figure.axes[0].lines[:2]] == [5, 1]


def test_a_plot_that_cannot_be_made_says_why(fitted, monkeypatch):
    with pytest.raises(ValueError, match="no plot 'trends'. It has origins, fitted, residuals"):
        fitted.plot("trends")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="Plots need matplotlib"):
        fitted.plot()
