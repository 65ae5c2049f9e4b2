"""Two lines at 30 June, from a list of payments to a workbook."""

import zipfile
from typing import Any

import numpy as np
import pandas as pd
import pytest

import autobalance

VALUATION = pd.Timestamp("2025-06-30")
READING: dict[str, Any] = {
    "incremental": True,
    "sum": True,
    "grain": "year",
    "development_grain": "half",
    "as_of": VALUATION,
    "incurred": "incurred",
    "earned": "time",
}
CURVES = {"motor": {1: 0.02, 30: 0.03}, "liability": 0.04}

pytestmark = pytest.mark.filterwarnings("ignore::autobalance.AutoBalanceWarning")


@pytest.fixture(scope="module")
def movements():
    """Each claim gets a rough case reserve when it is reported, and is paid in one sum."""
    random, frames = np.random.default_rng(1), []
    for line, days_to_pay in {"motor": 300, "liability": 600}.items():
        days = pd.date_range("2019-01-01", VALUATION).repeat(2)
        reported = days + pd.to_timedelta(random.integers(0, 90, len(days)), "D")
        settled = reported + pd.to_timedelta(random.exponential(days_to_pay, len(days)).round(), "D")
        cost = random.gamma(2, 500, len(days)).round()
        estimate = (cost * random.uniform(0.6, 1.3, len(days))).round()
        for date, paid, incurred in [(reported, 0, estimate), (settled, cost, cost - estimate)]:
            columns = {"line": line, "accident_date": days, "payment_date": date, "paid": paid, "incurred": incurred}
            frames.append(pd.DataFrame(columns))
    return pd.concat(frames, ignore_index=True)


def test_a_quarter_end(movements):
    known = movements[movements.payment_date <= VALUATION]
    unpaid = movements.drop(known.index).groupby("line").paid.sum().to_dict()
    case_reserves = (known.incurred - known.paid).groupby(known.line).sum().to_dict()

    best = autobalance.develop(known, **READING, basis="incurred", tail={"liability": 4})
    booked = best.tables["lines"].set_index("array").reserve.to_dict()
    assert booked == pytest.approx(unpaid, rel=0.1)

    fit = autobalance.fit(known, **READING, tail="auto")
    lines = fit.tables["lines"].set_index("array")
    assert lines.case_reserves.to_dict() == case_reserves
    assert lines.reserve.to_dict() == pytest.approx(unpaid, rel=0.1)

    asked: dict[str, Any] = {"booked": best, "n": 4000, "seed": 1}
    assert fit.reserve(**asked).tables["lines"].set_index("array")["mean"].to_dict() == pytest.approx(booked)

    asked |= {"discount": CURVES, "cost_of_capital": 0.06, "by": ["array", "calendar"]}
    risk = fit.reserve(**asked)
    lines = risk.tables["lines"].set_index("array")
    assert (lines["mean"] / pd.Series(booked)).between(0.9, 0.999).all()
    assert lines.risk_margin.min() > 0
    assert lines.risk_margin.sum() == pytest.approx(risk.risk_margin)
    assert risk.tables["calendars"].groupby("array")["mean"].sum().to_dict() == pytest.approx(lines["mean"].to_dict())

    fit.report(**asked, out="reserve.xlsx")
    with zipfile.ZipFile("reserve.xlsx") as workbook:
        text = b"".join(map(workbook.read, workbook.namelist())).decode()
    assert all(repr(margin)[:10] in text for margin in lines.risk_margin.tolist())
