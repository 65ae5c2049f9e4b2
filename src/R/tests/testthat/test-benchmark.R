test_that("a benchmark is a fit or its file, for every line or by line", {
  path <- tempfile(fileext = ".yaml")
  market <- quietly(fit(paid, cumulative = TRUE, means = "trends", tail = 2, out = path))
  borrowers <- function(benchmark) {
    unique(quietly(fit(list(motor = paid, home = paid), cumulative = TRUE, benchmark = benchmark))$benchmark$array)
  }
  expect_equal(borrowers(market), c("motor", "home"))
  expect_equal(borrowers(path), c("motor", "home"))
  expect_equal(borrowers(list(home = market)), "home")
  expect_error(borrowers(paid), "a fitted model or a path")
})
