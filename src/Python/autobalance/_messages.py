"""The program's messages in the caller's terms: arguments for options, and frames' rows for files' lines."""

import csv
import json
import os
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from ._options import OPTIONS


@dataclass(frozen=True)
class Diagnostic:
    """A warning, a caveat or the reason for a refusal.

    Attributes:
        code: What kind of message it is. Choose among messages by this, since their words may change.
        severity: How much it matters.
        message: The place, the cause and the mend.
        options: The names of the arguments that mend it.
        array: The line of business that it is about, if it is about just one.
        origin: The label of the origin that it is about, if it is about just one.
    """

    code: str
    severity: Literal["note", "caveat", "warning", "error"]
    message: str
    options: tuple[str, ...] = ()
    array: str | None = None
    origin: str | None = None


class _Diagnosed(Exception):
    diagnostics: tuple[Diagnostic, ...] = ()

    def __init__(self, *args: object, diagnostics: Sequence[Diagnostic] = ()) -> None:
        super().__init__(*args)
        self.diagnostics = tuple(diagnostics)

    @property
    def code(self) -> str | None:
        """The code of the first of its ``diagnostics``."""
        return self.diagnostics[0].code if self.diagnostics else None


class AutoBalanceError(_Diagnosed, RuntimeError):
    """The program could not be run, or failed. Its ``diagnostics`` are the reasons that the program gave."""


class InputError(AutoBalanceError, ValueError):
    """The data or the arguments were refused. The message says why, and how to mend them."""


class AutoBalanceWarning(_Diagnosed, UserWarning):
    """A doubt about the data or the results. It has one of ``diagnostics``."""


def refusal(code: str, message: str, *options: str) -> InputError:
    """A refusal of the package's own."""
    return InputError(message, diagnostics=[Diagnostic(code, "error", message, options)])


@dataclass(frozen=True)
class Source:
    """An argument that a temporary file stands for. A table has the labels of its rows, and its headings."""

    path: Path
    argument: str
    rows: "pd.Index[Any] | None" = None
    headings: Sequence[str] = ()

    def place(self, line: int | None, column: int | None) -> str:
        parts = [self.argument]
        # A fault of the whole table is placed at its first cell.
        if line and self.rows is not None and (line, column) != (1, 1):
            parts.append(self.row(line))
            heading = "".join(self.headings[column - 1 : column]) if column else ""
            parts += [f"column '{heading}'"] if heading else []
        return ", ".join(parts)

    def row(self, line: int) -> str:
        # A value may hold line breaks, so only the file can tell which row a line is in.
        with self.path.open(encoding="utf-8", newline="") as file:
            position = sum(1 for _ in csv.reader(islice(file, line))) - 2
        if self.rows is None or position < 0:
            return "the headings"
        return f"row {self.rows[position : position + 1].tolist()[0]!r}"


@dataclass(frozen=True)
class Wording:
    """Words the messages of one call, whose temporary ``folder`` holds the ``sources``."""

    command: str
    folder: Path | None = None
    sources: Sequence[Source] = ()

    def diagnostic(self, sent: Mapping[str, Any]) -> Diagnostic:
        """A message from its JSON form."""
        message = _printable(without_folder(self._put_together(sent), self.folder))
        return Diagnostic(
            sent["code"], sent["severity"], message, tuple(sent["options"]), sent["array"], sent["origin"]
        )

    def _put_together(self, sent: Mapping[str, Any]) -> str:
        source = self._source(sent["file"])
        if source:
            place = source.place(sent["line"], sent["column"])
        else:
            place = ":".join(str(sent[key]) for key in ("file", "line", "column") if sent[key] is not None)
        parts: list[str] = []
        for part in sent["parts"]:
            if source and source.argument == "valuation":
                part = part | {"text": part["text"].replace("this file's folder", "the working folder")}
            # A valuation's message has a key, and then the place in that key's file.
            inner, line, column = re.split(r"(?::(\d+)(?::(\d+))?)?$", part["text"], maxsplit=1)[:3]
            if self.command == "run" and part["kind"] == "argument" and (named := self._source(inner)):
                source = named
                if parts[-1:] == [": "] and named.argument.startswith(parts[-2]):
                    del parts[-2:]
                parts.append(named.place(int(line) if line else None, int(column) if column else None))
            else:
                parts.append(self._part(part, source))
        return f"{place}: " * bool(place) + "".join(parts)

    def _source(self, file: str | None) -> Source | None:
        """What a temporary file stands for. A valuation names the files in its own folder by short paths."""
        path = self.folder / file if file and self.folder and self.command == "run" else file
        return next((source for source in self.sources if str(source.path) == str(path)), None)

    def _part(self, part: Mapping[str, Any], source: Source | None) -> str:
        text: str = part["text"]
        if part["kind"] == "option":
            return self._option(text, part["value"], part["command"])
        if part["kind"] == "line":
            return source.row(int(text)) if source and source.rows is not None else f"line {text}"
        return self._name_sources(text)

    def _option(self, name: str, value: str | None, command: str | None) -> str:
        if name == "format" and value == "json":
            return "The result's `data`"
        option = OPTIONS.get(command or self.command, {}).get(name)
        if value is not None:
            is_literal = value.startswith(("'", '"')) or value.replace(".", "", 1).isdigit()
            given = f"{name}={value if is_literal else json.dumps(value, ensure_ascii=False)}"
        elif option and option.kind == "switch":
            given = f"{name}=True"
        else:
            given = f"{name}=..." if command else f"`{name}`"
        return f"{command}({given})" if command else given

    def _name_sources(self, text: str) -> str:
        for source in self.sources:
            text = text.replace(str(source.path), source.argument)
        return text


def without_folder(text: str, folder: Path | None) -> str:
    prefix = f"{folder}{os.sep}"
    # A model file doubles the backslashes of Windows.
    return text.replace(prefix, "").replace(prefix.replace("\\", "\\\\"), "") if folder else text


def _printable(text: str) -> str:
    """The text with its control characters spelt out, so that a name in the data cannot steer a terminal."""
    return "".join(f"\\x{ord(letter):02x}" if unicodedata.category(letter) == "Cc" else letter for letter in text)
