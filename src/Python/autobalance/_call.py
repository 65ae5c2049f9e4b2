"""One call of a command: its arguments, and the temporary files that carry data to the program and back."""

import difflib
import functools
import inspect
import json
import os
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import pandas as pd

from ._arguments import as_native, curve, has_terms, is_mapping, refuse, reserves, single, small_table, spell_option
from ._kinds import Option
from ._messages import AutoBalanceError, Source, Wording, refusal
from ._options import OPTIONS
from ._program import Printed, run
from ._reading import read_draws, reads_parquet, to_frame
from ._results import Development, Result
from ._writing import is_path, is_rows, to_json, write_csv

R = TypeVar("R", bound=Result)
F = TypeVar("F", bound=Callable[..., Any])

HOLDS_EVERY_FORM = "A result holds every form: use its table, data, text or draws."


class Call:
    def __init__(self, command: str, arguments: Mapping[str, Any], folder: Path) -> None:
        """Takes the command's options from among a function's ``arguments``."""
        self.command, self.options, self.folder = command, OPTIONS[command], folder
        self.flags = {name: arguments[name] for name in self.options if arguments.get(name) is not None}
        if is_path(self.flags.get("out")) and self.flags["out"] == "-":
            raise TypeError(HOLDS_EVERY_FORM)
        self.arguments: list[str] = []
        self.sources: list[Source] = []
        self.wording = Wording(command, folder, self.sources)

    def add_path(self, path: Any) -> None:
        self.arguments.append(_as_file(path))

    def add_json(self, argument: str, text: str) -> None:
        self.arguments.append(self._write_json(argument, text))

    def add_triangles(self, sources: Sequence[Any]) -> None:
        # A table that names no line is named after its file.
        self.arguments += map(_as_file, self._write_claims("triangles", "triangle", sources))
        self.flags = with_reading_defaults(self.flags, sources)

    def output(self, name: str) -> Path:
        """The file that the command will write: the user's ``out``, or else a temporary one of this name."""
        named = self._words("out", self.flags.get("out")) and self.flags["out"]
        self.flags["out"] = Path(named or self.folder / name).expanduser()
        return Path(self.flags["out"])

    def run(self) -> Printed:
        if "given" in self.flags:
            self.flags = with_reading_defaults(self.flags, [self.flags["given"]])
        flags = [word for name, value in self.flags.items() for word in self._words(name, value)]
        return run(self.wording, [*self.arguments, *flags])

    def result(self, kind: type[R], draws: bool = False) -> R:
        saved = self.folder / "results.json"
        self.arguments += ["--results", str(saved)]
        sample = self.output("draws.parquet" if reads_parquet() else "draws.csv") if draws else None
        printed = self.run()
        if not saved.exists():
            raise AutoBalanceError(f"The program gave no results. {printed.text}")

        forms = json.loads(saved.read_bytes())
        result = object.__new__(kind)
        result.table, result.data = to_frame(forms["table"]), forms["results"]
        result.text, result.notes, result.warnings = printed.text, printed.notes, printed.warnings
        result.diagnostics = [self.wording.diagnostic(sent) for sent in forms["messages"]]
        if "topics" in forms:
            result.tables = {topic: to_frame(columns) for topic, columns in forms["topics"].items()}
        if sample:
            result.draws = read_draws(sample)
        return result

    def _words(self, name: str, value: Any) -> list[str]:
        if value is None or (pd.api.types.is_bool(value) and not value):
            return []
        flag = f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"
        texts = self.texts(name, self.options[name], as_native(value))
        # With = between them, a value that begins with a hyphen is not taken for a flag.
        return [word for text in texts for word in ([f"{flag}={text}"] if text.startswith("-") else [flag, text])]

    def texts(self, name: str, option: Option, value: Any) -> list[str]:
        """The flag's values. The option's kind says what they may be made from, and which go through a file."""
        match option.kind:
            case "claims":
                return self._write_claims(name, "triangle" if name in ("given", "files") else name, [value])
            case "curve" | "reserves" | "prices" if isinstance(value, pd.DataFrame):
                return [self._write_table(name, name, value)]
            case "prices" if isinstance(value, pd.Series):
                return [self._write_table(name, name, value if any(value.index.names) else value.rename_axis("period"))]
            case "prices" if not is_path(value):
                refuse(name, "a frame, a series named 'index' or 'rate', or a path", value)
            case "curve" if option.by_line and not has_terms(value):
                return spell_option(name, option, value)
            case "curve" if is_mapping(value):
                return [self._write_table(name, name, curve(name, value))]
            case "curve":
                return single(name, value)
            case "reserves" if is_mapping(value):
                return [self._write_table(name, name, reserves(name, value))]
            case "reserves" if isinstance(value, Development):
                return [self._write_table(name, name, value.booked)]
            case "reserves" if isinstance(value, Result):
                raise TypeError(f"`{name}` takes the result of develop, a frame, a dictionary or a path.")
            case "table" if not is_path(value):
                return [self._write_table(name, name, small_table(name, value))]
            case "model":
                models = value.items() if is_mapping(value) else [(None, x) for x in _several(value)]
                return [self._write_model(name, number, line, model) for number, (line, model) in enumerate(models)]
            case "priors" if is_mapping(value):
                return [self._write_json(name, to_json(dict(value)))]
            case "reserves" | "priors" | "output" if not is_path(value):
                refuse(name, "a path" if option.kind == "output" else "a dictionary or a path", value)
            case "text" if pd.api.types.is_bool(value):
                refuse(name, "text", value)
        return spell_option(name, option, value)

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

    def _write_model(self, argument: str, number: int, line: object, model: Any) -> str:
        """A model's path, after its line if it has one."""
        if not (is_path(model) or hasattr(model, "_json")):
            refuse(argument, "a fitted model or a path, or a dictionary of them by line", model)
        path = os.path.expanduser(model) if is_path(model) else self._write_json(argument, model._json, f"-{number}")
        return path if line is None else f"{line}:{path}"

    def _write_json(self, argument: str, text: str, suffix: str = "") -> str:
        path = self.folder / f"{argument}{suffix}.json"
        path.write_bytes(text.encode("utf-8"))
        self.sources.append(Source(path, argument))
        return str(path)


