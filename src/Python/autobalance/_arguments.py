"""Spells an argument as the values of a flag, or makes a table of it. No label is lost silently."""

import os
import re
from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from ._kinds import Option
from ._messages import Diagnostic, InputError, refusal
from ._program import warn
from ._writing import flatten, is_many, is_table, spell

LINE = re.compile(r"line|lob|array|class|segment|portfolio", re.IGNORECASE)
NOT_YEARS = re.compile(r"month|mth|quarter|qtr|week|day|half|semester", re.IGNORECASE)

# A curve is level before its first term, so one rate at the longest term allowed is a flat curve.
LONGEST_TERM = 1000


def refuse(name: str, wanted: str, value: object) -> NoReturn:
    raise _bad(name, f"takes {wanted}, not a {type(value).__name__}.")


def is_mapping(value: object) -> bool:
    return isinstance(value, Mapping | pd.Series)


def as_native(value: Any) -> Any:
    """The value with other libraries' frames and series, at any depth, as those of pandas."""
    if hasattr(value, "to_pandas") and not isinstance(value, pd.DataFrame | pd.Series):
        return value.to_pandas()
    if isinstance(value, Mapping):
        return {key: as_native(item) for key, item in value.items()}
    if isinstance(value, Iterator):
        return list(value)
    return value[()] if isinstance(value, np.ndarray) and value.ndim == 0 else value


def plain(name: str, value: Any) -> list[str]:
    """One value or a list of them. A series could always stand for a list, so its labels only draw a warning."""
    if isinstance(value, Mapping | pd.DataFrame):
        refuse(name, "plain values here", value)
    if _has_labels(value) and len(value):
        message = f"`{name}` ignores the labels of its series, such as {value.index[0]!r}. Pass its values alone."
        warn(Diagnostic("ignored-labels", "warning", message, (name,)))
    items = list(value) if is_many(value) else [value]
    for item in items:
        if not (pd.api.types.is_scalar(item) or isinstance(item, os.PathLike)):
            refuse(name, "plain values here", item)
    return [spell(item) for item in items]


def single(name: str, value: Any) -> list[str]:
    """At most one value."""
    texts = plain(name, value)
    if len(texts) > 1:
        raise _bad(name, f"takes one value, not {len(texts)}.")
    return texts


def spell_option(name: str, option: Option, value: Any) -> list[str]:
    """The values of a flag that needs no file. In a mapping by line, the key None is for every line."""
    if value is None or pd.api.types.is_bool(value):
        return ["true"] if value else []
    if _is_keyed(option, value):
        return [text for key, item in value.items() for text in _keyed(name, option, key, item)]
    if (option.by_line or option.kind == "pair") and isinstance(value, list) and any(map(is_mapping, value)):
        # A mapping in a list keeps its place among the other items, since a later one may prevail.
        items = [item if is_mapping(item) else [item] for item in value]
        return [text for item in items for text in spell_option(name, option, item)]
    match option.kind:
        case "switch" if option.by_line:
            return [f"{line.removesuffix(':')}:" for line in plain(name, value)]
        case "switch" if str(value).lower() not in ("true", "false"):
            refuse(name, "True or False", value)
        case "cell":
            return _cells(name, value)
        case "list":
            return [",".join(plain(name, value)) or "none"]
    return plain(name, value) if option.repeats or option.by_line else single(name, value)


def has_terms(rates: Any) -> bool:
    """Whether some of the rates are by term. If not, they are one rate or path, or one for each line."""
    return is_mapping(rates) and any(
        is_many(item) or is_table(item) or not (key is None or isinstance(key, str) and not _is_number(key))
        for key, item in rates.items()
    )


def curve(name: str, rates: Any) -> pd.DataFrame:
    """Rates by term, or a rate or a curve for each line, as one table."""
    if isinstance(rates, pd.Series):
        rates = _lines_first(rates)
        if NOT_YEARS.search(str(unit := rates.index.names[-1])):
            raise _bad(name, f"is indexed by '{unit}'. Give the terms in years, under the name 'years'.")
    if not any(isinstance(key, str) and not _is_number(key) or is_many(item) for key, item in rates.items()):
        is_percent = isinstance(rates, pd.Series) and re.search("%|percent", str(rates.name), re.IGNORECASE)
        frame = pd.Series(rates).to_frame("rate %" if is_percent else "rate")
        return frame.rename_axis(["line", "years"][-frame.index.nlevels :]).reset_index()

    def of_line(item: Any) -> pd.DataFrame:
        return flatten(item) if is_table(item) and not is_mapping(item) else curve(name, _as_curve(name, item))

    if None in list(rates.keys()):
        raise _bad(name, "has the key None beside a curve. Name each line.")
    curves = {line: of_line(item) for line, item in rates.items()}
    if any("line" in own for own in curves.values()):
        raise _bad(name, "names lines within a line. Give each line a rate, or rates by term in years.")
    frames = [own.assign(line=line) for line, own in curves.items()]
    if len({frozenset(frame.columns) for frame in frames}) > 1:
        raise _bad(name, "has curves with different columns. Give each 'years' and 'rate'.")
    return pd.concat(frames, ignore_index=True)


