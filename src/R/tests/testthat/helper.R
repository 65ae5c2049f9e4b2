paid <- matrix(
  c(4304.5, 5353, 4715, 4951, 7317, 8664, 8807, NA, 8830, 10412, NA, NA, 9543, NA, NA, NA), 4,
  dimnames = list(origin = 2022:2025, dev = 1:4)
)

chain_ladder <- local({
  factors <- c((7317 + 8664 + 8807) / (4304.5 + 5353 + 4715), (8830 + 10412) / (7317 + 8664), 9543 / 8830)
  sum(c(10412, 8807, 4951) * (cumprod(rev(factors)) - 1))
})

fit_ladder <- function(triangles, ...) fit(triangles, cumulative = TRUE, shocks = "none", ...)

quietly <- function(result) suppressWarnings(result, classes = "autobalance_warning")

developed <- function(..., line = "motor") {
  quietly(develop(structure(list(paid), names = line), cumulative = TRUE, ...))
}

printed <- function(...) suppressWarnings(system2(program(), shQuote(c(...)), stdout = TRUE, stderr = FALSE))

expect_csv <- function(table, ...) {
  expected <- utils::read.csv(text = printed(...), na.strings = "", colClasses = vapply(table, class, ""))
  testthat::expect_equal(table, expected, tolerance = 1e-15)
}

# A warning that a test does not expect fails it.
options(warn = 2)
