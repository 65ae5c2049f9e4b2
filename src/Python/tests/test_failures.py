import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import autobalance
from autobalance._messages import restate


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


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("Pass --absent zero if none, or --as-of 2020-06-30.", 'Pass absent="zero" if none, or as_of="2020-06-30".'),
        ("Give --period-months 3, or a --grain as short.", "Give period_months=3, or a `grain` as short."),
        ("The line's name '--sum' needs --exact-names.", "The line's name '--sum' needs exact_names=True."),
        ("It ignores -n. See 'fit --means trends'.", 'It ignores `n`. See fit(means="trends").'),
        ("To use them too, pass --incurred reported.", 'To use them too, pass incurred="reported".'),
        ("a--b/--c.csv:2: Pass --exclude origin=2019.", 'a--b/--c.csv:2: Pass exclude="origin=2019".'),
    ],
)
def test_flags_become_arguments(message, expected):
    assert restate(message) == expected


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
