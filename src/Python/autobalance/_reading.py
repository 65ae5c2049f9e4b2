"""Turns the program's tables into data frames, in which a name is never taken for a number or a missing value."""

import csv
import importlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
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

# JSON does not tell these from amounts that happen to be whole.
COUNTS = {"calendar", "cells", "chains", "class", "classes", "steps", "tail", "year"}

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


def to_tables(results: Mapping[str, Any]) -> dict[str, pd.DataFrame]:
    """A frame for each list of records in the JSON form. One within another's records takes their labels."""
    tables: dict[str, list[dict[str, Any]]] = {}
    by = str(results.get("by")).split(",")[-1]
    for key, value in results.items():
        if key == "diagnostics" or (key == "groups" and by == "array"):
            continue
        topic, label, prefix = {
            "arrays": ("lines", "array", ""),
            "lines": ("lines", "array", ""),
            "periods": ("periods", "array", ""),
            "groups": (f"{by}s", by, f"{by}_"),
        }.get(key, (key, "name", f"{key}_"))
        for record in _records([value] if isinstance(value, dict) else value):
            row = {label if name == "name" else name: item for name, item in _scalars(record).items()}
            labels = {name: row[name] for name in ("array", label) if name in row}
            tables.setdefault(topic, []).append(labels | row)
            for name, items in record.items():
                tables.setdefault(prefix + name, []).extend(labels | _scalars(item) for item in _records(items))

    frames = {topic: _from_rows(rows) for topic, rows in tables.items() if any(rows)}
    if "residuals" in frames:
        frames["fitted"] = frames["residuals"].drop(columns="residual")
    return frames


def estimate_tables(results: Mapping[str, Any]) -> dict[str, pd.DataFrame]:
    """What develop keeps in maps: each origin's ultimates by name, and the ratios of the basis that is not selected."""
    estimates = [
        {"array": line["name"], "origin": origin["origin"], "estimate": name, "ultimate": ultimate}
        for line in results["arrays"]
        for origin in line.get("origins", [])
        for name, ultimate in origin["estimates"].items()
    ]
    tables = {"estimates": estimates}
    for line in results["arrays"]:
        other = line.get("other_basis") or {}
        for topic, items in other.items():
            rows = [{"array": line["name"], "basis": other["basis"]} | item for item in _records(items)]
            tables.setdefault(f"other_basis_{topic}", []).extend(rows)
    return {topic: _from_rows(rows) for topic, rows in tables.items() if rows}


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


def _records(value: Any) -> Iterator[dict[str, Any]]:
    return (item for item in (value if isinstance(value, list) else []) if isinstance(item, dict))


def _scalars(record: Mapping[str, Any]) -> dict[str, Any]:
    return {name: item for name, item in record.items() if not isinstance(item, list | dict)}


def _from_rows(rows: list[dict[str, Any]]) -> pd.DataFrame:
    def column(name: str) -> dict[str, Any]:
        values = [row.get(name) for row in rows]
        kinds = set(map(type, values))
        is_count = name in COUNTS and float not in kinds
        kind = "text" if str in kinds else "boolean" if bool in kinds else "integer" if is_count else "number"
        return {"name": name, "type": kind, "values": values}

    return to_frame(map(column, dict.fromkeys(name for row in rows for name in row)))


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
