# A price index and excess inflation, in the forms that R users have them.

test_that("an index is a data frame", {
  prices <- data.frame(year = 2022:2028, index = c(80, 90, 95, 100, 110, 120, 150))
  expect_equal(quietly(fit(paid, cumulative = TRUE, inflation = prices))$price_index$index, prices$index / 100)
})

test_that("excess inflation is by line or by term", {
  two <- fit_ladder(list(motor = paid, home = paid))
  rates <- function(excess) quietly(reserve(two, excess_inflation = excess, n = 100, seed = 1))$excess_inflation$rate
  expect_equal(rates(0.03), c(0.03, 0.03))
  expect_equal(rates(c(0.01, motor = 0.3)), c(0.3, 0.01))
  expect_equal(rates(c("20" = 0.02)), c(0.02, 0.02))
  expect_equal(rates(list(home = c("20" = 0.02))), c(0, 0.02))
  expect_equal(rates(data.frame(years = 20, rate = 0.04)), c(0.04, 0.04))
})
