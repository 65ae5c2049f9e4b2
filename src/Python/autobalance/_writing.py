"""Spells Python's values as the program reads them: words, CSV and JSON."""

import csv
import datetime
import json
import math
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_many(value: object) -> bool:
    return pd.api.types.is_list_like(value)


def is_table(value: object) -> bool:
    return isinstance(value, pd.DataFrame) or hasattr(value, "to_pandas")


def spell(value: Any) -> str:
    """One value as text, with every digit."""
    if isinstance(value, os.PathLike):
        return str(os.path.expanduser(value))
    if isinstance(value, pd.Period):
        return _spell_period(value)
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, datetime.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    if not isinstance(value, numbers.Number):
        return str(value)

    # 5.506 could be a European's 5506, and 5.5060 cannot.
    text = str(value).removesuffix(".0")
    return text + "0" if re.search(r"\.\d{3}$", text) else text


def write_csv(data: Any, path: Path, line: object = None) -> tuple["pd.Index[Any]", list[str]]:
    """Writes a data frame or a matrix, after a column that names its ``line``, if that is given.

    Returns the labels of its rows, and the headings.
    """
    given = _as_frame(data)
    frame = flatten(given)
    headings = [spell(heading) for heading in frame.columns]
    columns: list[Iterable[str]] = [_spell_column(column) for _, column in frame.items()]
    if line is not None:
        headings, columns = ["line", *headings], [[spell(line)] * len(frame), *columns]

    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n")
        writer.writerow(headings)
        writer.writerows(zip(*columns, strict=True))
    return given.index, headings


def to_json(specification: Mapping[str, Any]) -> str:
    return json.dumps(_plain(specification), ensure_ascii=False, indent=2)


def flatten(data: Any) -> pd.DataFrame:
    """The table with one row of headings, and with its index among the columns if that holds labels."""
    frame = _as_frame(data)
    while frame.columns.nlevels > 1:
        if frame.columns.get_level_values(0).nunique() > 1:
            raise ValueError("The frame has several tables side by side. Pass one, or a dictionary of them by line.")
        frame = frame.droplevel(0, axis="columns")

    # Unnamed integers are the row numbers of a long table, and the origins of one that begins with a development.
    index = frame.index
    is_wide = any(re.search(r"\d", spell(heading)) for heading in frame.columns[:1])
    if index.names == [None] and pd.api.types.is_integer_dtype(index) and not is_wide:
        return frame

    labels = [
        pd.Series(index.get_level_values(level), name="" if name is None else name)
        for level, name in enumerate(index.names)
        if name is None or name not in frame.columns
    ]
    return pd.concat([*labels, frame.reset_index(drop=True)], axis="columns")


def _as_frame(data: Any) -> pd.DataFrame:
    if hasattr(data, "to_pandas"):
        data = data.to_pandas()
    if isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, pd.Series):
        return data.to_frame("value" if data.name is None else data.name)
    if not (isinstance(data, np.ndarray) and data.ndim == 2 or is_rows(data)):
        raise TypeError(f"Give a data frame, a matrix of origins by developments or a path, not {type(data).__name__}.")

    frame = pd.DataFrame(data)
    return frame.set_axis(frame.index + 1, axis="index").set_axis(range(1, frame.shape[1] + 1), axis="columns")


def is_rows(data: object) -> bool:
    """Whether this is a matrix written as a list of rows, which may differ in length."""
    return isinstance(data, list | tuple) and all(
        isinstance(row, list | tuple | np.ndarray) and not any(map(is_many, row)) for row in data
    )


def _spell_period(period: pd.Period) -> str:
    """pandas names a fiscal period as if it were the calendar's. Such a one goes by its last day."""
    first, last = period.asfreq("D", "start"), period.asfreq("D", "end")
    months = 12 * (last.year - first.year) + last.month - first.month + 1
    names = {1: f"-{last.month:02}", 3: f"Q{last.month // 3}", 12: ""}
    is_calendars = first.day == 1 and last.day == last.days_in_month and months in names and last.month % months == 0
    return f"{last.year:04}{names[months]}" if is_calendars else str(last)


def _spell_column(column: "pd.Series[Any]") -> Iterable[str]:
    # Each value is spelt once. A missing one has the code -1, and so is blank.
    codes, values = pd.factorize(column.to_numpy() if column.dtype == object else column)
    return np.array([*map(spell, values), ""], dtype=object)[codes]


def _plain(value: Any) -> Any:
    """The value in JSON's types. NaN is null, which marks an absent cell."""
    if isinstance(value, Mapping):
        return {spell(key): _plain(item) for key, item in value.items()}
    if isinstance(value, pd.DataFrame):
        return _plain(value.to_numpy())
    if is_many(value):
        return [_plain(item) for item in value]
    if pd.isna(value):
        return None
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    return value if isinstance(value, int | float) and math.isfinite(value) else spell(value)