def reserves(name: str, amounts: Any) -> pd.DataFrame:
    """Reserves by line, or by line and origin, as one table."""
    rows = _leaves(name, _lines_first(amounts) if isinstance(amounts, pd.Series) else amounts)
    cells = [(line, origin[0] if origin else None, reserve) for (line, *origin), reserve in rows]
    frame = pd.DataFrame(cells, columns=["line", "origin", "reserve"], dtype=object)
    return frame if frame["origin"].notna().any() else frame.drop(columns="origin")


def small_table(name: str, table: Any) -> Any:
    """A frame, a series by period, or the factors of an earlier result, as one table."""
    if isinstance(table, pd.Series):
        table = table.rename("factor") if name == "factors" and table.name is None else table
        labels = ["line", "development" if name == "factors" else "origin"]
        return table if any(table.index.names) else table.rename_axis(labels[-table.index.nlevels :])
    if isinstance(table, pd.DataFrame):
        return table
    if name != "factors" or not hasattr(table, "table"):
        refuse(name, "a frame, a series or a path", table)
    if "factor" not in table.table or table.table["factor"].isna().all():
        raise _bad(name, "needs a result that has factors: that of run, or of develop without by='array'.")
    return table.table.dropna(subset="factor").filter(["array", "basis", "development", "factor", "is_tail"])


def _bad(name: str, fault: str) -> InputError:
    return refusal("bad-value", f"`{name}` {fault}", name)


def _has_labels(value: object) -> bool:
    """A series that is indexed by row numbers is only a list."""
    return isinstance(value, pd.Series) and (bool(value.index.name) or not pd.api.types.is_integer_dtype(value.index))


def _is_keyed(option: Option, value: Any) -> bool:
    """Whether the value's keys name lines, or are those of pairs."""
    if not (option.by_line or option.kind == "pair") or not is_mapping(value):
        return False
    if isinstance(value, Mapping) or _has_labels(value):
        return True
    # Lines and developments may be named by integers, so these are row numbers only if the values need no keys.
    if option.kind == "pair":
        return not all("=" in str(item) for item in value)
    is_numbered = list(value.index) == list(range(len(value)))
    return not (is_numbered or option.kind in ("cell", "switch") and not pd.api.types.is_numeric_dtype(value))


def _keyed(name: str, option: Option, key: Any, item: Any) -> list[str]:
    if isinstance(key, tuple):
        return _keyed(name, option, key[0], {key[1:] if len(key) > 2 else key[1]: item})
    if option.kind == "pair" and not option.by_line:
        if not (texts := plain(name, item)):
            raise _bad(name, "has a column with no values, so it keeps no rows.")
        return [f"{spell(key)}={text}" for text in texts]
    if option.kind == "pair" and not is_mapping(item):
        texts = _cells(name, item) if key == "cell" else plain(name, item)
        if not any("=" in text for text in texts):
            return [f"{spell(key)}={text}" for text in texts]
    if option.kind == "cell" and key in ("calendar", "origin") and _are_periods(item):
        return [f"{key}={text}" for text in plain(name, item)]

    texts = spell_option(name, option, item)
    if key is None:
        return texts
    return [f"{spell(key)}:{'' if option.kind == 'switch' and text == 'true' else text}" for text in texts]


def _are_periods(value: Any) -> bool:
    """If not, they are the cells of a line that is named 'calendar' or 'origin'."""
    items = value if is_many(value) else [value]
    return not (isinstance(value, Mapping) or is_table(value) and not is_mapping(value) or any(map(_is_whole, items)))


def _is_whole(item: Any) -> bool:
    """Whether this says by itself what to drop, and so is not just a period."""
    return is_many(item) or re.search("[:=]", spell(item)) is not None


def _cells(name: str, value: Any) -> list[str]:
    """Each cell is "ORIGIN:DEV", a pair, or a row of a frame."""
    if isinstance(value, pd.DataFrame):
        value = flatten(value)
        if not {"origin", "development"} <= set(value.columns):
            raise _bad(name, "needs a frame with the columns 'origin' and 'development', and perhaps 'array'.")
        lines = [column for column in ("array", "line") if column in value.columns][:1]
        value = list(value[[*lines, "origin", "development"]].itertuples(index=False))
    if not is_many(value):
        return plain(name, value)
    if isinstance(value, tuple) and not any(map(_is_whole, value)):
        value = [value]
    return [":".join(plain(name, cell)) for cell in value]


def _as_curve(name: str, item: Any) -> Any:
    if is_many(item) and not is_mapping(item):
        refuse(name, "for each line a rate, or rates by term in years", item)
    return item if is_mapping(item) else {LONGEST_TERM: item}


def _is_number(text: str) -> bool:
    return re.match(r"\s*\.?\d[\d.]*\s*([a-z]|years?|months?)?$", text, re.IGNORECASE) is not None


def _lines_first(series: "pd.Series[Any]") -> "pd.Series[Any]":
    names = series.index.names
    return series.swaplevel() if len(names) == 2 and LINE.fullmatch(str(names[1])) else series


def _leaves(name: str, tree: Any) -> Iterator[tuple[tuple[Any, ...], Any]]:
    for key, item in tree.items():
        keys = key if isinstance(key, tuple) else (key,)
        for inner, leaf in _leaves(name, item) if is_mapping(item) else [((), item)]:
            if len(keys + inner) > 2:
                raise _bad(name, "has more than two levels. Give reserves by line, or by line and origin.")
            if is_many(leaf):
                refuse(name, "for each line a reserve, or a dictionary of them by origin", leaf)
            yield keys + inner, leaf
