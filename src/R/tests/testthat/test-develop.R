# Selections, for all lines or one, and a second amount.
volume <- (7317 + 8664 + 8807) / (4304.5 + 5353 + 4715)
ratios <- c(7317 / 4304.5, 8664 / 5353, 8807 / 4715)
without_first <- (8664 + 8807) / (5353 + 4715)

test_that("a selection reaches its lines", {
  first <- function(...) {
    factors <- quietly(develop(list("a: b" = paid, "-c" = paid), cumulative = TRUE, ...))$tables$factors
    factors$factor[factors$development == 1]
  }
  expect_equal(first(last = c(last = 1)), ratios[c(3, 3)])
  expect_equal(first(last = c("a: b" = 1)), c(ratios[3], volume))
  expect_equal(first(last = c(2, "-c" = 1)), c(without_first, ratios[3]))
  expect_equal(first(average = list("-c" = "simple")), c(volume, mean(ratios)))
  expect_equal(first(drop = c(2022, 1)), rep(without_first, 2))
  expect_equal(first(drop = c("2022:1", "2023:1")), ratios[c(3, 3)])
  expect_equal(first(drop = list("-c" = list(c(2022, 1), c(2023, 1)))), c(volume, ratios[3]))
  expect_equal(first(drop = data.frame(array = "-c", origin = 2022, development = 1)), c(volume, without_first))
  expect_equal(first(drop_extremes = TRUE), ratios[c(1, 1)])
  expect_equal(first(drop_extremes = "-c"), c(volume, ratios[1]))
  expect_equal(first(drop_extremes = c("a: b" = TRUE, "-c" = FALSE)), c(ratios[1], volume))
  expect_equal(first(factor = c("1" = 1.875)), c(1.875, 1.875))
  expect_equal(first(factor = list("-c" = c("1" = 1.875))), c(volume, 1.875))
  expect_error(first(last = c("-c" = NA)), "'last' is NA")
})

test_that("the result is booked", {
  fitted <- fit_ladder(list("007" = paid))
  for (by in list(NULL, "array")) {
    best <- quietly(develop(list("007" = paid), cumulative = TRUE, factor = c("3" = 2 * 9543 / 8830), by = by))
    expect_identical("origin" %in% names(best$booked), is.null(by))
    booked <- quietly(reserve(fitted, booked = best, method = "exact"))$total$mean
    expect_equal(booked, 2 * chain_ladder + 10412 + 8807 + 4951)
  }
  expect_error(reserve(fitted, booked = fitted), "the result of develop")
})

test_that("the second amount is read in every form", {
  outstanding <- 0 * paid + rep(c(4000, 2000, 800, 100), each = 4)
  open <- function(...) {
    line <- quietly(develop(..., cumulative = TRUE, basis = "incurred"))$tables$lines[1, ]
    line$latest - line$paid
  }
  path <- tempfile(fileext = ".csv")
  write.csv(outstanding, path)
  long <- data.frame(as.data.frame(as.table(paid), responseName = "paid"), second = c(outstanding))

  expect_equal(open(paid, incurred = paid + outstanding), 6900)
  expect_equal(open(paid, outstanding = data.frame(outstanding)), 6900)
  expect_equal(open(paid, outstanding = path), 6900)
  expect_equal(open(long, outstanding = "second"), 6900)
  expect_equal(open(list(b = paid, a = paid), outstanding = list(a = 2 * outstanding, b = outstanding)), 6900)
  expect_error(open(long, outstanding = long$second), "^outstanding: Give a data frame.* a column's name")
})

test_that("a fit has a tail and exclusions for one line", {
  exclude <- list(motor = list(cell = c(2020, 3)))
  fitted <- fit_ladder(example(triangles = TRUE), tail = c(liability = 3), exclude = exclude)
  expect_equal(fitted$tables$lines$tail, c(0, 3))
  expect_equal(unname(as.list(subset(fitted(fitted), excluded)[1:3])), list("motor", 2020, 3))
})
