"""The model of docs/trends.md for one yearly triangle, written to be read. It prints tests/reference/trends.csv.

It works on cells, at cubic cost, with one plain Metropolis chain, and gives every diagonal shock a share of 15%.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import linalg

POWER, BANDS, DIAGONAL_SHARE = 1.5, [1, 3, 6, 10, 15, 21], 0.15
MEDIANS = {
    "origin walk": 0.12,
    "origin noise": 0.05,
    "decay": 0.2,
    "speed drift": 0.03,
    "speed walk": 0.03,
    "calendar walk": 0.04,
    "inflation": 0.11,
}
CENTRE = np.r_[np.log(list(MEDIANS.values())), -3.5, 1.0, 0.0, np.log(0.04), np.log(0.02)]
SPREAD = np.r_[[0.6] * len(MEDIANS), 2.0, 0.5, 0.5, 1.0, 2.0]


def prior(i: np.ndarray, j: np.ndarray, pattern: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The log means' expectation, their fixed covariance, and one covariance for each scale in MEDIANS."""

    def summed(x: np.ndarray, covariance: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        k = np.arange(x.max())
        before = 1.0 * (x[:, None] > k)
        return np.asarray(before @ covariance(k) @ before.T)

    def early(k: np.ndarray) -> np.ndarray:
        lag = k[:, None] - np.arange(3)
        kick = np.where(lag >= 0, 0.36 ** abs(lag), 0) * [1.2, 0.5, 0.2]
        return np.asarray(0.4**2 + kick @ kick.T)

    def reverting(rho: float) -> Callable[[np.ndarray], np.ndarray]:
        return lambda k: rho ** abs(k[:, None] - k)

    def walk(x: np.ndarray) -> np.ndarray:
        return np.asarray(1.0 * np.minimum.outer(x, x))

    line = np.outer(i - i.max() / 2, i - i.max() / 2)
    lateness = (2 * np.cumsum(pattern) - pattern - 1)[j]
    tilt = np.outer(lateness, lateness)
    scaled = [
        walk(i),
        np.equal.outer(i, i),
        summed(j, reverting(0.6)),
        tilt * line,
        tilt * walk(i),
        walk(i + j),
        summed(i + j, reverting(0.9)),
    ]
    return 0.8 - 0.4 * j, 9 + summed(j, early) + 0.05**2 * line, np.array(scaled, float)


def variance(h: np.ndarray, mean: np.ndarray, j: np.ndarray, y: np.ndarray, known: bool = True) -> np.ndarray:
    """The variance of the known cells, whose amounts are y, or else of future ones."""
    level, slope, first, relative, floor = h[len(MEDIANS) :]
    dispersion = np.exp(level + slope * (np.log(j + 1) - 1.2) + first * (j == 0))
    limit = np.maximum(mean * (mean + abs(y).max()), np.minimum(y, 0) ** 2 if known else 0)
    lumps = dispersion * (mean + np.exp(floor)) ** POWER
    return np.asarray(np.minimum(lumps, limit) + np.exp(2 * relative) * mean**2)


def forecast(increments: np.ndarray, future: np.ndarray, seed: int = 1, kept: int = 2000, each: int = 20) -> np.ndarray:
    """Draws of the cells where `future` holds, in row order. Cells that are neither known nor future are NaN."""
    rng = np.random.default_rng(seed)
    known = ~np.isnan(increments) & ~future
    i, j = np.c_[np.nonzero(known), np.nonzero(future)]
    unit, n = abs(increments[known]).mean(), known.sum()
    y = increments[known] / unit
    pattern = np.array([max(abs(y[j[:n] == k]).sum() / max((j[:n] == k).sum(), 1), 1e-6) for k in range(j.max() + 1)])
    pattern /= pattern.sum()
    centre, fixed, scaled = prior(i, j, pattern)
    past = np.ascontiguousarray(scaled[:, :n, :n])

    def working(h: np.ndarray, eta: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The prior covariance, its Cholesky factor with the noise added, and the whitened working response."""
        mean, k = np.exp(eta), fixed[:n, :n] + np.tensordot(np.exp(2 * h[: len(MEDIANS)]), past, 1)
        root = np.linalg.cholesky(k + np.diag(variance(h, mean, j[:n], y) / mean**2))
        return k, root, linalg.solve_triangular(root, eta + y / mean - 1 - centre[:n], lower=True, check_finite=False)

    def mode(h: np.ndarray, eta: np.ndarray) -> np.ndarray:
        for _ in range(30):
            k, root, r = working(h, eta)
            step = centre[:n] + k @ linalg.solve_triangular(root.T, r, check_finite=False) - eta
            eta = eta + step / max(1, abs(step).max())
            if abs(step).max() < 1e-3:
                break
        return eta

    def density(h: np.ndarray, eta: np.ndarray) -> float:
        _, root, r = working(h, eta)
        weight = np.exp(2 * eta) / variance(h, np.exp(eta), j[:n], y)
        zeros = (3 * weight + np.log(weight))[y == 0].sum()
        return float(
            -0.5 * (r @ r + zeros) - np.log(root.diagonal()).sum() - 0.5 * (((h - CENTRE) / SPREAD) ** 2).sum()
        )

    def chain(h: np.ndarray, eta: np.ndarray, proposal: np.ndarray, steps: int) -> np.ndarray:
        states, now = [], density(h, eta)
        for _ in range(steps):
            g = h + proposal @ rng.normal(size=len(h))
            then = density(g, eta)
            if np.log(rng.random()) < then - now:
                h, now = g, then
            states.append(h)
        return np.array(states)

    eta, states = mode(CENTRE, np.log(0.7 * pattern[j[:n]] / pattern.mean() + 0.01)), CENTRE[None]
    for _ in range(5):
        states = np.r_[states[-150:], chain(states[-1], eta, 0.28 * np.eye(len(CENTRE)), 120)]
        eta = mode(states.mean(0), eta)
    proposal = 0.65 * np.linalg.cholesky(np.cov(states.T) + 0.05 * np.eye(len(CENTRE)))

    group = np.unique((i + j)[n:] * 100 + np.searchsorted(BANDS, j[n:], "right"), return_inverse=True)[1]
    member = np.eye(group.max() + 1)[group]
    origin = np.eye(i.max() + 1)[i[n:]]

    def tweedie(index: np.ndarray) -> np.ndarray:
        claims = rng.poisson(np.minimum(index, 1e12) / (2 - POWER))
        return np.asarray((POWER - 1) * rng.gamma(claims * (2 - POWER) / (POWER - 1)))

    draws = []
    for h in chain(states[-1], eta, proposal, 8 * kept)[::8]:
        _, root, r = working(h, eta)
        k = fixed + np.tensordot(np.exp(2 * h[: len(MEDIANS)]), scaled, 1)
        b = linalg.solve_triangular(root, k[:n, n:], lower=True, check_finite=False)
        values, vectors = np.linalg.eigh(k[n:, n:] - b.T @ b)
        factor = vectors * np.sqrt(np.maximum(values, 1e-10))
        sd = np.linalg.norm(factor, axis=1)
        z = rng.normal(size=(each, len(sd))) @ factor.T / sd
        c = np.minimum(sd, 1.5) / 3
        middle = np.exp(centre[n:] + b.T @ r)
        noise = variance(h, middle, j[n:], y, known=False) @ origin
        shape = np.maximum((middle @ origin) ** 2 / np.maximum(0.5 * noise, 1e-300), 1)
        open_claims = rng.gamma(shape, 1 / shape, (each, len(shape)))[:, i[n:]]
        mean = np.maximum(middle * open_claims * np.maximum(1 - c * c + c * z, 0.01) ** 3, 1e-12)
        index = (mean**2 @ member) / (variance(h, mean, j[n:], y, known=False) @ member)
        cell = index[:, group]
        draws.append(
            unit * mean / cell * (tweedie(cell * (1 - DIAGONAL_SHARE)) + tweedie(index * DIAGONAL_SHARE)[:, group])
        )
    return np.concatenate(draws)


def cases() -> Iterator[tuple[str, int, np.ndarray]]:
    """Each case's name, tail and increments. The sparse one counts whole lots of 2,000, so it has zeros."""
    example = pd.read_csv("examples/triangles/paid.csv")
    for name, line in example.groupby("line"):
        paid = np.diff(line.pivot(index="origin", columns="development", values="paid").to_numpy(), prepend=0)
        yield str(name), 0, paid
        yield (str(name), 4, paid) if name == "motor" else ("sparse", 0, np.floor(paid / 2000))
    if data := os.environ.get("AUTOBALANCE_DATA"):
        for name in ["RAA", "GenIns", "UKMotor", "ABC", "MW2008"]:
            yield name, 0, np.diff(pd.read_csv(Path(data, "wide", f"{name}.csv"), index_col=0).to_numpy(), prepend=0)


if __name__ == "__main__":
    print("dataset,tail,mean,sd,q05,q95")
    for name, tail, known in cases():
        paid = np.pad(known, ((0, 0), (0, tail)), constant_values=np.nan)
        reserve = forecast(paid, np.add.outer(*map(np.arange, paid.shape)) >= len(paid)).sum(1)
        figures = [reserve.mean(), reserve.std(), *np.quantile(reserve, [0.05, 0.95])]
        print(name, tail, *(f"{figure:.6g}" for figure in figures), sep=",", flush=True)
