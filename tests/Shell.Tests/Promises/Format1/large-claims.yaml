version: 1
basis: total
power: 1
origins: [2022, 2023, 2024, 2025]
developments: 5
valuation: 4
period_months: 12
arrays:
  - name: motor
    mean:
      by_origin: [175, 185.2941176470588, 160.13071895424838, 190.82244008714602]
      by_development: [0.5764521193092622, 0.2978335949764522, 0.09714285714285716, 0.02857142857142857, null]
    cv:
      cells:
        - [0.07031, 0.09782, 0.1039, 0.3158, null]
        - [0.06833, 0.1039, 0.1123, 0.3069, null]
        - [0.0735, 0.1123, 0.102, 0.3302, null]
        - [0.06733, 0.102, 0.164, 0.3025, null]
  - name: "motor (large claims)"
    mean:
      cells:
        - [null, null, null, null, 400]
        - [null, null, null, 1300, null]
        - [null, null, null, null, null]
        - [null, null, null, null, null]
    cv:
      cells:
        - [null, null, null, null, 0.5]
        - [null, null, null, 0.5, null]
        - [null, null, null, null, null]
        - [null, null, null, null, null]
shocks:
  - name: diagonal-motor
    partition:
      base: diagonal
      split_developments_after: [1, 3]
    share: {motor: 0.95}
# What the fit found. To change the model, edit its arrays and shocks, not this.
fit:
  sources: [motor.csv]
  total: {reserve: 1806.2472766884532, process_sd: 680.1253435613302, prediction_error: 680.2030655092134}
  arrays:
    - name: motor
      dispersion: 0.4587143366572703
      reserve: 1806.2472766884532
      process_sd: 680.1253435613302
      prediction_error: 680.2030655092134
  shares:
    - {shock: diagonal-motor, array: motor, share: 0.95, unconstrained: 2.219458948255599, standard_error: 0.5853101681477743}
  warnings:
    - "Shocks may take at most 95% of a cell, which holds down the share of diagonal-motor."
  diagnostics:
    - {code: share-at-limit}
  observed:
    - name: motor
      increments:
        - [100, 55, 15, 5]
        - [110, 50, 20]
        - [90, 50]
        - [110]
      paid: [175, 180, 140, 110]
      large_claims:
        cv: 0.5
        paid:
          - [0, 0, 0, 0]
          - [0, 600, 800]
          - [0, 0]
          - [0]
        case_reserves:
          - [0, 0, 0, 400]
          - [0, 1000, 1300]
          - [0, 0]
          - [0]
