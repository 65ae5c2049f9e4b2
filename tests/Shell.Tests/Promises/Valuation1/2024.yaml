version: 1
title: Year-end 2024
unit: EUR thousands
claims: { files: [claims.csv], cumulative: true, incurred: incurred, as_of: 2024 }
develop:
  select:
    - ..2020=incurred-chain-ladder
    - motor:2021=0.5 paid-cape-cod + 0.5 56000
    - last 2=incurred-bornhuetter-ferguson
  last: 4
  average: simple
  drop: [calendar=2021, origin=2022, "2020:2"]
  factor: { 2: 1.3 }
  factors: factors.csv
  tail_factor: { motor: 1.07 }
  by_origin: plan.csv
  exposure: premium
  loss_ratio: plan
fit: { means: glm, shocks: none, tail: 3 }
reserve: { method: exact, levels: [0.9, 0.995], discount: curve.csv, cost_of_capital: 0.06 }
scenarios:
  undiscounted: { reserve: { discount: null } }
notes: { motor: A note. }
