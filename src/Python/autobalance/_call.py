"""One call of a command: its arguments, and the temporary files that carry data to the program and back."""

import json
import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from ._program import AutoBalanceError, InputError, Printed, run
from ._reading import read_draws, reads_parquet, to_frame
from ._results import Result
from ._writing import is_many, is_path, is_rows, spell, to_json, write_csv

# These flags take their values with commas between them. The others are repeated.
LISTS = {"levels", "shocks", "bands", "taper"}

# These take KEY=VALUE.
PAIRS = {"where", "exclude"}

# For these, a dictionary or a series is a table with these headings. For any other, it is the content of a JSON file.
TABLES = {"discount": ["years", "rate"], "booked": ["line", "origin", "reserve"]}

R = TypeVar("R", bound=Result)


class Call:
    def __init__(self, command: str, flags: Mapping[str, Any], folder: Path) -> None:
        if {"format", "results"} & flags.keys() or (is_path(flags.get("out")) and flags["out"] == "-"):
            raise TypeError("A result holds every form: use its table, data, text or draws.")
        self.command, self.flags, self.folder = command, dict(flags), folder
        self.arguments: list[str] = []

    def add_path(self, path: Any) -> None:
        text = os.path.expanduser(path)
        self.arguments.append(os.path.join(os.curdir, text) if text.startswith("-") else text)

    def add_model(self, text: str) -> None:
        (self.folder / "model.json").write_bytes(text.encode("utf-8"))
        self.add_path(self.folder / "model.json")

    def add_triangles(self, sources: Sequence[Any]) -> None:
        lines = list(_lines(sources))
        for position, (line, data) in enumerate(lines, 1):
            if is_path(data) and line is None:
                self.add_path(data)
            elif is_path(data):
                raise TypeError("A file's lines are named by the file. Pass paths in a list, not a dictionary.")
            else:
                # A table that names no line is named after its file.
                path = self.folder / ("triangle.csv" if len(lines) == 1 else f"triangle-{position}.csv")
                write_csv(data, path, line)
                self.add_path(path)

        self.flags.setdefault("exact_names", not any(is_path(data) for _, data in lines))
        if self.flags.get("cumulative") is False:
            self.flags.setdefault("incremental", True)

    def output(self, name: str) -> Path:
        """The file that the command will write: the user's ``out``, or else a temporary one of this name."""
        self.flags["out"] = Path(self.flags.get("out") or self.folder / name).expanduser()
        return Path(self.flags["out"])

    def run(self) -> Printed:
        flags = [word for name, value in self.flags.items() for word in self._words(name, value)]
        return run([self.command, *self.arguments, *flags], self.folder)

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
        texts = self._texts(name, value)
        return [word for text in texts for word in ([f"{flag}={text}"] if text.startswith("-") else [flag, text])]

    def _texts(self, name: str, value: Any) -> list[str]:
        if name == "where" and isinstance(value, Mapping) and not all(map(_spell_all, value.values())):
            raise InputError("'where' has a column with no values, so it keeps no rows.")
        if name in PAIRS and isinstance(value, Mapping):
            return [f"{spell(key)}={text}" for key, items in value.items() for text in _spell_all(items)]
        if name in TABLES and isinstance(value, Mapping | pd.Series):
            value = _as_table(value, TABLES[name])
        if isinstance(value, Mapping):
            (self.folder / f"{name}.json").write_bytes(to_json(value).encode("utf-8"))
            return [str(self.folder / f"{name}.json")]
        if isinstance(value, pd.DataFrame) or hasattr(value, "to_pandas"):
            write_csv(value, self.folder / f"{name}.csv")
            return [str(self.folder / f"{name}.csv")]
        return [",".join(_spell_all(value)) or "none"] if name in LISTS else _spell_all(value)


@contextmanager
def calling(command: str, flags: Mapping[str, Any]) -> Iterator[Call]:
    with tempfile.TemporaryDirectory(prefix="autobalance-") as folder:
        yield Call(command, flags, Path(folder))


def _spell_all(value: Any) -> list[str]:
    return [spell(item) for item in (value if is_many(value) else [value])]


def _as_table(values: Any, headings: list[str]) -> pd.DataFrame:
    """The values under the last heading, and their keys under the first ones."""
    frame = pd.Series(values).to_frame(headings[-1])
    return frame.rename_axis(headings[: frame.index.nlevels]).reset_index()


def _lines(sources: Sequence[Any]) -> Iterator[tuple[object, Any]]:
    """Each table or path, with the name of its line if it has one."""
    for source in sources:
        if isinstance(source, Mapping):
            yield from source.items()
        elif isinstance(source, list | tuple) and not is_rows(source):
            yield from _lines(source)
        else:
            yield None, source
