"""Prints models.json: what `check` and `reserve` should say of the example models. It needs NumPy, SciPy and PyYAML."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np
from loadings import Mask, Model, load
from numpy.typing import NDArray
from scipy import optimize
from scipy.sparse import csgraph, csr_matrix

EXAMPLES = Path(__file__).parents[3] / "examples" / "models"
LEVELS = [0.5, 0.75, 0.95, 0.995, 0.9999]
Complexes = NDArray[np.complexfloating[Any, Any]]


def cgf(p: float, z: Complexes) -> Complexes:
    """The cumulant generating function of T(1)."""
    if p == 1:
        return np.asarray(np.expm1(z))
    if p == 2:
        return np.asarray(-np.log(1 - z))
    return np.asarray(np.expm1((2 - p) / (1 - p) * np.log(1 + (1 - p) * z)) / (2 - p))


def cgf_slope(p: float, z: Complexes) -> Complexes:
    return np.asarray(np.exp(z if p == 1 else np.log(1 + (1 - p) * z) / (1 - p)))


def reserve(model: Model, cells: Mask, parts: dict[str, Mask]) -> dict[str, Any]:
    """A sum's moments, VaR, TVaR and Euler allocation, by the trapezoid rule on a vertical contour."""
    p, summed = model.power, cells @ model.loadings
    live = summed != 0
    b, index = summed[live], model.index[live]
    mean, sd = b @ index, math.sqrt(b**2 @ index)
    # The contour passes between the pole at 0 and the nearest branch point.
    shift = min(1 / sd, 0.5 / ((p - 1) * b.max())) if p > 1 else 1 / sd
    step = shift / 8
    z = shift + 1j * step * np.arange(int(400 / sd / step))
    exponent = cgf(p, np.outer(z, b)) @ index
    if (exponent[-1] - exponent[0]).real > -30:
        raise ValueError("The transform has not decayed.")
    trapezoid = np.where(z.imag == 0, 0.5, 1) * step / math.pi

    def invert(q: float, factor: Complexes) -> float:
        return float((np.exp(exponent - z * q) * factor).real @ trapezoid)

    def measures(level: float) -> dict[str, Any]:
        var = optimize.brentq(lambda q: invert(q, 1 / z) - (1 - level), mean - 4 * sd, mean + 15 * sd, xtol=1e-12 * sd)
        allocation = {
            name: invert(var, cgf_slope(p, np.outer(z, b)) @ (index * (part @ model.loadings)[live]) / z) / (1 - level)
            for name, part in parts.items()
        }
        tvar = var + invert(var, 1 / z**2) / (1 - level)
        return {"level": level, "var": var, "tvar": tvar} | ({"allocation": allocation} if parts else {})

    return {"mean": mean, "sd": sd, "skewness": p * (b**3 @ index) / sd**3, "levels": list(map(measures, LEVELS))}


def verdict(model: Model, array: str) -> dict[str, Any]:
    loadings = model.loadings[model.arrays[array]]
    shares = {name: loadings @ (model.index * own) / (loadings @ model.index) for name, own in model.components.items()}
    ranges = {name: {"min": share.min(), "max": share.max()} for name, share in shares.items() if share.max() > 0}
    balanced = all(share["max"] - share["min"] <= 1e-9 * share["max"] for share in ranges.values())
    touches = csr_matrix(loadings != 0)
    return {
        "name": array,
        "balanced": balanced,
        "kappa": 1 / ranges["idiosyncratic"]["max"] if balanced else None,
        "classes": csgraph.connected_components(touches @ touches.T)[0],
        "shares": ranges,
    }


def summary(model: Model) -> dict[str, Any]:
    verdicts = [verdict(model, array) for array in model.arrays]
    tweedie = model.power == 0 or all(np.ptp(row[row != 0]) <= 1e-9 * row.max() for row in model.loadings)
    futures = {array: cells & model.future for array, cells in model.arrays.items()}
    return {
        "check": {"balanced": all(array["balanced"] for array in verdicts), "tweedie": tweedie, "arrays": verdicts},
        "reserve": {
            "total": reserve(model, model.future, futures),
            "arrays": [{"name": array} | reserve(model, cells, {}) for array, cells in futures.items()],
        },
    }


if __name__ == "__main__":
    text = json.dumps({path.name: summary(load(path)) for path in sorted(EXAMPLES.glob("*.yaml"))})
    # Later digits are rounding.
    print(json.dumps(json.loads(text, parse_float=lambda digits: float(f"{float(digits):.11g}")), indent=1))
