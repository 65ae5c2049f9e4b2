import html
import io
import pickle
import re
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import autobalance


def printed(*words):
    return subprocess.run([autobalance.program(), *words], capture_output=True, encoding="utf-8", check=False).stdout


def test_every_command_is_a_function():
    commands = re.findall(r"^  ([a-z]+)", printed("--help").split("Commands:")[1].split("\n\n")[0], re.MULTILINE)
    commands = [name for name in commands if name != "options"]  # The functions are generated from what it prints.
    assert len(commands) >= 10
    assert set(commands) <= set(autobalance.__all__)


@pytest.mark.parametrize(
    ("command", "flags", "words"),
    [
        ("check", {}, ""),
        ("moments", {}, ""),
        ("balance", {}, ""),
        ("simulate", {"n": 1e2, "seed": 1e5}, "-n 100 --seed 100000"),
        ("reserve", {"by": "origin", "levels": np.array([0.9, 0.995])}, "--by origin --levels 0.9,0.995"),
    ],
)
def test_a_table_is_the_csv_form(command, flags, words):
    model = autobalance.example("unbalanced")
    model.save("model.yaml")
    csv = printed(command, "model.yaml", *words.split(), "--format", "csv")
    table = getattr(model, command)(**flags).table
    expected = pd.read_csv(io.StringIO(csv), float_precision="round_trip")

    assert list(table.columns) == list(expected.columns)
    for name in table:
        assert table[name].dropna().to_dict() == expected[name].dropna().to_dict()


def test_an_unbalanced_model_is_a_verdict_and_can_be_balanced():
    model = autobalance.example("unbalanced")
    assert model.check().balanced is False
    assert model.balance().check()["balanced"] is True


def test_a_model_is_built_from_numpy_and_pandas():
    means = np.array([[0.1 + 0.2, 2**40], [1 / 3, np.nan]])
    arrays = [{"name": "a", "mean": {"cells": pd.DataFrame(means)}, "cv": np.float32(0.5)}]
    cells = autobalance.moments({"power": np.int64(2), "origins": range(2), "developments": 2, "arrays": arrays}).table
    assert list(cells["mean"]) == pytest.approx([0.1 + 0.2, 2**40, 1 / 3], rel=1e-15)
    assert list(cells["origin"]) == [0, 0, 1]


def test_a_matrix_is_a_frame():
    arrays = [{"name": "=a", "mean": {"by_development": [10, 20]}, "cv": 0.5}]
    covariance = autobalance.moments(
        {"power": 2, "origins": 1, "developments": 2, "arrays": arrays}, covariance=True
    ).covariance
    assert list(covariance.index) == list(covariance.columns) == ["=a:1:1", "=a:1:2"]
    assert covariance.to_numpy() == pytest.approx(np.diag([25, 100]))


def test_a_loaded_model_holds_the_tables_that_it_names():
    Path("folder").mkdir()
    Path("folder/means.csv").write_text("10,20\n30,40\n")
    Path("folder/m.yaml").write_text(
        "{power: 1, origins: 2, developments: 2, arrays: [{name: a, cv: 0.1, mean: {file: means.csv}}]}"
    )
    model = autobalance.load("folder/m.yaml")
    Path("folder/means.csv").unlink()
    assert model.reserve().total["mean"] == pytest.approx(40)


def test_a_fit_survives_saving_editing_and_pickling(fitted):
    fitted.save("fitted.yaml")
    expected = fitted.reserve(n=4000, seed=1).data
    for model in ["fitted.yaml", fitted.to_dict(), pickle.loads(pickle.dumps(fitted))]:
        assert autobalance.reserve(model, n=4000, seed=1).data == expected


def test_out_saves_a_fit_and_leaves_it_usable(paid, chain_ladder):
    fit = autobalance.fit(paid, cumulative=True, shocks=[], out="fit.yaml")
    assert fit.reserve(method="exact").total["mean"] == pytest.approx(chain_ladder)
    assert Path("fit.yaml").exists()


def test_draws_are_those_of_the_program(fitted, either_format):
    fitted.save("fitted.yaml")
    csv = printed("simulate", "fitted.yaml", "-n", "3", "--seed", "1", "--out", "-")
    expected = pd.read_csv(io.StringIO(csv), float_precision="round_trip")
    pd.testing.assert_frame_equal(fitted.simulate(n=3, seed=1, draws=True).draws, expected, check_exact=True)


def test_draws_must_be_asked_for(fitted):
    with pytest.raises(AttributeError, match="draws=True"):
        fitted.simulate(seed=1).draws  # noqa: B018


def test_a_result_prints_as_the_program_does(fitted):
    assert "latest total 456,343" in repr(fitted)
    assert "210,399" in repr(fitted)
    assert "autobalance-" not in repr(fitted) + str(fitted.to_dict())


def test_a_report_shows_in_a_notebook_and_leaves_no_file(fitted):
    report = fitted.report(title='"A" & B', method="exact")
    assert not list(Path().iterdir())

    report.save("page.html")
    [embedded] = re.findall(r'^<iframe [^>]*srcdoc="([^"]*)"></iframe>$', report._repr_html_())
    assert html.unescape(embedded) == Path("page.html").read_text(encoding="utf-8")
    assert "210,399" in report.html


def test_the_examples_are_listed():
    assert "data-set-3" in set(autobalance.example().table["name"])


def test_usage_lists_the_flags(capsys):
    autobalance.usage("fit")
    assert "--as-of" in capsys.readouterr().out
