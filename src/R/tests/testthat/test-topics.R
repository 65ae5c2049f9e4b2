# A tidy data frame for each topic, and its picture.
trends <- quietly(fit(example(triangles = TRUE, incurred = TRUE), cumulative = TRUE, incurred = "incurred"))

# The texts that a plot shows.
drawn <- function(...) {
  path <- tempfile(fileext = ".pdf")
  grDevices::pdf(path, compress = FALSE, useKerning = FALSE)
  tryCatch(plot(...), finally = grDevices::dev.off())
  sub(".*[(](.*)[)] Tj$", "\\1", grep("[)] Tj$", readLines(path), value = TRUE, useBytes = TRUE))
}

test_that("a fit has its origins, fitted values and residuals", {
  ladder <- fit_ladder(list("NA" = paid))
  expect_identical(ladder$tables$origins[1:2], data.frame(array = "NA", origin = 2022:2025))
  expect_equal(sum(summary(ladder)$origins$reserve), chain_ladder)
  # The chain ladder's fitted values add up to each origin's payments.
  expect_equal(with(fitted(ladder), c(rowsum(fitted, origin))), c(9543, 10412, 8807, 4951))
  cells <- na.omit(residuals(ladder))
  expect_equal(sign(cells$residual), sign(cells$actual - cells$fitted))
  expect_output(print(summary(ladder)), "origins:.* 2023 .* 10,412 ")
})

test_that("no column of a trends fit is empty", {
  expect_true(all(c("lines", "origins", "fitted", "residuals", "trends", "adequacy") %in% names(trends$tables)))
  for (table in trends$tables) expect_true(all(colSums(!is.na(table)) > 0))
  expect_type(trends$tables$origins$paid, "double")
})

test_that("a reserve has its groups and their levels", {
  result <- quietly(reserve(trends, n = 1000, levels = c(0.5, 0.9), by = c("array", "origin")))
  group <- subset(result$groups, array == "liability" & name == "2025")
  expect_equal(subset(result$tables$origin_levels, array == "liability" & origin == 2025)$var, group$levels[[1]]$var)
  expect_equal(unname(sapply(result$tables[c("total", "total_levels", "lines", "levels")], nrow)), c(1, 2, 2, 4))
  expect_true("+/- SD" %in% drawn(result))
})

test_that("each line has its panels", {
  expect_true(all(c("motor: reserves", "liability: reserves", "case reserves", "2025") %in% drawn(trends)))
  expect_length(grep(": residuals", drawn(trends, "residuals")), 6)
  expect_length(grep("^motor: ", drawn(trends, "trends", lines = "motor")), 3)
  expect_true("fitted" %in% drawn(trends, "fitted"))
  expect_true("triangle: link ratios" %in% drawn(develop(paid, cumulative = TRUE), "factors"))
  expect_error(drawn(trends, "factors"), "no plot 'factors'. It has origins, fitted, residuals, trends")
  expect_error(drawn(trends, lines = "home"), "such as motor, liability")
})