@contextmanager
def calling(command: str, arguments: Mapping[str, Any]) -> Iterator[Call]:
    with tempfile.TemporaryDirectory(prefix="autobalance-") as folder:
        yield Call(command, arguments, Path(folder))


def with_reading_defaults(flags: Mapping[str, Any], sources: Sequence[Any]) -> dict[str, Any]:
    """The flags, with the defaults for reading these claims."""
    defaults = {"exact_names": not any(is_path(data) for _, data in _lines(sources))} if sources else {}
    return defaults | ({"incremental": True} if flags.get("cumulative") is False else {}) | dict(flags)


def refusing_others(function: F) -> F:
    """Makes a command raise ``InputError`` for an argument that it lacks. Its signature stays as it is for mypy."""
    command = function.__name__
    known = [name for name, own in inspect.signature(function).parameters.items() if own.kind != own.VAR_POSITIONAL]

    @functools.wraps(function)
    def checked(*subjects: Any, **arguments: Any) -> Any:
        arguments = {name.replace("-", "_"): value for name, value in arguments.items()}
        if {"format", "results"} & arguments.keys():
            raise TypeError(HOLDS_EVERY_FORM)
        for name, value in arguments.items():
            # None and False leave an argument out, so one dictionary of them may serve several commands.
            if name not in known and value is not None and value is not False:
                raise refusal("unknown-option", f"'{command}' has no argument `{name}`. {_instead(name, command)}")
        return function(*subjects, **{name: value for name, value in arguments.items() if name in known})

    return cast(F, checked)


def _instead(name: str, command: str) -> str:
    if command == "run":
        return "Put it in a section of the valuation."
    if owners := [f"'{other}'" for other, options in OPTIONS.items() if name in options]:
        return f"It belongs to {', '.join(owners)}."
    own = OPTIONS[command]
    meant = [option for option in own if option.startswith(name)] or difflib.get_close_matches(name, own)
    return f"Did you mean `{meant[0]}`?" if meant else f"help(autobalance.{command}) lists its arguments."


def _several(value: Any) -> Sequence[Any]:
    return value if isinstance(value, list | tuple) else [value]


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
