# Estimates by origin, dropped diagonals, and the tables that develop takes and gives.

test_that("a later selection prevails", {
  forms <- list(
    c("last 2=11000", "2025=12000"), c("last 2" = 11000, "2025" = 12000),
    list(motor = c("2024.." = 11000, "2025" = 12000)), c("2024=11000", motor = "2025=12000"),
    list("last 2=11000", list(motor = c("2025" = 12000)))
  )
  for (select in forms) expect_identical(developed(select = select)$tables$origins$ultimate[3:4], c(11000, 12000))
})

test_that("a diagonal or an origin is dropped", {
  first <- function(...) developed(...)$tables$factors$factor[1]
  expect_equal(first(drop = c(calendar = 2025)), (7317 + 8664) / (4304.5 + 5353))
  forms <- list(list(motor = list(origin = 2022:2023)), c("2022:1", origin = 2023), c("origin=2022", "origin=2023"))
  for (drop in forms) expect_equal(first(drop = drop), 8807 / 4715)
  expect_equal(first(drop = list(origin = c("2022:1", "2023:1")), line = "origin"), 8807 / 4715)
})

test_that("factors come from a data frame, a named vector or a result", {
  earlier <- developed(factor = c("1" = 2, "2" = 1, "3" = 1), tail_factor = 1.5)
  for (factors in list(earlier, earlier$tables$factors, c("1" = 2, "2" = 1, "3" = 1, "4" = 1.5))) {
    expect_equal(developed(factors = factors)$tables$origins$ultimate[4], 4951 * 3)
  }
  expect_error(developed(factors = developed(by = "array")), "needs a result that has factors")
})

test_that("estimates and the other basis are tidy", {
  plan <- data.frame(origin = 2022:2025, premium = 20000, plan = c(0.5, 0.5, 0.6, 0.7))
  incurred <- list(motor = 2 * paid)
  tables <- developed(incurred = incurred, by_origin = plan, exposure = "premium", loss_ratio = "plan")$tables
  expect_named(tables$estimates, c("array", "origin", "estimate", "ultimate"))
  ultimates <- split(tables$estimates$ultimate, tables$estimates$estimate)
  expect_equal(ultimates[["expected-loss-ratio"]], c(10000, 10000, 12000, 14000))
  expect_equal(sum(ultimates[["paid-chain-ladder"]]), chain_ladder + 9543 + 10412 + 8807 + 4951)
  expect_identical(tables$origins$case_reserves, c(9543, 10412, 8807, 4951))
  expect_identical(tables$other_basis_factors$basis[3], "incurred")
  expect_equal(tables$other_basis_factors$factor[3], 9543 / 8830)
  expect_true(all(c("averages", "other_basis_averages", "other_basis_link_ratios") %in% names(tables)))
})
