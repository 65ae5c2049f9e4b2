"""Claim reserves and their risk, from auto-balanced common shock models.

Each command of the ``autobalance`` program is a function, and each flag is a keyword argument::

    fit = autobalance.fit(frame, cumulative=True, as_of=2024)     # --cumulative --as-of 2024
    fit.reserve(levels=[0.9, 0.995], n=10_000, seed=1).table      # --levels 0.9,0.995 -n 10000 --seed 1

``True`` sets a switch, and ``False`` and ``None`` leave a flag out. A list gives several values, a dictionary gives
pairs or a value for each line, and a data frame stands for a file. ``help(fit)`` lists a function's arguments. A
result's ``tables`` are tidy data frames, and its ``plot`` draws them.

A refusal raises ``InputError``, and a warning is an ``AutoBalanceWarning``. The program is the one that the variable
``AUTOBALANCE`` names, else the package's own copy, else the one on the PATH.
"""

from ._commands import Model, ModelResult, load
from ._functions import (
    backtest,
    balance,
    check,
    convert,
    develop,
    example,
    fit,
    moments,
    report,
    reserve,
    run,
    simulate,
)
from ._messages import AutoBalanceError, AutoBalanceWarning, Diagnostic, InputError
from ._program import program, usage
from ._progress import show_progress
from ._results import Development, Report, Result, Valuation

__all__ = [
    "AutoBalanceError",
    "AutoBalanceWarning",
    "Development",
    "Diagnostic",
    "InputError",
    "Model",
    "ModelResult",
    "Report",
    "Result",
    "Valuation",
    "backtest",
    "balance",
    "check",
    "convert",
    "develop",
    "example",
    "fit",
    "load",
    "moments",
    "program",
    "report",
    "reserve",
    "run",
    "show_progress",
    "simulate",
    "usage",
]
