"""A whole valuation, from a dictionary or a file, and its progress."""

import json
import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import pytest

import autobalance

pytestmark = pytest.mark.filterwarnings("ignore::autobalance.AutoBalanceWarning")

FILES = ["booked.csv", "model.yaml", "report.html", "report.xlsx", "results.json"]


@pytest.fixture
def frame(paid):
    return pd.DataFrame(paid, index=range(2022, 2026), columns=range(1, 5))


def valuation(files, as_of=2025, **others):
    claims = {"files": files, "cumulative": True, "as_of": as_of}
    return {"claims": claims, "develop": {}, "fit": {"means": "glm", "shocks": []}, "reserve": {"n": 500}} | others


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_frames_stand_for_files_and_leave_no_trace(frame, chain_ladder):
    own = pd.DataFrame({"development": [1, 2, 3], "factor": [2, 1, 1]})
    scenarios = {
        "own factors": {"develop": {"factors": own}, "reserve": {"discount": {1: 0.21, 10: 0.21}}},
        "doubled": {"claims": {"files": {"motor": 2 * frame}}},
    }
    settings = valuation({"motor": frame}, scenarios=scenarios)
    result = autobalance.run(settings)
    assert not os.listdir()
    assert result.tables["scenarios"].reserve.tolist() == pytest.approx([chain_ladder, 4951, 2 * chain_ladder])
    assert result.tables["origins"].origin.tolist() == [2022, 2023, 2024, 2025]
    assert result.summary["booked_reserve"] == pytest.approx(chain_ladder)
    assert "<iframe" in str(result._repr_html_())

    pickle.loads(pickle.dumps(result)).save("saved/here")
    autobalance.run(settings, "written")
    assert sorted(contents("written")) == FILES
    assert contents("saved/here") == contents("written")
    assert json.loads(contents("written")["results.json"]) == result.data
    assert not any(f"{tempfile.gettempdir()}{os.sep}".encode() in text for text in contents("written").values())


def test_paths_start_from_the_working_folder_or_from_the_file(frame, chain_ladder):
    Path("year").mkdir()
    frame.to_csv("year/motor.csv")
    Path("year/rates.csv").write_text("years,rate\n1,0\n10,0\n")
    Path("year/valuation.json").write_text(json.dumps(valuation("motor.csv") | {"version": 1}))
    stressed = valuation(Path("year/motor.csv"), reserve={"n": 500, "excess_inflation": {"motor": "year/rates.csv"}})
    for given in (stressed, "year/valuation.json"):
        assert autobalance.run(given).summary["best_estimate"] == pytest.approx(chain_ladder)
    assert sorted(os.listdir("year")) == ["motor.csv", "rates.csv", "valuation.json"]


def test_previous_is_a_result_or_its_folder(frame):
    last = autobalance.run(valuation({"motor": frame}, 2024), out="2024")
    by_result = autobalance.run(valuation({"motor": frame}, previous=last))
    assert by_result.movement == autobalance.run(valuation({"motor": frame}, previous="2024")).movement
    assert by_result.movement["total"]["actual_paid"] == (9543 - 8830) + (10412 - 8664) + (8807 - 4715)

    with pytest.raises(autobalance.InputError, match="previous valuation's folder"):
        autobalance.run(valuation({"motor": frame}, previous=last), out="2024")
    Path("report.html").write_text("my own")
    with pytest.raises(autobalance.InputError, match="not from a valuation at this date"):
        last.save(".")


def test_a_fitted_model_stands_for_a_benchmark(claims):
    market = autobalance.fit(claims[claims.line == "motor"], cumulative=True, means="trends")
    # Every file is read and checked before the mistake is told, and so no second fit is needed.
    with pytest.raises(autobalance.InputError, match="^valuation: reserve.n: [^\n]*$"):
        autobalance.run(valuation(claims, fit={"benchmark": {"motor": market}}, reserve={"n": -1}))


def test_mistakes_name_their_keys_and_rows(frame):
    curve = pd.DataFrame({"years": [1, 2], "rate": [0.02, None]}, index=[7, 8])
    wrong = valuation(frame, develop={"lst": 5}, scenarios={"low": {"reserve": {"discount": curve}}}, previous="gone")
    with pytest.raises(autobalance.InputError) as refused:
        autobalance.run(wrong)
    key, row, folder = str(refused.value).splitlines()[:3]
    assert key == "valuation: 'lst' is not a key of 'develop'. Did you mean 'last'?"
    assert row.startswith("valuation: scenarios.low.reserve.discount, row 8, column 'rate': ")
    assert folder.startswith("valuation: previous: ")

    with pytest.raises(autobalance.InputError, match="claims.files: There is no file 'x.csv'.* the working folder"):
        autobalance.run(valuation("x.csv"))
    with pytest.raises(autobalance.InputError, match="reserve.n: `n` takes one value"):
        autobalance.run(valuation(frame, reserve={"n": [1, 2]}))


def test_the_example_runs_and_may_be_edited():
    example = autobalance.example(valuation=True)
    example["reserve"] |= {"n": 500, "discount": 0.035}
    example["scenarios"]["undiscounted"] = {"reserve": {"discount": None}}
    result = autobalance.run(example)
    assert result.tables["lines"].paid.tolist() == [456_343, 229_903]
    assert result.settings["reserve"]["discount"] == 0.035
    assert result.tables["scenarios"].best_estimate.iloc[-1] == pytest.approx(result.summary["booked_reserve"])


@pytest.mark.parametrize("is_asked", [True, False])
def test_progress_is_drawn_only_if_asked(is_asked):
    # The program reads its model from a pipe, and so works until the test has seen enough.
    os.mkfifo("model.json")
    script = f"import autobalance as a; a.show_progress({is_asked or None}); print(a.check('model.json').notes)"
    model = json.dumps(autobalance.example("data-set-3").to_dict())
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as python:
        assert python.stderr
        with open("model.json", "w") as pipe:
            if is_asked:
                assert os.read(python.stderr.fileno(), 100).startswith(b"\rReading the model, ")
            else:
                with pytest.raises(subprocess.TimeoutExpired):
                    python.wait(2)
            pipe.write(model)
        notes, drawn = python.communicate()
    assert notes == b"[]\n"
    assert drawn.endswith(b" \r") if is_asked else drawn == b""
