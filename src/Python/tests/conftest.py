import numpy as np
import pytest

import autobalance
from autobalance import _call


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def paid():
    """A cumulative triangle."""
    nan = np.nan
    return np.array(
        [[4304.5, 7317, 8830, 9543], [5353, 8664, 10412, nan], [4715, 8807, nan, nan], [4951, nan, nan, nan]]
    )


@pytest.fixture
def chain_ladder():
    """The reserve of the triangle `paid`."""
    f1, f2, f3 = (7317 + 8664 + 8807) / (4304.5 + 5353 + 4715), (8830 + 10412) / (7317 + 8664), 9543 / 8830
    return 10412 * (f3 - 1) + 8807 * (f2 * f3 - 1) + 4951 * (f1 * f2 * f3 - 1)


@pytest.fixture(scope="session")
def claims():
    return autobalance.example(triangles=True)


@pytest.fixture(scope="session")
def fitted(claims):
    return autobalance.fit(claims, cumulative=True, shocks="umbrella:cell")


@pytest.fixture(params=["parquet", "csv"])
def either_format(request, monkeypatch):
    """Runs a test with a reader of Parquet, and without."""
    if request.param == "parquet":
        pytest.importorskip("pyarrow.parquet")
    else:
        monkeypatch.setattr(_call, "reads_parquet", lambda: False)
