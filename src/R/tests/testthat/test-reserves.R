# Tables and vectors reach the flags of fits and reserves, and replicates come back.

# Each line is still to pay 90 in 2026 and 30 in 2027.
known <- model(list(
  power = 1.5, origins = 2023:2025, developments = 3, period_months = 12,
  arrays = lapply(c("NA", "=a, b"), function(name) {
    list(name = name, mean = list(by_development = c(100, 60, 30)), cv = 0.1)
  })
))
claims <- example(triangles = TRUE)
sampled <- function(model, ...) reserve(model, n = 1000, seed = 1, levels = 0.9, ...)

test_that("a curve or a rate discounts", {
  curve <- data.frame(years = c(0.5, 1.5), rate = c(-0.005, 0.035))
  expect_equal(reserve(known, discount = curve)$total$mean, 180 / 0.995^0.5 + 60 / 1.035^1.5)
  expect_equal(reserve(known, discount = c(rate = -0.005))$total$mean, 180 / 0.995^0.5 + 60 / 0.995^1.5)
})

test_that("booked reserves scale the lines", {
  forms <- list(
    data.frame(line = factor(c("=a, b", "NA")), reserve = c(125.125, 110)),
    data.frame(line = c("NA", "NA", "=a, b"), origin = c(2024, 2025, NA), reserve = c(30, 80, 125.125)),
    c("=a, b" = 125.125, "NA" = 110)
  )
  for (booked in forms) expect_equal(reserve(known, booked = booked)$arrays$mean, c(110, 125.125))
})

test_that("replicates are those of the figures, through either format", {
  for (out in list(NULL, tempfile(fileext = ".csv"))) {
    result <- sampled(known, method = "simulation", by = "calendar", draws = TRUE, out = out)
    expect_named(result$draws, c("replicate", "array", "calendar", "value"))
    expect_identical(unique(result$draws$array), c("NA", "=a, b"))
    expect_identical(unique(result$draws$calendar), 4:5)
    expect_equal(mean(rowsum(result$draws$value, result$draws$replicate)), result$total$mean, tolerance = 1e-12)
  }
})

test_that("a year has capital and a margin", {
  # The second year's capital is a quarter of the first's, and has the weight 0.6.
  result <- reserve(known, horizon = "one-year", cost_of_capital = 0.06, taper = c(0.5, 0.6), levels = 0.995)
  expect_equal(result$risk_margin, 0.06 * result$total$levels$capital * (1 + 0.6 / 4))
})

test_that("exclusions are pairs, and survive a list", {
  by_pairs <- fit_ladder(claims, exclude = list(calendar = c(2018, 2020), cell = "2020:3"), tail = 2)
  expect_gt(abs(by_pairs$total$reserve - fit_ladder(claims, tail = 2)$total$reserve), 1)

  saved <- tempfile(fileext = ".yaml")
  fit_ladder(claims, exclude = c("calendar=2018", "calendar=2020", "cell=2020:3"), tail = 2, out = saved)
  expect_identical(sampled(by_pairs)$table, sampled(saved)$table)
})

test_that("a trends fit takes priors, and survives a list", {
  saved <- tempfile(fileext = ".yaml")
  fitted <- fit_ladder(claims, means = "trends", priors = list(inflation = 0.0625), out = saved)
  expect_match(readLines(saved), "inflation: 0.0625", all = FALSE)

  result <- sampled(fitted)
  expect_identical(result$method, "posterior")
  expect_identical(result$table, sampled(saved)$table)
})

test_that("a back-test scores what was paid later", {
  # The first three origins and developments were known, and the file holds two more of their cells.
  result <- backtest(list(motor = paid), cumulative = TRUE, as_of = 2024, shocks = "none", seed = 1)
  expect_equal(result$lines$actual, (10412 - 8664) + (8807 - 4715))
  expect_identical(result$table$name[1], "motor")
})

test_that("a report is saved as a workbook", {
  path <- tempfile(fileext = ".xlsx")
  expect_null(report(known, out = path)$html)
  expect_true("xl/workbook.xml" %in% utils::unzip(path, list = TRUE)$Name)
})
