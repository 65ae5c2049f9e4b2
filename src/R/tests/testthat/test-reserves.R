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
  for (discount in list(curve, c("0.5" = -0.005, "1.5" = 0.035), list("0.5" = -0.005, "1.5" = 0.035))) {
    expect_equal(reserve(known, discount = discount)$total$mean, 180 / 0.995^0.5 + 60 / 1.035^1.5)
  }
  expect_equal(reserve(known, discount = c(rate = -0.005))$total$mean, 180 / 0.995^0.5 + 60 / 0.995^1.5)
})

test_that("each line has its curve", {
  means <- function(discount) reserve(known, discount = discount)$tables$lines$mean
  expected <- c(90 / 1.01^0.5 + 30 / 1.02^1.5, 90 / 1.05^0.5 + 30 / 1.05^1.5)
  expect_equal(means(list("NA" = c("0.5" = 0.01, "1.5" = 0.02), "=a, b" = 0.05)), expected)
  expect_equal(means(list("NA" = data.frame(rate = 1:2 / 100, years = c(0.5, 1.5)), "=a, b" = 0.05)), expected)
  expect_equal(means(c("NA" = 0, "=a, b" = 0.05)), c(120, expected[2]))
  expect_error(means(tapply(1:2 / 100, list(months = c(6, 18)), mean)), "named by 'months'. Give the terms in years")
})

test_that("set.seed repeats a run", {
  run <- function(seed, command, ...) {
    set.seed(seed)
    command(known, n = 1000, ...)$table
  }
  expect_identical(run(1, simulate), run(1, simulate))
  expect_false(identical(run(1, simulate), run(2, simulate)))
  sample <- function(seed) run(seed, reserve, method = "simulation", levels = 0.9)
  expect_identical(sample(1), sample(1))
  expect_error(simulate(known, n = 10, shard = "1/2", draws = TRUE), "`shard` needs `seed`")
})

test_that("observed cells are given as triangles are", {
  cells <- matrix(c(130, 130, 130, 78, 78, NA, 39, NA, NA), 3, dimnames = list(2023:2025, 1:3))
  shocked <- list(
    power = 1.5, origins = 2023:2025, developments = 3, shocks = list(list(name = "size", partition = "row", cv = 0.3)),
    arrays = list(list(name = "motor", mean = list(by_development = c(100, 60, 30)), cv = 0.1))
  )
  path <- file.path(tempdir(), "motor.csv")
  write.csv(cells, path)
  means <- sapply(list(cells, list(motor = cells), path), function(given) {
    sampled(shocked, given = given, cumulative = FALSE)$total$mean
  })
  expect_equal(means, rep(means[3], 3))
  expect_gt(abs(means[1] - reserve(shocked)$total$mean), 1)
})

test_that("booked reserves scale the lines", {
  forms <- list(
    data.frame(line = factor(c("=a, b", "NA")), reserve = c(125.125, 110)),
    data.frame(line = c("NA", "NA", "=a, b"), origin = c(2024, 2025, NA), reserve = c(30, 80, 125.125)),
    c("=a, b" = 125.125, "NA" = 110),
    list("=a, b" = 125.125, "NA" = c("2024" = 30, "2025" = 80))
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
