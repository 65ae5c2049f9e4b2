import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import autobalance


def test_a_refusal_has_the_programs_message(paid):
    with pytest.raises(autobalance.InputError, match="^Say what the amounts are"):
        autobalance.fit(paid)


def test_a_refusal_names_the_row_and_not_the_temporary_folder(claims):
    frame = claims.astype({"paid": object})
    frame.loc[3, "paid"] = "lots"
    with pytest.raises(ValueError, match=r"^triangle\.csv:5:4: 'lots' is not a number"):
        autobalance.fit(frame, cumulative=True)


def test_a_misspelt_argument_is_refused(fitted):
    with pytest.raises(autobalance.InputError, match="Did you mean '--levels'"):
        fitted.reserve(levles=0.9)


@pytest.mark.parametrize(
    ("flags", "message"), [({"where": {"line": []}}, "keeps no rows"), ({"tail": True}, "--tail takes .* not 'true'")]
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
