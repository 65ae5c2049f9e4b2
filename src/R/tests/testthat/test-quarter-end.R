# Two lines at 30 June, from a list of payments to a workbook.
valuation <- as.Date("2025-06-30")

# Each claim gets a rough case reserve when it is reported, and is paid in one sum.
claims_of <- function(line, days_to_pay) {
  days <- rep(seq(as.Date("2019-01-01"), valuation, by = "day"), each = 2)
  reported <- days + sample(0:89, length(days), replace = TRUE)
  settled <- reported + round(rexp(length(days), 1 / days_to_pay))
  cost <- round(rgamma(length(days), 2, scale = 500))
  estimate <- round(cost * runif(length(days), 0.6, 1.3))
  data.frame(
    line = line, accident_date = days, payment_date = c(reported, settled),
    paid = c(0 * cost, cost), incurred = c(estimate, cost - estimate)
  )
}

test_that("a quarter's end goes from payments to a workbook", {
  set.seed(1)
  movements <- rbind(claims_of("motor", 300), claims_of("liability", 600))
  known <- subset(movements, payment_date <= valuation)
  by_line <- function(amounts, lines) as.vector(tapply(amounts, lines, sum)[c("motor", "liability")])
  unpaid <- with(subset(movements, payment_date > valuation), by_line(paid, line))
  read <- function(command, ...) {
    quietly(command(
      known,
      incremental = TRUE, sum = TRUE, grain = "year", development_grain = "half", as_of = valuation,
      incurred = "incurred", earned = "time", ...
    ))
  }

  best <- read(develop, basis = "incurred", tail = c(liability = 4))
  booked <- best$tables$lines$reserve
  expect_lt(max(abs(booked / unpaid - 1)), 0.1)

  # The little that is open in motor's oldest origin can be booked only if that has future cells.
  fitted <- read(fit, tail = list("auto", motor = 2))
  expect_equal(fitted$tables$lines$case_reserves, by_line(known$incurred - known$paid, known$line))
  expect_lt(max(abs(fitted$tables$lines$reserve / unpaid - 1)), 0.1)
  expect_equal(quietly(reserve(fitted, booked = best, n = 4000))$tables$lines$mean, booked)

  ask <- function(command, ...) {
    quietly(command(
      fitted,
      booked = best, discount = list(motor = c("1" = 0.02, "30" = 0.03), liability = 0.04), cost_of_capital = 0.06,
      by = c("array", "calendar"), n = 4000, seed = 1, ...
    ))
  }
  risk <- ask(reserve)
  lines <- risk$tables$lines
  expect_true(all(0.9 * booked < lines$mean & lines$mean < booked & lines$risk_margin > 0))
  expect_equal(sum(lines$risk_margin), risk$risk_margin)
  expect_equal(with(risk$tables$calendars, by_line(mean, array)), lines$mean)

  path <- tempfile(fileext = ".xlsx")
  ask(report, out = path)
  text <- unlist(lapply(utils::unzip(path, exdir = tempfile()), readLines, warn = FALSE))
  for (margin in lines$risk_margin) expect_match(text, substr(sprintf("%.12f", margin), 1, 10), all = FALSE)
})
