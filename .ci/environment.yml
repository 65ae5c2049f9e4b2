# The tools that .ci/run takes from conda-forge. The linters are pinned, because each release finds new faults.
channels: [conda-forge]
dependencies:
  - python=3.12
  - pip
  - setuptools
  - matplotlib-base
  - openpyxl
  - pandas=3.0
  - polars
  - pyarrow-core
  - libparquet
  - pytest
  - r-base=4.5
  - r-jsonlite
  - r-knitr
  - r-nanoparquet
  - r-pkgload
  - r-remotes
  - r-repr
  - r-testthat
  - mypy=1.20
  - pandas-stubs=3.0
  - r-lintr=3.3
  - ruff=0.16
  - shellcheck=0.11
