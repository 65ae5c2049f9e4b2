"""The kinds of option, and the types of the values that each takes."""

import datetime
import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar

import numpy as np
import pandas as pd


class Option(NamedTuple):
    """What the package must know of an option in order to pass its value."""

    kind: str
    repeats: bool = False
    by_line: bool = False


class ForeignTable(Protocol):
    """A table of another library, such as polars or Arrow."""

    def to_pandas(self) -> Any: ...


T = TypeVar("T")

PathLike: TypeAlias = str | os.PathLike[str]
Integer: TypeAlias = int | np.integer[Any]
Number: TypeAlias = float | np.number[Any]
Text: TypeAlias = str | Number
Period: TypeAlias = str | Number | datetime.date | np.datetime64 | pd.Period
Table: TypeAlias = pd.DataFrame | pd.Series | ForeignTable
Keyed: TypeAlias = Mapping[Any, Any] | pd.Series

Many: TypeAlias = T | Iterable[T]
ByLine: TypeAlias = T | Mapping[Any, T] | pd.Series | list[str]

Pairs: TypeAlias = str | Iterable[str] | Keyed
Cells: TypeAlias = str | Iterable[Any] | Table
Claims: TypeAlias = PathLike | Table | Iterable[Any]
Curve: TypeAlias = Number | PathLike | Table | Keyed
Reserves: TypeAlias = PathLike | Table | Keyed
Prices: TypeAlias = PathLike | Table
Priors: TypeAlias = PathLike | Keyed
