# Arguments have names, and a value is understood as its option's kind, or refused.

# The flag's values, and the text of any file among them.
passed <- function(command, name, value) {
  call <- new_call(command)
  words <- flag_words(name, value, call)[c(FALSE, TRUE)]
  vapply(words, function(word) if (file.exists(word)) read_text(word) else word, "", USE.NAMES = FALSE)
}

test_that("arguments are named, and only whole names match", {
  expect_true(all(c("cost_of_capital", "draws") %in% names(formals(reserve))))
  expect_error(fit(paid, cum = TRUE), "no argument `cum`. Did you mean `cumulative`", class = "autobalance_input_error")
  expect_error(fit_ladder(paid, tail_factor = 1.1), "It belongs to 'develop'")
  shared <- list(paid, cumulative = TRUE, as.of = 2025, means = NULL, each = FALSE)
  expect_equal(quietly(do.call(develop, shared))$total$reserve, chain_ladder)
})

test_that("a rate that is named for one line does not discount the others", {
  two <- fit_ladder(list(motor = paid, home = paid))
  expect_error(reserve(two, discount = c(motor = 0.03)), "No curve is for the line 'home'")
  mean_at <- function(rate) reserve(fit_ladder(list(motor = paid)), discount = rate, method = "exact")$total$mean
  expect_equal(mean_at(c(motor = 0.03)), mean_at(0.03))
})

test_that("no option loses a name", {
  values <- list(
    c(motor = 1), c(motor = "1"), c(motor = TRUE), list(motor = 1), list(c(motor = 1)), data.frame(motor = 1),
    cbind(motor = 1), tapply(1, "motor", sum)
  )
  lost <- character()
  for (command in names(declared)) {
    for (name in names(declared[[command]])) {
      keeps <- function(value) {
        tryCatch(
          any(grepl("motor", passed(command, name, value))),
          autobalance_input_error = function(error) TRUE, autobalance_warning = function(warning) TRUE
        )
      }
      lost <- c(lost, sprintf("%s %s %d", command, name, which(!vapply(values, keeps, TRUE))))
    }
  }
  expect_identical(lost, character())
})

test_that("an unsuitable value is refused", {
  expect_error(passed("reserve", "discount", c(0.02, 0.03)), "`discount` takes one value, not 2")
  expect_error(passed("reserve", "discount", list(motor = c(0.02, 0.03))), "one value, not 2")
  expect_error(passed("reserve", "booked", list(motor = c(10, 20))), "one value, not 2")
  expect_error(passed("reserve", "levels", c(0.9, NA)), "'levels' is NA")
  expect_error(passed("fit", "where", data.frame(line = c("a", "b"), region = c("x", "y"))), "not a data frame")
  expect_error(passed("fit", "sum", 2), "`sum` takes TRUE or FALSE")
  expect_error(passed("fit", "tail", tail), "not a value of class function")
})

test_that("a named vector that a release took still works, with a warning", {
  expect_warning(levels <- passed("reserve", "levels", c(low = 0.9, high = 0.99)), "`levels` ignores names")
  expect_identical(levels, "0.9,0.99")
})

test_that("names are understood", {
  expect_identical(passed("develop", "drop_extremes", c(motor = TRUE)), "motor:")
  expect_identical(passed("develop", "drop", cbind(c(2020, 2021), 1:2)), c("2020:1", "2021:2"))
  cells <- data.frame(development = 1:2, origin = c(2020, 2021))
  expect_identical(passed("fit", "exclude", list(cell = cells)), c("cell=2020:1", "cell=2021:2"))
  expect_identical(passed("fit", "seed", list(seed = 7, n = 10)["seed"]), "7")
  expect_match(passed("fit", "priors", c(inflation = 0.05)), '{"inflation": 0.05}', fixed = TRUE)
})
