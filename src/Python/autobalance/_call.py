"""One call of a command: its arguments, and the temporary files that carry data to the program and back."""

import json
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from ._arguments import BY_LINE, booked, curve, is_mapping, selections, spell_all
from ._messages import Source
from ._program import AutoBalanceError, InputError, Printed, run
from ._reading import read_draws, reads_parquet, to_frame
from ._results import Development, Result
from ._writing import is_path, is_rows, is_table, spell, to_json, write_csv

# These flags take their values with commas between them. The others are repeated.
LISTS = {"levels", "shocks", "bands", "taper", "by"}

# These take claims, in any form that fit does.
CLAIMS = {"incurred", "outstanding", "given"}

# For these, a dictionary or a series is a table.
TABLES = {"discount": curve, "booked": booked}

R = TypeVar("R", bound=Result)


class Call:
    def __init__(self, command: str, flags: Mapping[str, Any], folder: Path) -> None:
        if {"format", "results"} & flags.keys() or (is_path(flags.get("out")) and flags["out"] == "-"):
            raise TypeError("A result holds every form: use its table, data, text or draws.")
        self.command, self.flags, self.folder = command, dict(flags), folder
        self.arguments: list[str] = []
        self.sources: list[Source] = []

    def add_path(self, path: Any) -> None:
        self.arguments.append(_as_file(path))

    def add_model(self, text: str) -> None:
        self.arguments.append(self._write_json("model", text))

    def add_triangles(self, sources: Sequence[Any]) -> None:
        # A table that names no line is named after its file.
        self.arguments += map(_as_file, self._write_claims("triangles", "triangle", sources))
        self._read_as(sources)

    def _read_as(self, sources: Sequence[Any]) -> None:
        self.flags.setdefault("exact_names", not any(is_path(data) for _, data in _lines(sources)))
        if self.flags.get("cumulative") is False:
            self.flags.setdefault("incremental", True)

    def output(self, name: str) -> Path:
        """The file that the command will write: the user's ``out``, or else a temporary one of this name."""
        self.flags["out"] = Path(self.flags.get("out") or self.folder / name).expanduser()
        return Path(self.flags["out"])

    def run(self) -> Printed:
        if self.flags.get("given") is not None:
            self._read_as([self.flags["given"]])
        flags = [word for name, value in self.flags.items() for word in self._words(name, value)]
        return run([self.command, *self.arguments, *flags], self.folder, self.sources)

    def result(self, kind: type[R], draws: bool = False) -> R:
        saved = self.flags["results"] = self.folder / "results.json"
        sample = self.output("draws.parquet" if reads_parquet() else "draws.csv") if draws else None
        printed = self.run()
        if not saved.exists():
            raise AutoBalanceError(f"The program gave no results. {printed.text}")

        forms = json.loads(saved.read_bytes())
        result = object.__new__(kind)
        result.table, result.data = to_frame(forms["table"]), forms["results"]
        result.text, result.notes, result.warnings = printed.text, printed.notes, printed.warnings
        if sample:
            result.draws = read_draws(sample)
        return result

    def _words(self, name: str, value: Any) -> list[str]:
        flag = f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"
        if value is None or pd.api.types.is_bool(value):
            # A bare flag that is not a switch would take the next word for its value.
            return [f"{flag}=true"] if value else []
        # With = between them, a value that begins with a hyphen is not taken for a flag.
        texts = [text or "true" if name == "drop_extremes" else text for text in self._texts(name, value)]
        return [word for text in texts for word in ([f"{flag}={text}"] if text.startswith("-") else [flag, text])]

    def _texts(self, name: str, value: Any) -> list[str]:
        if name == "where" and isinstance(value, Mapping):
            if not all(map(spell_all, value.values())):
                raise InputError("`where` has a column with no values, so it keeps no rows.")
            return [f"{spell(key)}={text}" for key, items in value.items() for text in spell_all(items)]
        if name in BY_LINE:
            return selections(name, value)
        if name in CLAIMS:
            return self._write_claims(name, "triangle" if name == "given" else name, [value])
        if name == "booked" and isinstance(value, Result):
            if not isinstance(value, Development):
                raise TypeError("`booked` takes the result of develop, a frame, a dictionary or a path.")
            value = value.booked
        if name in TABLES and is_mapping(value):
            value = TABLES[name](value)
        if isinstance(value, Mapping):
            return [self._write_json(name, to_json(value))]
        if is_table(value):
            return [self._write_table(name, name, value)]
        return [",".join(spell_all(value)) or "none"] if name in LISTS else spell_all(value)

    def _write_claims(self, argument: str, stem: str, sources: Sequence[Any]) -> list[str]:
        """A file for each table. Paths, and the names of columns, stay as they are."""
        lines, words = list(_lines(sources)), []
        for position, (line, data) in enumerate(lines):
            if is_path(data) and line is not None:
                raise TypeError("A file's lines are named by the file. Pass paths in a list, not a dictionary.")
            if is_path(data):
                words.append(os.path.expanduser(data))
            else:
                key = f"[{line!r}]" if line is not None else f"[{position}]" * (len(lines) > 1)
                file = stem if len(lines) == 1 else f"{stem}-{position + 1}"
                words.append(self._write_table(argument + key, file, data, line))
        return words

    def _write_table(self, argument: str, stem: str, data: Any, line: object = None) -> str:
        path = self.folder / f"{stem}.csv"
        self.sources.append(Source(path, argument, *write_csv(data, path, line)))
        return str(path)

    def _write_json(self, argument: str, text: str) -> str:
        path = self.folder / f"{argument}.json"
        path.write_bytes(text.encode("utf-8"))
        self.sources.append(Source(path, argument))
        return str(path)


@contextmanager
def calling(command: str, flags: Mapping[str, Any]) -> Iterator[Call]:
    with tempfile.TemporaryDirectory(prefix="autobalance-") as folder:
        yield Call(command, flags, Path(folder))


def _as_file(path: Any) -> str:
    text: str = os.path.expanduser(path)
    return os.path.join(os.curdir, text) if text.startswith("-") else text


def _lines(sources: Sequence[Any]) -> Iterator[tuple[object, Any]]:
    """Each table or path, with the name of its line if it has one."""
    for source in sources:
        if isinstance(source, Mapping):
            yield from source.items()
        elif isinstance(source, list | tuple) and not is_rows(source):
            yield from _lines(source)
        else:
            yield None, source
