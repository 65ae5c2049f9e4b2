# Run it with: autobalance run valuation.yaml --out results
# A section's keys are its command's options, and paths start from this file's folder.
version: 1
title: Year-end 2025
unit: EUR thousands

claims:
  files: [claims.csv]          # autobalance example --triangles --incurred > claims.csv
  cumulative: true
  incurred: incurred
  as_of: 2025
  # exposure: premium

develop:                       # its reserves are booked; without it, the fitted model's own are
  basis: incurred
  last: 5
  select:
    - last 2=0.5 paid-chain-ladder + 0.5 incurred-chain-ladder
  # With exposure:
  # loss_ratio: 0.72
  # select: [last 2=incurred-bornhuetter-ferguson]

fit:
  tail: auto

reserve:
  n: 10000
  seed: 1
  discount: 0.03               # or a file of spot rates
  cost_of_capital: 0.0475

scenarios:
  high inflation:
    reserve: { excess_inflation: 0.03 }

notes:
  motor: The two youngest years blend the paid and the incurred chain ladder.

# previous: ../2024/results    # the last valuation's folder, for the movement since
