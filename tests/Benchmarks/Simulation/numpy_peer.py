"""The work of `autobalance simulate` on data set 3, in vectorised NumPy.

It draws all 523 variates, combines them into the 450 cells and keeps running moments. Only that loop is timed, with
the batch size that suits it best. It prints the seconds for one replicate, and the sum of the cells' simulated means.

Usage: python3 numpy_peer.py REPLICATES
"""

import sys
import time

import numpy as np

POWER = 1.8
origin, development = np.indices((15, 15))
patterns = np.array(
    [
        [500, 1000, 1500, 2000, 2000, 1000, 700, 500, 400, 200, 100, 50, 25, 15, 10],
        [3000, 4000, 1000, 500, 400, 300, 200, 100, 100, 100, 100, 50, 50, 50, 50],
    ]
)
means = patterns[:, None, :] * np.array([1.02**origin, np.ones((15, 15))])

# An index is 1 / CV². A shock's is its multiple of the cell's.
umbrella_multiples = np.array([0.45, 0.38])[:, None, None] ** 4
row_multiples = np.array([0.31, 0.5])[:, None] ** 4
umbrella_by_cell = umbrella_multiples[0] / np.where(origin < 10, 0.1, 0.08) ** 2
cell_index = umbrella_by_cell / umbrella_multiples
_, first_cell, diagonal = np.unique(origin + development + 100 * (origin >= 10), return_index=True, return_inverse=True)
row_index = cell_index[:, :, 0] * row_multiples
index = np.concatenate([cell_index.ravel(), row_index.ravel(), umbrella_by_cell.ravel()[first_cell]])
loadings = (POWER - 1) * means / cell_index


def run(replicates: int, batch: int) -> tuple[float, float]:
    rng = np.random.default_rng(1)
    batches = replicates // batch
    sums, squares = np.zeros(450), np.zeros(450)
    start = time.perf_counter()
    for _ in range(batches):
        counts = rng.poisson(index / (2 - POWER), size=(batch, index.size))
        draws = rng.standard_gamma(counts * ((2 - POWER) / (POWER - 1)))
        cells = draws[:, :450].reshape(batch, 2, 15, 15) + draws[:, 450:480].reshape(batch, 2, 15, 1)
        cells += draws[:, 480:].take(diagonal.ravel(), axis=1).reshape(batch, 1, 15, 15)
        cells *= loadings
        cells = cells.reshape(batch, 450)
        sums += cells.sum(axis=0)
        squares += np.einsum("rc,rc->c", cells, cells)
    return (time.perf_counter() - start) / (batches * batch), sums.sum() / (batches * batch)


best = min([16, 64, 256, 1024], key=lambda batch: run(4096, batch)[0])
print(*run(int(sys.argv[1]), best))
