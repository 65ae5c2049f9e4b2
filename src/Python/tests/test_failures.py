import os
import pickle
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import autobalance
from autobalance._messages import Wording


def test_a_refusal_has_the_programs_message(paid):
    with pytest.raises(autobalance.InputError, match="^Say what the amounts are: pass cumulative=True if"):
        autobalance.fit(paid)


def test_a_refusal_names_the_argument_the_row_and_the_column(claims, paid):
    frame = claims.astype({"paid": object}).assign(line=claims.line + "\nbook").iloc[::-1]
    frame.loc[3, "paid"] = "lots"
    with pytest.raises(ValueError, match=r"^triangles, row 3, column 'paid': 'lots' is not a number"):
        autobalance.fit(frame, cumulative=True)
    with pytest.raises(ValueError, match=r"^triangles, row 500, .* is also on row 7\. .* pass sum=True if"):
        autobalance.fit(pd.concat([claims, claims.loc[[7]].rename({7: 500})]), cumulative=True)

    wide = pd.DataFrame(paid, index=range(2022, 2026), columns=[12, 24, 36, 48])
    with pytest.raises(ValueError, match=r"^incurred\['motor'\], row 2023, column '24': 'lots'"):
        autobalance.develop({"motor": wide}, cumulative=True, incurred={"motor": wide.replace(8664, "lots")})


def option(name, value=None, command=None):
    return {"kind": "option", "text": name, "value": value, "command": command}


def worded(parts, file=None, line=None):
    parts = [{"kind": "words", "text": part} if isinstance(part, str) else part for part in parts]
    sent = {"code": "a-code", "severity": "error", "options": (), "array": None, "origin": None, "column": None}
    return Wording("fit").diagnostic(sent | {"parts": parts, "file": file, "line": line}).message


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        (
            ["Pass ", option("absent", "zero"), " if none, or ", option("as_of", "2020-06-30"), "."],
            'Pass absent="zero" if none, or as_of="2020-06-30".',
        ),
        (
            ["Give ", option("period_months", "3"), ", or a ", option("grain"), " as short."],
            "Give period_months=3, or a `grain` as short.",
        ),
        (
            ["The line's name '--sum' needs ", option("exact_names"), "."],
            "The line's name '--sum' needs exact_names=True.",
        ),
        (
            ["It ignores ", option("n"), ". See ", option("means", "trends", "fit"), "."],
            'It ignores `n`. See fit(means="trends").',
        ),
        (
            ["To use them too, pass ", option("incurred", "reported"), "."],
            'To use them too, pass incurred="reported".',
        ),
        (["No line is '\x1b[2J'."], r"No line is '\x1b[2J'."),
    ],
)
def test_flags_become_arguments(parts, expected):
    assert worded(parts) == expected


def test_a_place_in_the_users_own_file_is_kept():
    parts = ["Pass ", option("exclude", "origin=2019"), "."]
    assert worded(parts, "a--b/--c.csv", 2) == 'a--b/--c.csv:2: Pass exclude="origin=2019".'
    assert worded(["See ", {"kind": "line", "text": "7"}], "a.csv") == "a.csv: See line 7"


def test_errors_warnings_and_results_have_diagnostics():
    model = autobalance.example("additive")
    with pytest.raises(autobalance.InputError) as refused:
        model.simulate(n=10, shard="1/2", draws=True)
    for error in (refused.value, pickle.loads(pickle.dumps(refused.value))):
        assert (error.code, set(error.diagnostics[0].options)) == ("missing-option", {"shard", "seed"})

    with pytest.warns(autobalance.AutoBalanceWarning) as caught:
        result = model.reserve(seed=1)
    [doubt] = [diagnostic for diagnostic in result.diagnostics if diagnostic.severity == "warning"]
    assert (doubt.code, doubt.options) == ("idle-option", ("n", "seed", "method"))
    assert doubt.message == 'The exact method ignores `n` and `seed`. For a sample, add method="simulation".'
    assert [getattr(warning.message, "diagnostics", None) for warning in caught] == [(doubt,)]


@pytest.mark.skipif(os.name == "nt", reason="It writes a POSIX script.")
def test_what_a_crash_prints_is_kept(monkeypatch):
    Path("crash").write_text("#!/bin/sh\necho 'Stack overflow at --sum.' >&2; echo 12 >&2; exit 134\n")
    Path("crash").chmod(0o755)
    monkeypatch.setenv("AUTOBALANCE", "./crash")
    with pytest.raises(autobalance.AutoBalanceError, match=r"status 134.\nStack overflow at --sum.\n12$"):
        autobalance.example()


def test_a_misspelt_argument_is_refused(fitted):
    with pytest.raises(autobalance.InputError, match="no argument `levles`. Did you mean `levels`"):
        fitted.reserve(levles=0.9)


@pytest.mark.parametrize(
    ("flags", "message"), [({"where": {"line": []}}, "keeps no rows"), ({"tail": True}, "`tail` takes .* not 'true'")]
)
def test_an_argument_without_a_value_is_refused(claims, flags, message):
    with pytest.raises(autobalance.InputError, match=message):
        autobalance.fit(claims, **flags, cumulative=True)


def test_a_bad_dictionary_is_refused_at_once():
    with pytest.raises(autobalance.InputError, match="No Tweedie distribution has the power 0.5"):
        autobalance.Model(autobalance.example("additive").to_dict() | {"power": 0.5})


def test_a_warning_points_at_the_users_line(fitted):
    with pytest.warns(autobalance.AutoBalanceWarning, match="^Fewer than 20 replicates") as caught:
        result = fitted.reserve(n=1000, seed=1)
    assert caught[0].filename == __file__
    assert result.warnings == [str(warning.message) for warning in caught]


def test_the_variable_comes_first_and_must_name_a_program(monkeypatch):
    monkeypatch.setenv("AUTOBALANCE", "nowhere")
    with pytest.raises(autobalance.AutoBalanceError, match="AUTOBALANCE names 'nowhere'"):
        autobalance.example()


def test_the_module_is_the_program():
    ended = subprocess.run([sys.executable, "-m", "autobalance", "check", "none.yaml"], capture_output=True)
    assert (ended.returncode, ended.stderr[:16]) == (2, b"error: none.yaml")


@pytest.mark.skipif(os.name == "nt", reason="It writes a POSIX script.")
def test_the_command_is_not_taken_for_the_program(monkeypatch):
    program, command = Path(autobalance.program()).resolve(), Path("autobalance").resolve()
    command.write_text("#!/usr/bin/python\nfrom _autobalance_program import main\n")
    command.chmod(0o755)
    Path("later").mkdir()
    Path("later/autobalance").symlink_to(program)
    monkeypatch.setenv("AUTOBALANCE", str(command))
    monkeypatch.setenv("PATH", f"{command.parent}:{command.parent / 'later'}")
    assert Path(autobalance.program()).resolve() == program


@pytest.mark.skipif(os.name == "nt", reason="It sends a POSIX signal.")
def test_an_interrupt_stops_the_program():
    script = """
import autobalance, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
autobalance.example("data-set-3").simulate(n=10**6, threads=1, out="draws.parquet")
"""
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, start_new_session=True) as python:
        while python.poll() is None and not list(Path().iterdir()):
            time.sleep(0.02)
        python.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in python.communicate()[1]

    assert not list(Path().iterdir())
    with pytest.raises(ProcessLookupError):
        os.killpg(python.pid, 0)
