# Names and labels come back as they went in.
lines <- c(
  "NA", "NaN", "null", "007", "1e3", "TRUE", "=1+1", "'=1+1", "-x", "--help", "a, b", 'say "hi"', "a\nb", "a\\b",
  "Kfz \u2013 M\u00fcller", "\u81ea\u52d5\u8eca \U1F697", "a;b|c", "<b>&amp;", "#: {x}", "$(x) `y`", "arrays"
)
arrays <- c(lines, " a\tb\r\n")
origins <- c("007", "NA", "=A1", 'x,"\n')
specification <- list(
  power = 1.5, origins = origins, developments = c("01", "02"),
  arrays = data.frame(name = arrays, mean = 100, cv = 0.1),
  shocks = list(list(name = "=\u00fc, 1", partition = "diagonal", multiple = c(arrays = 0.5)))
)

expect_names <- function(frame) {
  testthat::expect_identical(unique(frame$array), arrays)
  testthat::expect_identical(unique(frame$origin), origins)
  testthat::expect_identical(unique(frame$development), c("01", "02"))
}

in_each_locale <- function(title, test) {
  own <- Sys.getlocale("LC_CTYPE")
  on.exit(Sys.setlocale("LC_CTYPE", own))
  for (locale in c(own, "C")) {
    Sys.setlocale("LC_CTYPE", locale)
    testthat::test_that(paste(title, "in the locale", locale), {
      test()
    })
  }
}

in_each_locale("in a table and in the other results", function() {
  result <- moments(specification)
  expect_names(result$table)
  expect_names(result$cells)
})

test_that("when the only name is NA", {
  expect_identical(fit_ladder(list("NA" = paid))$arrays$name, "NA")
})

for (extension in c(".csv", ".parquet")) {
  in_each_locale(paste("in draws through", extension), function() {
    if (extension == ".parquet") skip_if_not_installed("nanoparquet")
    out <- paste0(tempfile(), "\u00fc", extension)
    draws <- simulate(specification, n = 2, seed = 1, components = TRUE, draws = TRUE, out = out)$draws
    expect_names(draws)
    expect_identical(names(draws)[ncol(draws)], "=\u00fc, 1")
  })
}

in_each_locale("in a saved model", function() {
  path <- save_model(specification, paste0(tempfile(), "\u00fc 1.yaml"))
  expect_identical(load_model(path), model(specification))
  expect_names(moments(load_model(path))$table)
})

in_each_locale("in a fit", function() {
  expect_identical(fit_ladder(sapply(lines, function(line) paid, simplify = FALSE))$arrays$name, lines)
})

in_each_locale("in a flag, however the text is marked", function() {
  name <- "-M\u00fcller's"
  for (given in list(name, iconv(name, "UTF-8", "latin1"), rawToChar(charToRaw(name)))) {
    result <- fit_ladder(structure(list(paid, paid), names = c(given, "other")), where = list(line = given))
    expect_identical(result$arrays$name, name)
  }
  expect_match(report(result, title = "--\u00fc", method = "exact")$html, "<h1>--(\u00fc|&#252;)</h1>")
})
