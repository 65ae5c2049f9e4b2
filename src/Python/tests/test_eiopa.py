"""The manual's recipe for a discount curve, on a workbook that is laid out as EIOPA's are."""

import pandas as pd
import pytest

import autobalance

MODEL = """
{ power: 0, origins: [2025], developments: 3, period_months: 12,
  arrays: [{ name: motor, mean: { by_development: [100, 40, 20] }, cv: 0.1 }] }
"""


def test_a_curve_from_the_risk_free_rate_workbook(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    book = openpyxl.Workbook()
    book.active.title = "Main_Menu"
    spots = book.create_sheet("RFR_spot_no_VA")
    # Row 1 and column A are empty. The curves' names, codes and parameters stand above 150 years of rates.
    parameters = {"Coupon_freq": 1, "LLP": 20, "Convergence": 40, "UFR": 3.3, "alpha": 0.1, "CRA": 10, "VA": None}
    rows = [
        [],
        [None, "Main menu", "Euro", "Austria"],
        [None, None, "EUR_31_12_2025_SWP_LLP_20_EXT_40_UFR_3.30", "AT_31_12_2025_SWP_LLP_20_EXT_40_UFR_3.30"],
        *([None, name, value, value] for name, value in parameters.items()),
        *([None, years, 0.02 + years / 10_000, 0.05] for years in range(1, 151)),
    ]
    for row in rows:
        spots.append(row)
    book.save("EIOPA_RFR_20251231_Term_Structures.xlsx")
    assert (spots["B11"].value, spots["B160"].value) == (1, 150)

    sheet = pd.read_excel("EIOPA_RFR_20251231_Term_Structures.xlsx", "RFR_spot_no_VA", header=1, index_col=1)
    sheet["Euro"].iloc[8:158].rename("rate").rename_axis("years").to_csv("curve.csv")

    (tmp_path / "model.yaml").write_text(MODEL)
    result = autobalance.reserve("model.yaml", discount="curve.csv")
    assert [point["years"] for point in result.discount_curve] == list(range(1, 151))
    assert result.total["mean"] == pytest.approx(40 / 1.0201**0.5 + 20 / 1.02015**1.5, rel=1e-12)
