"""An independent reading of the model format, as far as the examples use it.

Every cell is a weighted sum of independent standard Tweedie variates T(index), whose mean and variance are the index.
A model is therefore a matrix of loadings and a vector of indices.
"""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Cell(NamedTuple):
    """A cell, and also its idiosyncratic variate. Positions count from 0."""

    array: str
    place: tuple[int, int]


class ShockVariate(NamedTuple):
    shock: str
    subset: object


Variate = Cell | ShockVariate


class Hit(NamedTuple):
    """A shock on a cell, with whichever of these the file gives."""

    cell: Cell
    variate: ShockVariate
    cv: float | None
    ratio: float | None  # The cell's squared CV over the variate's: a multiple or a share.
    mean: float | None  # What the shock adds to the cell's mean.


@dataclass
class Model:
    power: float
    arrays: dict[str, Mask]  # Each array's cells.
    future: Mask
    loadings: Floats  # A row for each cell and a column for each variate.
    index: Floats
    components: dict[str, Mask]  # Each component's variates.


class Grid:
    def __init__(self, file: dict[str, Any]) -> None:
        rows, columns = (n if isinstance(n, int) else len(n) for n in (file["origins"], file["developments"]))
        step = file.get("developments_per_origin", 1)
        self.origin, self.development = np.indices((rows, columns))
        self.calendar = self.origin * step + self.development
        self.future = self.calendar >= file.get("valuation", rows * step)

    def surface(self, given: float | dict[str, Any]) -> Floats:
        parts: dict[str, Any] = given if isinstance(given, dict) else {"level": given}
        values = float(parts.get("level", 1)) * (1.0 + parts.get("growth", 0)) ** self.origin
        for key, at in (
            ("by_origin", self.origin),
            ("by_development", self.development),
            ("by_calendar", self.calendar),
        ):
            if key in parts:
                values = values * np.array(parts[key], dtype=float)[at]
        return np.asarray(values * np.array(parts.get("cells", 1), dtype=float))

    def subset(self, given: str | dict[str, Any], place: tuple[int, int]) -> object:
        partition: dict[str, Any] = {"base": given} if isinstance(given, str) else given
        i, j = place
        if "labels" in partition:
            return partition["labels"][i][j]
        bases = {"whole": 0, "cell": place, "row": i, "column": j, "diagonal": self.calendar[place]}
        origin_band = sum(i >= k for k in partition.get("split_origins_after", []))
        development_band = sum(j >= k for k in partition.get("split_developments_after", []))
        return bases[partition["base"]], origin_band, development_band


def hits_of(shock: dict[str, Any], grid: Grid, cells: list[Cell]) -> list[Hit]:
    ratios = shock.get("multiple") or shock.get("share") or {}
    means = {
        array: grid.surface(coefficient) * grid.surface(shock.get("mean", 1))
        for array, coefficient in shock.get("coefficient", {}).items()
    }
    reached = ratios or means or shock.get("arrays")
    return [
        Hit(
            cell,
            ShockVariate(shock["name"], grid.subset(shock["partition"], cell.place)),
            grid.surface(shock["cv"])[cell.place] if "cv" in shock else None,
            ratios.get(cell.array),
            means[cell.array][cell.place] if means else None,
        )
        for cell in cells
        if not reached or cell.array in reached
    ]


def squared_cvs(stated: dict[Variate, float], hits: list[Hit]) -> dict[Variate, float]:
    """Passes the stated squared CVs along the ratios, until every variate has one."""
    found = stated | {hit.variate: hit.cv**2 for hit in hits if hit.cv is not None}
    links = [(hit.cell, hit.variate, hit.ratio) for hit in hits if hit.ratio is not None]
    known = 0
    while len(found) > known:
        known = len(found)
        for cell, variate, ratio in links:
            if cell in found:
                found.setdefault(variate, found[cell] / ratio)
            elif variate in found:
                found[cell] = found[variate] * ratio
    if not all(math.isclose(found[cell], ratio * found[variate]) for cell, variate, ratio in links):
        raise ValueError("The CVs contradict the multiples or the shares.")
    return found


def load(path: Path) -> Model:
    file = yaml.safe_load(path.read_text(encoding="utf-8"))
    grid = Grid(file)

    def by_cell(key: str) -> dict[Cell, float]:
        return {
            Cell(array["name"], (i, j)): float(value)
            for array in file["arrays"]
            if key in array
            for (i, j), value in np.ndenumerate(grid.surface(array[key]))
            if not math.isnan(value)
        }

    means = by_cell("mean")
    cells = list(means)
    hits = [hit for shock in file.get("shocks", []) for hit in hits_of(shock, grid, cells)]
    v = squared_cvs({cell: cv**2 for cell, cv in by_cell("cv").items()}, hits)
    variates: list[Variate] = [*cells, *dict.fromkeys(hit.variate for hit in hits)]
    number = {variate: k for k, variate in enumerate(variates)}

    index = np.array([1 / v[variate] for variate in variates])
    loadings = np.eye(len(cells), len(variates)) * np.array([[means[cell] * v[cell]] for cell in cells])
    for hit in hits:
        row, column = number[hit.cell], number[hit.variate]
        loadings[row, column] = loadings[row, row] if hit.mean is None else hit.mean * v[hit.variate]
        # On the total basis the file describes the whole cell, so the shocks' indices come out of its own.
        if file.get("basis") == "total":
            index[row] -= index[column]

    def masks(labels: list[str]) -> dict[str, Mask]:
        return {label: np.array(labels) == label for label in dict.fromkeys(labels)}

    return Model(
        power=float(file["power"]),
        arrays=masks([cell.array for cell in cells]),
        future=np.array([grid.future[cell.place] for cell in cells]),
        loadings=loadings,
        index=index,
        components=masks([k.shock if isinstance(k, ShockVariate) else "idiosyncratic" for k in variates]),
    )
