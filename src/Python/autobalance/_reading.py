"""Turns the program's tables into data frames, in which a name is never taken for a number or a missing value."""

import csv
import importlib
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

# The types of a column that is full, and of one with gaps.
TYPES: dict[str, tuple[Any, Any]] = {
    "text": (None, None),
    "number": ("float64", "float64"),
    "integer": ("int64", "Int64"),
    "boolean": ("bool", "boolean"),
}

# The columns of draws that are neither labels nor amounts.
NOT_AMOUNTS = ("replicate", "observed")

PERIODS = re.compile(r"(.*_)?(origin|development|calendar|period)")
INTEGER = re.compile(r"0|-?[1-9][0-9]{0,8}")

# The apostrophe that stops a spreadsheet from running a name in a CSV file as a formula.
GUARD = re.compile(r"^'(?='*[=+\-@\t\r])")


def to_frame(columns: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    series = []
    for column in columns:
        name, values = column["name"], column["values"]
        typed = pd.Series(values, name=name, dtype=TYPES[column["type"]][None in values] if values else object)
        series.append(_periods(typed) if column["type"] == "text" else typed)
    return pd.concat(series, axis="columns")


def reads_parquet() -> bool:
    for reader in ("pyarrow.parquet", "fastparquet"):
        with suppress(ImportError):
            importlib.import_module(reader)
            return True
    return False


def read_draws(path: Path) -> pd.DataFrame:
    """The same frame from either format."""
    frame = pd.read_parquet(path) if path.suffix.lower() == ".parquet" else _read_csv(path, _labels)
    for name in _labels(list(frame.columns)):
        column = frame[name]
        frame[name] = column.astype("int64") if pd.api.types.is_integer_dtype(column) else _periods(column)
    return frame


def read_matrix(path: Path) -> pd.DataFrame:
    return _read_csv(path, lambda names: names[:1]).set_index("cell")


def _read_csv(path: Path, find_labels: Callable[[list[str]], list[str]]) -> pd.DataFrame:
    with path.open(encoding="utf-8", newline="") as file:
        names = [GUARD.sub("", name) for name in next(csv.reader(file))]

    labels = find_labels(names)
    types: dict[Any, Any] = {name: str if name in labels else float for name in names if name not in NOT_AMOUNTS}
    frame = pd.read_csv(path, header=0, names=names, dtype=types, na_filter=False, float_precision="round_trip")
    for name in labels:
        frame[name] = frame[name].map({text: GUARD.sub("", text) for text in frame[name].unique()})
    return frame


def _labels(names: list[str]) -> list[str]:
    return [name for name in names[: names.index("value")] if name not in NOT_AMOUNTS]


def _periods(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """Periods such as 2024 become integers, to match the user's own. One label such as 007 keeps them all text."""
    if PERIODS.fullmatch(str(column.name)) and all(map(INTEGER.fullmatch, column.dropna().unique())):
        return pd.to_numeric(column).astype(TYPES["integer"][column.hasnans])
    return column
