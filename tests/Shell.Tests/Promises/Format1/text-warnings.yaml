version: 1
basis: total
power: 1
origins: [2022, 2023, 2024, 2025]
developments: [3, 15, 27, 39]
valuation: 4
period_months: 12
arrays:
  - name: ages
    mean:
      by_origin: [3200, 3321.3793103448274, 3260.6896551724135, 3668.275862068964]
      by_development: [0.03271291596164693, 0.549985899605189, 0.3235511844331641, 0.09375]
    cv:
      level: 0.6077216871476796
      by_origin: [0.017677669529663688, 0.017351649322737858, 0.017512383822325273, 0.016510833807343726]
      by_development: [5.528920827543235, 1.348417009775639, 1.7580389913054135, 3.265986323710904]
# What the fit found. To change the model, edit its arrays and shocks, not this.
fit:
  sources: [ages.csv]
  total: {reserve: 5220.344827586205, process_sd: 43.90907926165962, prediction_error: 242.1321251351168}
  arrays:
    - name: ages
      dispersion: 0.36932564902962217
      reserve: 5220.344827586205
      process_sd: 43.90907926165962
      prediction_error: 242.1321251351168
  shares:
    - {shock: diagonal-ages, array: ages, share: 0, unconstrained: -0.14227078898517495, standard_error: 1.9641971919178338}
  warnings:
    - "A share cannot be negative, so the model leaves out diagonal-ages."
    - "The valuation falls 25% of the way through origin 2025, so the reserve of 5,220 includes claims that have not yet occurred. Without them it is 2,469: pass --earned time. To keep them, pass --earned 1."
  observed:
    - name: ages
      increments:
        - [100, 1750, 1050, 300]
        - [115, 1835, 1060]
        - [105, 1795]
        - [120]
      paid: [3200, 3010, 1900, 120]
