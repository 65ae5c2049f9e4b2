"""Names and labels come back as they went in."""

import html

import pytest

import autobalance

NAMES = [
    *["NA", "nan", "null", "007", "1e3", "TRUE", "=1+1", "'=1+1", "-x", "--help", "a, b", 'say "hi"', "a\nb"],
    *["a\\b", "Kfz \N{EN DASH} Müller", "自動車 🚗", "a;b|c", "<b>&amp;", "#: {x}"],
]
LABELS = ["007", "NA", "=A1", 'x,"\n']


@pytest.fixture(scope="module")
def model():
    return autobalance.Model(
        {
            "power": 1.5,
            "origins": LABELS,
            "developments": ["01", "02"],
            "arrays": [{"name": name, "mean": 100, "cv": 0.1} for name in [*NAMES, " a\tb\r\n"]],
            "shocks": [{"name": "=ü, 1", "partition": "diagonal", "cv": 0.1}],
        }
    )


def assert_named(frame):
    assert list(frame["array"].unique()) == [*NAMES, " a\tb\r\n"]
    assert list(frame["origin"].unique()) == LABELS
    assert list(frame["development"].unique()) == ["01", "02"]


def test_in_a_table(model):
    assert_named(model.moments().table)


def test_in_draws(model, either_format):
    draws = model.simulate(n=2, seed=1, components=True, draws=True).draws
    assert_named(draws)
    assert draws.columns[-1] == "=ü, 1"


@pytest.mark.parametrize("file", ["-ü 1.yaml", "model.json"])
def test_in_a_saved_model(model, file):
    model.save(file)
    assert autobalance.load(file).to_dict() == model.to_dict()


def test_in_a_fit(paid):
    fit = autobalance.fit(dict.fromkeys(NAMES, paid), cumulative=True, shocks=[])
    assert list(fit.table.query("scope == 'array'")["array"]) == NAMES


@pytest.mark.parametrize("name", ["-x", "--help", "Müller=a:b", "@file"])
def test_in_a_flag(paid, name):
    lines = {name: paid, "other": paid}
    fit = autobalance.fit(lines, cumulative=True, period_months=12, shocks=[], where={"line": name})
    assert [array["name"] for array in fit.arrays] == [name]
    assert f"<h1>{name}</h1>" in html.unescape(fit.report(title=name, method="exact").html or "")
