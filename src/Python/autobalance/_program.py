"""Runs the program, and turns its messages into exceptions and warnings."""

import inspect
import json
import os
import subprocess
import tempfile
import threading
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from _autobalance_program import find

from ._messages import AutoBalanceError, AutoBalanceWarning, Diagnostic, InputError, Wording, without_folder
from ._progress import ProgressLine, is_shown

UNBALANCED, BAD_INPUT = 1, 2

# Seconds that an interrupted program has to remove a half-written file.
GRACE = 5

# Seconds between looks for an interrupt, which does not end a longer wait on Windows.
POLL = 0.2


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
    print(run(Wording(command), ["--help"]).text, end="")


def run(wording: Wording, words: Sequence[str]) -> Printed:
    """Runs a command, gives its warnings, and raises its errors."""
    status, text, stderr = _wait([program(), wording.command, "--messages", "json", *words])
    sent, unparsed = _read_messages(stderr)
    messages = [wording.diagnostic(message) for message in sent if message["code"] != "progress"]

    doubts = [message for message in messages if message.severity == "warning"]
    for doubt in doubts:
        warn(doubt)
    notes = [note.message for note in messages if note.severity in ("note", "caveat") and note.code != "wrote-file"]

    if status == 0 or (status == UNBALANCED and wording.command == "check" and text):
        return Printed(without_folder(text, wording.folder), notes + unparsed, [one.message for one in doubts])
    errors = [message for message in messages if message.severity == "error"]
    lines = [error.message for error in errors] or [f"The autobalance program ended with status {status}.", *notes]
    raise (InputError if status == BAD_INPUT else AutoBalanceError)("\n".join(lines + unparsed), diagnostics=errors)


def warn(doubt: Diagnostic) -> None:
    warnings.warn(AutoBalanceWarning(doubt.message, diagnostics=[doubt]), stacklevel=_callers_level())


def _read_messages(stderr: str) -> tuple[list[dict[str, Any]], list[str]]:
    """The messages, and the lines that are not JSON, as after a crash."""
    sent, unparsed = [], []
    for line in filter(None, stderr.replace("\r\n", "\n").split("\n")):
        try:
            message = json.loads(line)
        except ValueError:
            message = None
        if isinstance(message, dict) and "code" in message:
            sent.append(message)
        else:
            unparsed.append(line)
    return sent, unparsed


def _wait(words: Sequence[str]) -> tuple[int, str, str]:
    environment = os.environ | {"AUTOBALANCE_PROGRESS": "json" if is_shown() else ""}
    lines: list[bytes] = []
    with tempfile.TemporaryFile() as output:
        try:
            child = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE, env=environment
            )
        except OSError as error:
            raise AutoBalanceError(f"{words[0]} cannot be run. {error.strerror}.") from error

        with child:
            try:
                _follow(child, lines)
            except BaseException:
                _stop(child)
                raise
        output.seek(0)
        return child.returncode, output.read().decode("utf-8", "replace"), b"".join(lines).decode("utf-8", "replace")


def _follow(child: "subprocess.Popen[bytes]", lines: list[bytes]) -> None:
    """Gathers the child's messages until it ends, and draws the latest if that is progress."""

    def gather() -> None:
        # After an interrupt, the pipe may be closed first.
        with suppress(ValueError):
            for line in child.stderr or ():
                lines.append(line)

    reader, progress = threading.Thread(target=gather, daemon=True), ProgressLine()
    reader.start()
    try:
        while reader.is_alive():
            for sent in _read_messages(b"".join(lines[-1:]).decode("utf-8", "replace"))[0]:
                if sent["code"] == "progress":
                    progress.draw(sent["message"])
            reader.join(POLL)
    finally:
        progress.erase()


def _stop(child: "subprocess.Popen[bytes]") -> None:
    # A notebook interrupts only its kernel. subprocess.run would kill the child before it could tidy up.
    child.terminate()
    try:
        child.wait(GRACE)
    finally:
        # Windows will not remove the temporary folder until the child has let go of its files.
        child.kill()
        child.wait()


def _callers_level() -> int:
    """The stack level of the user's own line, for a warning that this function's caller gives."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level
