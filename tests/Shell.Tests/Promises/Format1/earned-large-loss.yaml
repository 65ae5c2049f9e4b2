version: 1
basis: total
power: 1
origins: [2023, 2024, 2025]
developments: 10
developments_per_origin: 4
valuation: 10
period_months: 3
arrays:
  - name: ages
    mean:
      by_origin: [2120, 2186.596858638744, 2153.298429319371]
      by_development: [0.05108441937366271, 0.13932114374635282, 0.2020156584322116, 0.239167963431239, 0.1718294106205018, 0.09752480062244698, 0.05188679245283019, 0.02830188679245283, 0.014150943396226415, 0.0047169811320754715]
    cv:
      level: 0.9959307250173076
      by_origin: [0.02171861213815347, 0.02138531442863018, 0.021550030452132614]
      by_development: [4.424414115624773, 2.6791157927690574, 2.2248845659423933, 2.044788986345142, 2.412410720554639, 3.202155843237172, 4.390071442781686, 5.944184833375669, 8.406346808612328, 14.560219778561036]
# What the fit found. To change the model, edit its arrays and shocks, not this.
fit:
  sources: [ages.csv]
  missing:
    - {array: ages, origin: 3, development: 2}
  total: {reserve: 216.5968586387435, process_sd: 14.657341536223656, prediction_error: 22.00926976994868}
  arrays:
    - name: ages
      dispersion: 0.9918780090335
      reserve: 216.5968586387435
      process_sd: 14.657341536223656
      prediction_error: 22.00926976994868
  warnings:
    - "Origin 2025 of 'ages' has already paid more than the earned share of its ultimate, so nothing more is reserved for it. Check the share."
  earned: 0.5
  observed:
    - name: ages
      increments:
        - [100, 310, 420, 500, 380, 200, 110, 60, 30, 10]
        - [120, 290, 450, 530, 360, 220]
        - [110, 2300]
      excluded:
        - {origin: 3, development: 2}
      paid: [2120, 1970, 2410]
