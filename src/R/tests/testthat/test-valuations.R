# A whole valuation, from a list or a file, and its progress.

valuation <- function(files, as_of = 2025, ...) {
  settings <- list(
    claims = list(files = files, cumulative = TRUE, as_of = as_of), develop = list(),
    fit = list(means = "glm", shocks = character()), reserve = list(n = 500)
  )
  replace(settings, names(list(...)), list(...))
}

value <- function(..., out = NULL) suppressWarnings(run(valuation(...), out), classes = "autobalance_warning")

contents <- function(folder) sapply(dir(folder), function(name) read_bytes(file.path(folder, name)), simplify = FALSE)

in_empty_folder <- function(code) {
  dir.create(folder <- tempfile())
  before <- setwd(folder)
  on.exit(setwd(before))
  code
}

test_that("data frames stand for files and leave no trace", in_empty_folder({
  own <- data.frame(development = 1:3, factor = c(2, 1, 1))
  scenarios <- list(
    shocks = list(develop = list(factors = own), reserve = list(discount = c("1" = 0.21, "10" = 0.21))),
    doubled = list(claims = list(files = list(motor = 2 * paid)))
  )
  result <- value(list(motor = paid), scenarios = scenarios)
  expect_length(dir(), 0)
  expect_equal(result$tables$scenarios$reserve, c(chain_ladder, 4951, 2 * chain_ladder))
  expect_identical(result$tables$origins$origin, 2022:2025)
  expect_equal(result$summary$booked_reserve, chain_ladder)
  expect_match(repr::repr_html(result), "^<iframe")

  save_valuation(result, "saved/here")
  value(list(motor = paid), scenarios = scenarios, out = "written")
  expect_setequal(dir("written"), c("booked.csv", "model.yaml", "report.html", "report.xlsx", "results.json"))
  expect_identical(contents("saved/here"), contents("written"))
  expect_length(unlist(lapply(contents("written"), grepRaw, pattern = basename(tempdir()), fixed = TRUE)), 0)
}))

test_that("paths start from the working folder, or from the file", in_empty_folder({
  dir.create("year")
  utils::write.csv(paid, "year/motor.csv", na = "")
  writeLines(c("years,rate", "1,0", "10,0"), "year/rates.csv")
  writeLines("{version: 1, claims: {files: motor.csv, cumulative: true}, develop: {}, fit: {means: glm}}", "year/v.yml")
  stressed <- value("year/motor.csv", reserve = list(n = 500, excess_inflation = c(motor = "year/rates.csv")))
  expect_equal(stressed$summary$best_estimate, chain_ladder)
  expect_equal(quietly(run("year/v.yml"))$summary$best_estimate, chain_ladder)
  expect_length(dir("year"), 3)
}))

test_that("previous is a result or its folder", in_empty_folder({
  last <- value(paid, 2024, out = "2024")
  by_result <- value(paid, previous = last)
  expect_identical(by_result$movement, value(paid, previous = "2024")$movement)
  expect_equal(by_result$movement$total$actual_paid, (9543 - 8830) + (10412 - 8664) + (8807 - 4715))

  expect_error(value(paid, previous = last, out = "2024"), "previous valuation's folder")
  writeLines("my own", "report.html")
  expect_error(save_valuation(last, "."), "not from a valuation at this date", class = "autobalance_input_error")
}))

test_that("mistakes name their keys and rows", {
  curve <- data.frame(years = 1:3, rate = c(0.02, 0.02, NA))[2:3, ]
  scenarios <- list(low = list(reserve = list(discount = curve)))
  refused <- tryCatch(value(paid, develop = list(lst = 5), scenarios = scenarios), autobalance_input_error = identity)
  expect_identical(refused$diagnostics$message[1], "valuation: 'lst' is not a key of 'develop'. Did you mean 'last'?")
  expect_match(refused$diagnostics$message[2], "^valuation: scenarios.low.reserve.discount, row 3, column 'rate': ")
  expect_error(value("x.csv"), "claims.files: There is no file 'x.csv'.* the working folder")
  expect_error(value(paid, reserve = list(n = 1:2)), "reserve.n: `n` takes one value")
})

test_that("the example runs and may be edited", {
  settings <- example(valuation = TRUE)
  settings$reserve[c("n", "discount")] <- list(500, 0.035)
  settings$scenarios$undiscounted <- list(reserve = list(discount = NULL))
  result <- quietly(run(settings))
  expect_identical(result$tables$lines$paid, c(456343, 229903))
  expect_identical(result$settings$reserve$discount, 0.035)
  expect_equal(result$tables$scenarios$best_estimate[3], result$summary$booked_reserve)
})

test_that("progress is drawn only if asked, and is no note", in_empty_folder({
  skip_on_os("windows")
  save_model(example("data-set-3"), "model.json")
  system2("mkfifo", "slow.json")
  drawn <- function(is_asked) {
    before <- options(autobalance.progress = is_asked)
    on.exit(options(before))
    # The program reads its model from a pipe, and so works for two seconds.
    system2("timeout", c(60, "sh", "-c", shQuote("(sleep 2; cat model.json) >slow.json")), wait = FALSE)
    paste(utils::capture.output(expect_length(check("slow.json")$notes, 0), type = "message"), collapse = "")
  }
  expect_match(drawn(TRUE), "^\rReading the model, . s so far.* \r$")
  expect_identical(drawn(FALSE), "")
}))
