# The model that paid.csv was simulated from, to compare with what `fit` finds.
# paid.csv holds the observed cells of `autobalance simulate source.yaml --seed 1`, accumulated and rounded.
# claims.csv adds made-up incurred amounts: a noisy share, rising with age, of what remained to be paid with a short tail.
basis: total
power: 1
origins: [2016, 2017, 2018, 2019, 2020, 2021, 2022, 2023, 2024, 2025]
developments: 10
period_months: 12

arrays:
  - name: motor
    mean:
      level: 50000
      growth: 0.03
      by_development: [0.3, 0.27, 0.16, 0.1, 0.065, 0.04, 0.028, 0.018, 0.012, 0.007]
    cv: { by_development: [0.08, 0.08, 0.08, 0.12, 0.12, 0.12, 0.22, 0.22, 0.22, 0.22] }
  - name: liability # its cv follows from the umbrella's shares
    mean:
      level: 30000
      growth: 0.03
      by_development: [0.1, 0.2, 0.2, 0.16, 0.12, 0.08, 0.06, 0.04, 0.025, 0.015]

shocks:
  - name: umbrella-cell
    partition: cell
    share: { motor: 0.2, liability: 0.4 }
  - name: diagonal-motor
    partition: { base: diagonal, split_developments_after: [1, 3, 6] }
    share: { motor: 0.35 }
  - name: diagonal-liability
    partition: { base: diagonal, split_developments_after: [1, 3, 6] }
    share: { liability: 0.2 }
