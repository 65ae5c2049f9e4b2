"""Arguments have names and types, and a value is understood as its option's kind, or refused."""

import inspect
import warnings
from typing import Any

import numpy as np
import pandas as pd
import pytest

import autobalance
from autobalance._call import Call
from autobalance._options import OPTIONS

pytestmark = pytest.mark.filterwarnings("ignore::autobalance.AutoBalanceWarning")


def words(command, tmp_path, **arguments):
    [(name, value)] = arguments.items()
    return Call(command, {}, tmp_path)._words(name, value)


def test_arguments_are_named_and_documented():
    for function in (autobalance.reserve, autobalance.Model.reserve):
        assert inspect.signature(function).parameters["cost_of_capital"].kind == inspect.Parameter.KEYWORD_ONLY
        assert "cost_of_capital: Give a risk margin" in str(function.__doc__)


def test_mypy_checks_the_arguments(paid):
    # mypy --strict fails on an ignore that is not needed, so the lint of this file checks the types.
    with pytest.raises(autobalance.InputError, match="no argument `cumulativ`. Did you mean `cumulative`"):
        autobalance.fit(paid, cumulativ=True)  # type: ignore[call-arg]
    with pytest.raises(autobalance.InputError, match="no argument `tail_factor`. It belongs to 'develop'"):
        autobalance.fit(paid, cumulative=True, tail_factor=1.1)  # type: ignore[call-arg]
    with pytest.raises(autobalance.InputError, match="'mean'"):
        autobalance.develop(paid, cumulative=True, average="mean")  # type: ignore[arg-type]
    with pytest.raises(autobalance.InputError, match="'five'"):
        autobalance.develop(paid, cumulative=True, last="five")  # type: ignore[arg-type]


def test_an_argument_that_is_left_out_may_be_another_commands(paid, chain_ladder):
    shared: dict[str, Any] = {"cumulative": True, "as-of": 4, "means": None, "each": False}
    assert autobalance.develop(paid, **shared).total["reserve"] == pytest.approx(chain_ladder)
    with pytest.raises(TypeError, match="holds every form"):
        autobalance.develop(paid, **shared, format="csv")  # type: ignore[call-arg]


@pytest.mark.parametrize(
    "value", [{"motor": 1}, pd.Series({"motor": 1}), pd.DataFrame({"motor": [1]}), [{"motor": 1}], object()]
)
def test_no_option_loses_a_label(value, tmp_path):
    warnings.simplefilter("error", autobalance.AutoBalanceWarning)
    for command, options in OPTIONS.items():
        for name in options:
            try:
                passed = words(command, tmp_path, **{name: value})
            except (autobalance.InputError, autobalance.AutoBalanceWarning, TypeError):
                continue
            text = "".join(path.read_text() for path in tmp_path.iterdir() if str(path) in passed) or passed[1]
            assert "motor" in text, (command, name)
            assert "1" in text, (command, name)


@pytest.mark.parametrize(
    ("command", "arguments", "message"),
    [
        ("reserve", {"cost_of_capital": {"motor": 0.06}}, "`cost_of_capital` takes plain values here, not a dict"),
        ("reserve", {"discount": [0.02, 0.03]}, "`discount` takes one value, not 2"),
        ("reserve", {"discount": {"motor": [0.02, 0.03]}}, "for each line a rate, or rates by term"),
        ("reserve", {"discount": {"motor": {"home": 0.02}}}, "names lines within a line"),
        ("reserve", {"booked": {"motor": [10, 20]}}, "a dictionary of them by origin"),
        ("fit", {"where": {"line": {"motor": False}}}, "not a dict"),
        ("fit", {"sum": 2}, "`sum` takes True or False"),
        ("report", {"title": True}, "`title` takes text"),
        ("develop", {"drop": pd.DataFrame({"a": [2020, 1], "b": [2021, 1]})}, "'origin' and 'development'"),
    ],
)
def test_an_unsuitable_value_is_refused(command, arguments, message, tmp_path):
    with pytest.raises(autobalance.InputError, match=message) as refused:
        words(command, tmp_path, **arguments)
    assert refused.value.diagnostics[0].options == tuple(arguments)


@pytest.mark.parametrize(
    ("command", "arguments", "expected"),
    [
        ("develop", {"last": pd.Series({7: 3})}, ["7:3"]),
        ("develop", {"drop": np.array([[2020, 1], [2021, 2]])}, ["2020:1", "2021:2"]),
        ("fit", {"exclude": {"cell": pd.DataFrame({"origin": [2020], "development": 3})}}, ["cell=2020:3"]),
        ("fit", {"where": pd.Series({"line": "motor"})}, ["line=motor"]),
        ("fit", {"where": {"line": pd.Series(["a", "b"], index=[4, 9])}}, ["line=a", "line=b"]),
    ],
)
def test_labels_are_understood(command, arguments, expected, tmp_path):
    assert words(command, tmp_path, **arguments)[1::2] == expected


def test_a_labelled_series_still_stands_for_a_list(tmp_path):
    with pytest.warns(autobalance.AutoBalanceWarning, match="`levels` ignores the labels"):
        assert words("reserve", tmp_path, levels=pd.Series({"low": 0.9, "high": 0.99}))[1] == "0.9,0.99"


def test_another_librarys_frame_is_read_by_rows(paid):
    polars = pytest.importorskip("polars")
    cells = polars.DataFrame({"development": [1, 1], "origin": [2, 1]})
    factors = autobalance.develop(paid, cumulative=True, drop=cells).tables["factors"]
    assert factors.factor[0] == pytest.approx(8807 / 4715)
