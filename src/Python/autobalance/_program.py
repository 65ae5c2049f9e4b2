"""Runs the program, and turns its messages into exceptions and warnings."""

import inspect
import os
import subprocess
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from _autobalance_program import find

from ._messages import Source, restate

UNBALANCED, BAD_INPUT = 1, 2

# Seconds that an interrupted program has to remove a half-written file.
GRACE = 5

# Seconds between looks for an interrupt, which does not end a longer wait on Windows.
POLL = 0.2


class AutoBalanceError(RuntimeError):
    """The program could not be run, or failed."""


class InputError(AutoBalanceError, ValueError):
    """The program refused the data or the arguments. The message says why, and how to mend them."""


class AutoBalanceWarning(UserWarning):
    """A doubt about the data or the results."""


@dataclass(frozen=True)
class Printed:
    """What a run printed."""

    text: str
    notes: list[str]
    warnings: list[str]


def program() -> str:
    """The program's path: what the variable ``AUTOBALANCE`` names, else the package's own copy, else on the PATH."""
    try:
        return find()
    except LookupError as error:
        raise AutoBalanceError(str(error)) from None


def usage(command: str) -> None:
    """Prints a command's flags. As a keyword argument, ``--as-of`` is ``as_of`` and ``-n`` is ``n``."""
    print(run([command, "--help"]).text, end="")


def run(words: Sequence[str], folder: Path | None = None, sources: Sequence[Source] = ()) -> Printed:
    """Runs the program. Its messages name the arguments that the files in the temporary ``folder`` stand for."""
    status, text, messages = _wait([program(), *words])
    messages = "\n".join(_restated(line, sources) for line in messages.replace("\r\n", "\n").split("\n"))
    if folder:
        text, messages = without_folder(text, folder), without_folder(messages, folder)

    errors, doubts, notes = [], [], []
    for line in filter(None, messages.split("\n")):
        if line.startswith("error: "):
            errors.append(line.removeprefix("error: "))
        elif line.startswith("warning: "):
            doubts.append(line.removeprefix("warning: "))
            warnings.warn(doubts[-1], AutoBalanceWarning, stacklevel=_callers_level())
        elif not line.startswith("Wrote "):
            notes.append(line)

    if status == 0 or (status == UNBALANCED and words[0] == "check" and text):
        return Printed(text, notes, doubts)
    if errors:
        raise (InputError if status == BAD_INPUT else AutoBalanceError)("\n".join(errors))
    raise AutoBalanceError("\n".join([f"The autobalance program ended with status {status}.", *notes]))


def without_folder(text: str, folder: Path) -> str:
    prefix = f"{folder}{os.sep}"
    # A model file doubles the backslashes of Windows.
    return text.replace(prefix, "").replace(prefix.replace("\\", "\\\\"), "")


def _restated(line: str, sources: Sequence[Source]) -> str:
    prefix = next(prefix for prefix in ("error: ", "warning: ", "") if line.startswith(prefix))
    return prefix + restate(line.removeprefix(prefix), sources)


def _wait(words: Sequence[str]) -> tuple[int, str, str]:
    try:
        child = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    except OSError as error:
        raise AutoBalanceError(f"{words[0]} cannot be run. {error.strerror}.") from error

    with child:
        try:
            while True:
                with suppress(subprocess.TimeoutExpired):
                    text, messages = child.communicate(timeout=POLL)
                    break
        except BaseException:
            # A notebook interrupts only its kernel. subprocess.run would kill the child before it could tidy up.
            child.terminate()
            try:
                child.wait(GRACE)
            finally:
                # Windows will not remove the temporary folder until the child has let go of its files.
                child.kill()
                child.wait()
            raise
    return child.returncode, text.decode("utf-8", "replace"), messages.decode("utf-8", "replace")


def _callers_level() -> int:
    """The stack level of the user's own line, for a warning that this function's caller gives."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level
