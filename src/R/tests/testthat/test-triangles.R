long <- data.frame(origin = 2021 + c(row(paid)), dev = c(col(paid)), paid = c(paid))[!is.na(paid), ]
path <- file.path(tempdir(), "paid, 'x'.csv")
write.csv(paid, path)

forms <- list(
  "a matrix" = paid,
  "a bare matrix" = unname(paid),
  "a ChainLadder triangle" = structure(paid, class = c("triangle", "matrix")),
  "a table" = as.table(paid),
  "a wide frame" = data.frame(paid),
  "a wide frame with integer row names" = data.frame(unname(paid), row.names = 2022:2025),
  "a wide frame with a column of origins" = data.frame(year = 2022:2025, paid, row.names = NULL)[4:1, ],
  "a long frame" = long,
  "a long frame of factors" = as.data.frame(as.table(paid), responseName = "paid"),
  "a dated frame" = data.frame(
    origin = as.Date(paste0(long$origin, "-01-01")),
    valuation = as.POSIXct(paste0(long$origin + long$dev - 1, "-12-31 23:30"), tz = "America/New_York"),
    paid = long$paid
  ),
  "a path" = path,
  "a list" = list(paid)
)

for (form in names(forms)) {
  test_that(paste(form, "gives the chain ladder"), {
    expect_equal(fit_ladder(forms[[form]])$total$reserve, chain_ladder)
  })
}

test_that("three decimals are not thousands, whatever R prints", {
  old <- options(OutDec = ",", digits = 3, scipen = -5)
  on.exit(options(old))
  expect_equal(fit_ladder(floor(paid) / 1000)$total$reserve, chain_ladder / 1000, tolerance = 1e-4)
})

test_that("not cumulative is incremental", {
  increments <- paid - cbind(0, paid[, -4])
  expect_equal(fit(increments, cumulative = FALSE, shocks = character())$total$reserve, chain_ladder)
})

test_that("a list names the lines", {
  arrays <- fit_ladder(list(motor = paid, "a/b" = transform(long, paid = 3 * paid)))$arrays
  expect_equal(arrays$name, c("motor", "a/b"))
  expect_equal(arrays$reserve, c(1, 3) * chain_ladder)
})

test_that("a vector repeats a flag, and a named list gives pairs", {
  expect_equal(fit_ladder(transform(long, b = 2 * paid), value = c("paid", "b"))$total$reserve, 3 * chain_ladder)
  lines <- list(a = paid, b = paid, c = paid)
  expect_equal(fit_ladder(lines, where = list(line = c("a", "c")))$arrays$name, c("a", "c"))
})

test_that("payments are added up, with origins in two columns", {
  payments <- data.frame(year = long$origin, quarter = 2)
  payments$paid_on <- as.Date(sprintf("%d-12-31", long$origin + long$dev - 1))
  payments$amount <- (paid - cbind(0, paid[, -4]))[!is.na(paid)] / 2
  result <- fit(
    rbind(payments, payments),
    incremental = TRUE, origin = c("year", "quarter"), development = "paid_on", sum = TRUE, grain = "year",
    shocks = "none"
  )
  expect_equal(result$total$reserve, chain_ladder)
})

test_that("other things are refused", {
  for (data in list(array(1, c(2, 2, 2)), 3.5, NULL, list(motor = path))) {
    expect_error(fit_ladder(data), "Give a data frame", class = "autobalance_input_error")
  }
  expect_error(fit(paid, paid), "Several triangles go in one list")
})
