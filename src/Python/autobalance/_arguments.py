"""The forms of arguments that are more than a value: choices by line, curves and booked reserves."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ._program import InputError
from ._writing import flatten, is_many, is_table, spell

# A mapping gives these for each line, as LINE:VALUE.
BY_LINE = {
    *["average", "basis", "drop", "drop_extremes", "exclude", "factor", "last", "loss_ratio", "method", "sigma"],
    *["tail", "tail_factor"],
}

# A mapping, or one within a line's, gives these as KEY=VALUE.
PAIRS = {"exclude", "factor"}

LINE = re.compile(r"line|lob|array|class|segment|portfolio", re.IGNORECASE)
NOT_YEARS = re.compile(r"month|mth|quarter|qtr|week|day|half|semester", re.IGNORECASE)

# A curve is level before its first term, so one rate at the longest term allowed is a flat curve.
LONGEST_TERM = 1000


def is_mapping(value: object) -> bool:
    return isinstance(value, Mapping | pd.Series)


def spell_all(value: Any) -> list[str]:
    return [spell(item) for item in (value if is_many(value) else [value])]


def selections(name: str, value: Any) -> list[str]:
    """The values of a flag that may be for one line. The key None is for every line."""
    if value is None or pd.api.types.is_bool(value):
        return [""] if value else []
    if name == "drop" and isinstance(value, pd.DataFrame):
        return _cells_of_frame(value)
    if isinstance(value, Mapping) or (isinstance(value, pd.Series) and _has_labels(name, value)):
        return [text for key, item in value.items() for text in _keyed(name, key, item)]
    if name == "drop_extremes":
        return [f"{line.removesuffix(':')}:" for line in spell_all(value)]
    return _cells(value) if name == "drop" else spell_all(value)


def curve(rates: Any) -> pd.DataFrame:
    """Rates by term, or a rate or a curve for each line, as one table."""
    if isinstance(rates, pd.Series):
        rates = _lines_first(rates)
        if NOT_YEARS.search(str(unit := rates.index.names[-1])):
            raise InputError(f"`discount` is indexed by '{unit}'. Give the terms in years, under the name 'years'.")
    if not any(isinstance(key, str) and not _is_number(key) or is_many(item) for key, item in rates.items()):
        is_percent = isinstance(rates, pd.Series) and re.search("%|percent", str(rates.name), re.IGNORECASE)
        frame = pd.Series(rates).to_frame("rate %" if is_percent else "rate")
        return frame.rename_axis(["line", "years"][-frame.index.nlevels :]).reset_index()

    def own(item: Any) -> pd.DataFrame:
        return flatten(item) if is_table(item) and not is_mapping(item) else curve(_as_curve(item))

    frames = [own(item).assign(line=line) for line, item in rates.items()]
    if len({frozenset(frame.columns) for frame in frames}) > 1:
        raise InputError("The curves of `discount` have different columns. Give each 'years' and 'rate'.")
    return pd.concat(frames, ignore_index=True)


def booked(reserves: Any) -> pd.DataFrame:
    """Reserves by line, or by line and origin, as one table."""
    rows = _leaves(_lines_first(reserves) if isinstance(reserves, pd.Series) else reserves)
    cells = [(line, origin[0] if origin else None, reserve) for (line, *origin), reserve in rows]
    frame = pd.DataFrame(cells, columns=["line", "origin", "reserve"], dtype=object)
    return frame if frame["origin"].notna().any() else frame.drop(columns="origin")


def _has_labels(name: str, series: "pd.Series[Any]") -> bool:
    """A series that is indexed by row numbers is only a list."""
    return name == "factor" or not pd.api.types.is_integer_dtype(series.index) or bool(series.index.name)


def _keyed(name: str, key: Any, item: Any) -> list[str]:
    if isinstance(key, tuple):
        return _keyed(name, key[0], {key[1]: item})
    if name in PAIRS and not is_mapping(item) and not any("=" in text for text in spell_all(item)):
        return [f"{spell(key)}={text}" for text in (_cells(item) if key == "cell" else spell_all(item))]
    return [text if key is None else f"{spell(key)}:{text}" for text in selections(name, item)]


def _cells(value: Any) -> list[str]:
    """Each cell is "ORIGIN:DEV" or a pair."""
    if not is_many(value):
        return [spell(value)]
    if isinstance(value, tuple) and not any(is_many(part) or ":" in spell(part) for part in value):
        value = [value]
    return [":".join(spell_all(cell)) for cell in value]


def _cells_of_frame(frame: pd.DataFrame) -> list[str]:
    if not {"origin", "development"} <= set(frame.columns):
        raise InputError("A frame for `drop` needs the columns 'origin' and 'development', and perhaps 'array'.")
    lines = [name for name in ("array", "line") if name in frame.columns][:1]
    return _cells(list(frame[[*lines, "origin", "development"]].itertuples(index=False)))


def _as_curve(item: Any) -> Any:
    return item if is_mapping(item) else {LONGEST_TERM: item}


def _is_number(text: str) -> bool:
    return re.match(r"\s*\.?\d[\d.]*\s*([a-z]|years?|months?)?$", text, re.IGNORECASE) is not None


def _lines_first(series: "pd.Series[Any]") -> "pd.Series[Any]":
    names = series.index.names
    return series.swaplevel() if len(names) == 2 and LINE.fullmatch(str(names[1])) else series


def _leaves(tree: Any) -> Iterator[tuple[tuple[Any, ...], Any]]:
    for key, item in tree.items():
        keys = key if isinstance(key, tuple) else (key,)
        for inner, leaf in _leaves(item) if is_mapping(item) else [((), item)]:
            if len(keys + inner) > 2:
                raise InputError("`booked` has more than two levels. Give reserves by line, or by line and origin.")
            yield keys + inner, leaf
